# The live service, and Redis with workers for batches. docs/service.md says how to use it.

name: drumhead

x-drumhead: &drumhead
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# Docker would make a missing folder as root, and the workers could not write to it.
x-audio: &audio
  type: bind
  source: ./audio
  target: /data/audio
  bind: { create_host_path: false }

services:
  service:
    <<: *drumhead
    command: serve --host 0.0.0.0 --metrics-host 0.0.0.0 --assets assets ${UPLOAD_URL:+--upload ${UPLOAD_URL}}
    environment:
      DRUMHEAD_TOKEN: ${DRUMHEAD_TOKEN:?make one with openssl rand -hex 32}
      AWS_ACCESS_KEY_ID:
      AWS_SECRET_ACCESS_KEY:
      AWS_SESSION_TOKEN:
      AWS_REGION:
    # There is no TLS here, so only this machine may connect.
    ports: ["127.0.0.1:4096:4096", "127.0.0.1:9464:9464"]
    volumes: ["records:/data/records", "./assets:/data/assets:ro"]
    restart: unless-stopped
    # Time to finish and upload the records. An upload that is cut off is made again at the next start.
    stop_grace_period: 2m

  worker:
    <<: *drumhead
    command: worker --root /data/audio --metrics-host 0.0.0.0
    environment:
      REDIS_URL: redis://redis
    volumes: [*audio]
    networks: [queue]
    depends_on:
      redis: { condition: service_healthy }
    deploy:
      replicas: 2
    restart: unless-stopped
    # Time to finish the jobs in hand. Another worker takes over one that is cut off.
    stop_grace_period: 5m

  batch:
    <<: *drumhead
    profiles: [batch]
    entrypoint: node /app/dist/cli/bin.js batch --redis redis://redis
    working_dir: /data/audio
    volumes: [*audio]
    networks: [queue]
    depends_on: [worker]
    healthcheck: { disable: true }

  redis:
    image: redis:7.2-alpine
    user: redis
    # BullMQ needs Redis never to drop a key.
    command: redis-server --appendonly yes --maxmemory-policy noeviction
    volumes: ["queue:/data"]
    networks: [queue]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
    restart: unless-stopped

networks:
  # Whoever reaches Redis can make the workers render, so it has no port outside this network.
  queue:

volumes:
  records:
  queue:
