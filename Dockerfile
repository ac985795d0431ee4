# One image for `drumhead serve`, which is its default, and for `worker` and `batch`. compose.yaml runs all three.

FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY . .
# A server plays no sound, so the addon for sound devices is never compiled.
RUN npm run setup -- --ignore-scripts && npm run build
RUN rm -rf node_modules packages && npm run setup -- --ignore-scripts --prod --no-optional --filter drumhead
# The lock file includes the optional voice model, which is two thirds of the size and which no command uses.
RUN cd node_modules && rm -rf onnxruntime-web @ricky0123 .pnpm/onnxruntime-* .pnpm/@ricky0123+*

FROM node:22-bookworm-slim
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/package.json /app/LICENSE /app/
COPY --from=build /app/schema /app/schema
COPY --from=build /app/dist /app/dist
RUN install -d -o node -g node /data /data/records
WORKDIR /data
# This is the user `node`. A number lets Kubernetes see that it is not root.
USER 1000:1000
ENV NODE_ENV=production DRUMHEAD_METRICS_PORT=9464
EXPOSE 4096 9464
# The metrics answer for a service and for a worker alike, and need neither a token nor TLS.
HEALTHCHECK --interval=15s --timeout=5s --start-period=15s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.DRUMHEAD_METRICS_PORT + '/metrics').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/dist/cli/bin.js"]
CMD ["serve", "--host", "0.0.0.0"]
