import { promisify } from 'node:util';
import {
  Client,
  credentials,
  type ServiceError as GrpcError,
  Metadata,
  type requestCallback,
  type ServiceDefinition,
  status,
} from '@grpc/grpc-js';
import { refusal } from '../errors.js';
import type { ConnectSettings, ServiceClient } from './client.js';
import { addressOf, loadServices } from './protocol.js';
import type { RecordNews, RecordSummary } from './reports.js';

interface Reply {
  readonly Message: string;
}

/** gRPC words it so when the status is its own, and not the service's. */
const NOT_CONNECTED = /^(No connection established|Name resolution failed)/;

export async function openClient({ host, port, token, tls }: ConnectSettings): Promise<ServiceClient> {
  if (token !== undefined && !/^[!-~]+$/.test(token))
    throw refusal('TOKEN_REQUIRED', 'The token must be ASCII characters, with no spaces.');
  const services = await loadServices();
  const { Start, Stop, StreamEvents } = services['events.EventStream'] as ServiceDefinition;
  const { List, Listen } = services['drumhead.v1.Records'] as ServiceDefinition;
  const address = addressOf(host, port);
  const trust = tls ? credentials.createSsl(tls.ca ? Buffer.from(tls.ca) : null) : credentials.createInsecure();
  // The scheme keeps a host that is named "unix" from meaning a socket.
  const client = new Client(`dns:${address}`, trust, {
    'grpc.enable_http_proxy': 0,
    'grpc.service_config_disable_resolution': 1,
    'grpc.max_receive_message_length': -1,
  });
  const metadata = new Metadata();
  if (token) metadata.set('authorization', `Bearer ${token}`);

  const errorOf = ({ code, details }: GrpcError) =>
    code === status.UNAVAILABLE && NOT_CONNECTED.test(details)
      ? refusal(
          status[code],
          `The service at ${address} cannot be reached (${details.replace(/^.*Last error: |\.? Resolution note:.*$/gs, '').trim()}).`,
          'Check that it runs, and that it uses TLS exactly if the client does.',
        )
      : refusal(status[code], details);
  const call = <Result>(begin: (done: requestCallback<Result>) => unknown) =>
    promisify(begin)().then(
      (result) => result as Result,
      (error) => Promise.reject(errorOf(error)),
    );
  const unary = <Result>({ path, requestSerialize, responseDeserialize }: typeof Start, request: object) =>
    call<Result>((done) =>
      client.makeUnaryRequest(path, requestSerialize, responseDeserialize, request, metadata, done),
    );

  return {
    list: async () => (await unary<{ records: RecordSummary[] }>(List, {})).records,
    start: async (id) => (await unary<Reply>(Start, { id })).Message,
    stop: async (id) => (await unary<Reply>(Stop, { id })).Message,
    async send(...events) {
      const { path, requestSerialize, responseDeserialize } = StreamEvents;
      const { Message } = await call<Reply>((done) => {
        const stream = client.makeClientStreamRequest(path, requestSerialize, responseDeserialize, metadata, done);
        for (const event of events) stream.write(event);
        stream.end();
      });
      return Message;
    },
    async *listen(recordId, signal) {
      if (signal?.aborted) return;
      const { path, requestSerialize, responseDeserialize } = Listen;
      const stream = client.makeServerStreamRequest(
        path,
        requestSerialize,
        responseDeserialize,
        { recordId },
        metadata,
      );
      const cancel = () => stream.cancel();
      stream.on('error', () => {}); // A call that is cancelled ends with one.
      signal?.addEventListener('abort', cancel);
      try {
        yield* stream as AsyncIterable<RecordNews>;
      } catch (error) {
        if (!signal?.aborted) throw errorOf(error as GrpcError);
      } finally {
        signal?.removeEventListener('abort', cancel);
        cancel();
      }
    },
    close: () => client.close(),
  };
}
