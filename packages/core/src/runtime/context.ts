import type { Gate } from '../scheduling/gate.js';
import type { Mailbox } from '../scheduling/mailbox.js';
import type { Lifecycle } from './lifecycle.js';
import type { Runtime } from './runtime.js';

/** What the parts of an actor know of the whole. */
export interface ActorContext {
  readonly runtime: Runtime;
  readonly life: Lifecycle;
  readonly mailbox: Mailbox;
  readonly gate: Gate;
  fail(thrown: unknown, where: string): void;
  warn(code: string, message: string): void;
}
