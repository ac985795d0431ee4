import { createHash, timingSafeEqual } from 'node:crypto';
import { basename } from 'node:path';
import { createSecureContext } from 'node:tls';
import { promisify } from 'node:util';
import {
  Server,
  ServerCredentials,
  ServerInterceptingCall,
  type ServerInterceptor,
  type ServiceDefinition,
  status,
} from '@grpc/grpc-js';
import { ReflectionService } from '@grpc/reflection';
import { protoPath as HEALTH_PROTO, HealthImplementation } from 'grpc-health-check';
import { failureOf, refusal } from '../errors.js';
import type { Monitor } from '../monitor/monitor.js';
import { noteRefusal, servicesOf } from './calls.js';
import { isLoopback, type ServeSettings } from './options.js';
import { addressOf, loadServices } from './protocol.js';
import type { Service } from './serve.js';
import { Studio } from './studio.js';

const LARGEST_MESSAGE_BYTES = 65_536;
/** Once the records are finished, how long open calls get to take their last replies. */
const FAREWELL_MS = 1000;

/** Health checks are let through, as the probes of a cluster carry no token. */
function requireToken(token: string, monitor: Monitor): ServerInterceptor {
  const digest = (text: unknown) => createHash('sha256').update(String(text)).digest();
  return ({ path }, call) =>
    new ServerInterceptingCall(call, {
      start: (next) =>
        next({
          onReceiveMetadata(metadata, proceed) {
            const given = String(metadata.get('authorization')[0]).replace(/^bearer +/i, 'Bearer ');
            if (path.startsWith('/grpc.health.') || timingSafeEqual(digest(given), digest(`Bearer ${token}`)))
              return proceed(metadata);
            noteRefusal(monitor, basename(path), { code: 'TOKEN_REQUIRED', message: 'Its token is missing or wrong.' });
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
  const credentials = credentialsOf(settings);
  const definitions = await loadServices(HEALTH_PROTO);
  const server = new Server({
    interceptors: token ? [requireToken(token, monitor)] : [],
    'grpc.max_receive_message_length': LARGEST_MESSAGE_BYTES,
  });
  const studio = await Studio.open(settings);
  const services = Object.entries(servicesOf(studio, settings));
  const names = ['', ...services.map(([name]) => name)];
  const health = new HealthImplementation(Object.fromEntries(names.map((name) => [name, 'SERVING'])));
  for (const [name, handlers] of services) server.addService(definitions[name] as ServiceDefinition, handlers);
  health.addToServer(server);
  new ReflectionService(definitions).addToServer(server);

  const address = addressOf(host, settings.port);
  const port = await promisify(server.bindAsync.bind(server))(address, credentials).catch(async (error) => {
    await studio.close();
    const reason = /\bE[A-Z]{4,}/.exec(error.message)?.[0] ?? error.message;
    throw refusal('CANNOT_LISTEN', `Cannot listen on ${address} (${reason}).`, 'Choose another port or host.');
  });
  if (!tls && !isLoopback(host))
    monitor.warn('service.insecure', 'There is no TLS, so the token and the audio can be read on the way.');
  monitor.info('service.started', `Listening on ${addressOf(host, port)}`, { host, port });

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
