// The seam between the runtime and whatever carries its messages to another thread. A transport knows nothing of
// actors, pads or links, and nothing in this folder knows of threads.

import type { Component } from '../components/component.js';
import type { FromHost, ToHost } from './protocol.js';

/** Where a remote child runs. */
export interface Placement {
  /** The name of the child's class. */
  readonly className: string;
  /** What {@link HostTransport.loadChild} needs to make the child. */
  readonly recipe: unknown;
  /** Makes a pad's options fit to be sent, or throws. */
  packOptions(options: object): unknown;
  /** Starts a host. `pipeline` is the same object for all the children of one pipeline. */
  connect(client: TransportClient, pipeline: object): Transport;
}

/** Carries a proxy's messages to its host, in order. */
export interface Transport {
  send(message: ToHost): void;
  /** Sends what it has gathered, without waiting for more. */
  flush(): void;
  close(): Promise<void>;
}

/** A proxy, as its transport sees it. */
export interface TransportClient {
  receive(message: FromHost): void;
  /** The pad that a channel belongs to, for an error's message. */
  padOf(channel: number): string | undefined;
  /** The child has crashed, for example on a message that cannot be sent. */
  fail(error: unknown, where: string): void;
  /** The host will never answer again. */
  onHostLost(): void;
}

/** What a host needs of the thread that it runs on. */
export interface HostTransport {
  loadChild(recipe: unknown): Promise<Component>;
  unpackOptions(options: unknown): Record<string, unknown>;
  /** It must call the host's `sendStatus` at the end of each batch. */
  send(message: FromHost): void;
  /** Starts a batch, even if there is no message for it yet. */
  sendSoon(): void;
}
