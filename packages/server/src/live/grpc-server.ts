import { createHash, timingSafeEqual } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import {
  logVerbosity,
  Server,
  ServerCredentials,
  ServerInterceptingCall,
  type ServerInterceptor,
  type ServiceDefinition,
  setLogVerbosity,
  status,
} from '@grpc/grpc-js';
import { load } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { protoPath as HEALTH_PROTO, HealthImplementation } from 'grpc-health-check';
import { failureOf, refusal } from '../errors.js';
import { servicesOf } from './calls.js';
import { isLoopback, type ServeSettings } from './options.js';
import type { Service } from './serve.js';
import { Studio } from './studio.js';

const PROTOS = ['events', 'live-audio-mixer', 'drumhead'].map((name) =>
  fileURLToPath(new URL(`../proto/${name}.proto`, import.meta.url)),
);
const LARGEST_MESSAGE_BYTES = 65_536;
/** Once the records are finished, how long open calls get to take their last replies. */
const FAREWELL_MS = 1000;

/** Health checks are let through, as the probes of a cluster carry no token. */
function requireToken(token: string): ServerInterceptor {
  const digest = (text: unknown) => createHash('sha256').update(String(text)).digest();
  return ({ path }, call) =>
    new ServerInterceptingCall(call, {
      start: (next) =>
        next({
          onReceiveMetadata(metadata, proceed) {
            const given = String(metadata.get('authorization')[0]).replace(/^bearer +/i, 'Bearer ');
            if (path.startsWith('/grpc.health.') || timingSafeEqual(digest(given), digest(`Bearer ${token}`)))
              proceed(metadata);
            else
              call.sendStatus({
                code: status.UNAUTHENTICATED,
                details: 'Send the token as "authorization: Bearer <token>".',
              });
          },
        }),
    });
}

function credentialsOf({ tls }: ServeSettings): ServerCredentials {
  if (!tls) return ServerCredentials.createInsecure();
  try {
    createSecureContext({ cert: tls.certificate, key: tls.key });
  } catch (error) {
    throw refusal(
      'INVALID_TLS',
      `The certificate and the key cannot be used: ${failureOf(error).message}.`,
      'Give a matching pair, as PEM.',
    );
  }
  return ServerCredentials.createSsl(null, [
    { cert_chain: Buffer.from(tls.certificate), private_key: Buffer.from(tls.key) },
  ]);
}

export async function startServer(settings: ServeSettings): Promise<Service> {
  const { host, token, tls, monitor } = settings;
  // It prints what it also reports to us, unless its own variable asks for that.
  if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
  const credentials = credentialsOf(settings);
  const definitions = await load([...PROTOS, HEALTH_PROTO], {
    keepCase: true,
    longs: Number,
    enums: String,
    defaults: true,
  });
  const server = new Server({
    interceptors: token ? [requireToken(token)] : [],
    'grpc.max_receive_message_length': LARGEST_MESSAGE_BYTES,
  });
  const studio = await Studio.open(settings);
  const services = Object.entries(servicesOf(studio));
  const names = ['', ...services.map(([name]) => name)];
  const health = new HealthImplementation(Object.fromEntries(names.map((name) => [name, 'SERVING'])));
  for (const [name, handlers] of services) server.addService(definitions[name] as ServiceDefinition, handlers);
  health.addToServer(server);
  new ReflectionService(definitions).addToServer(server);

  const bracketed = host.includes(':') && !host.startsWith('[') ? `[${host}]` : host;
  const port = await promisify(server.bindAsync.bind(server))(`${bracketed}:${settings.port}`, credentials).catch(
    async (error) => {
      await studio.close();
      const reason = /\bE[A-Z]{4,}/.exec(error.message)?.[0] ?? error.message;
      throw refusal(
        'CANNOT_LISTEN',
        `Cannot listen on ${bracketed}:${settings.port} (${reason}).`,
        'Choose another port or host.',
      );
    },
  );
  if (!tls && !isLoopback(host))
    monitor.warn('service.insecure', 'There is no TLS, so the token and the audio can be read on the way.');
  monitor.info('service.started', `Listening on ${bracketed}:${port}`, { host, port });

  let closing: Promise<void> | undefined;
  const close = async () => {
    for (const name of names) health.setStatus(name, 'NOT_SERVING');
    await studio.close();
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, FAREWELL_MS);
      server.tryShutdown(() => resolve(clearTimeout(timer)));
    });
    server.forceShutdown();
    monitor.info('service.stopped', 'The service has stopped.');
  };
  return {
    port,
    close() {
      closing ??= close();
      return closing;
    },
  };
}
