import { type OptionsOf, option, readOptions } from '@drumhead/core';
import type { SoundEvent } from './events.js';
import { DEFAULT_HOST, DEFAULT_PORT } from './options.js';
import type { RecordNews, RecordSummary } from './reports.js';

/** Options of {@link connect}. */
export interface ConnectOptions {
  /** By default 127.0.0.1. */
  readonly host?: string | undefined;
  /** By default 4096. */
  readonly port?: number | undefined;
  /** The service's token, if it has one. */
  readonly token?: string | undefined;
  /** Has it use TLS. `ca` is the content of a PEM file with the certificates to trust, by default those that Node does. */
  readonly tls?: { readonly ca?: string | undefined } | undefined;
}

/** A client of the service. A call that fails rejects with a `ServiceError`, whose `code` is the name of its gRPC status. */
export interface ServiceClient {
  /** The records that are running, and the latest of those that ended without being stopped. */
  list(): Promise<RecordSummary[]>;
  /** Starts a record, and resolves to the name of its file. */
  start(recordId: string): Promise<string>;
  /** Applies events in order, and resolves to the service's count of them once their sounds have loaded. */
  send(...events: Partial<SoundEvent>[]): Promise<string>;
  /** Finishes a record, and resolves to where its file is. */
  stop(recordId: string): Promise<string>;
  /** Yields a record's audio and the failures of its sounds, until it stops or the signal aborts. */
  listen(recordId: string, signal?: AbortSignal): AsyncGenerator<RecordNews, void, undefined>;
  /** Closes the connection. */
  close(): void;
}

const rules = {
  host: option.custom<string>('a host name or an address', isHost).default(DEFAULT_HOST),
  port: option.integer({ min: 1, max: 65_535 }).default(DEFAULT_PORT),
  token: option.string().optional(),
  tls: option.object({ ca: option.string().optional() }).optional(),
};

export type ConnectSettings = OptionsOf<typeof rules>;

function isHost(host: unknown): boolean {
  return typeof host === 'string' && /^([\w.-]+|\[?[\da-f.]*:[\da-f.]*:[\da-f:.]*\]?)$/i.test(host);
}

/** Makes a client of a service that `serve` has started. It connects at its first call. */
export async function connect(options?: ConnectOptions): Promise<ServiceClient> {
  const settings = readOptions('connect', options, rules);
  return (await import('./grpc-client.js')).openClient(settings);
}
