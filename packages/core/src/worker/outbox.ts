import type { FromHost, ToHost } from '../remote/index.js';
import { ActionError } from '../values/errors.js';
import { show } from '../values/wording.js';
import { CLONING_ADVICE, findUncloneable, isCloneable } from './cloning.js';
import { packErrorIn } from './packed-error.js';
import { type Batch, packBatch } from './payloads.js';

// Captured now, so that a test's fake timers cannot stop the messages.
const { setImmediate } = globalThis;

export interface OutboxOwner<Message> {
  postBatch(batch: Batch<Message>): void;
  /** The last chance to add to a batch. */
  beforeBatch?(): void;
  padOf(channel: number): string | undefined;
  /** A message has been left out. What is sent from here takes its place. */
  onUncloneable(error: ActionError): void;
}

/** Gathers a child's messages for one turn of the event loop, and posts them as one batch. */
export class Outbox<Message extends ToHost | FromHost> {
  readonly #child: number;
  readonly #direction: 'to' | 'from';
  readonly #owner: OutboxOwner<Message>;
  #messages: Message[] = [];
  #due = false;

  /** `direction` says whether the messages go to the worker or come from it. */
  constructor(child: number, direction: 'to' | 'from', owner: OutboxOwner<Message>) {
    this.#child = child;
    this.#direction = direction;
    this.#owner = owner;
  }

  send(message: Message): void {
    this.#messages.push(packErrorIn(message));
    this.flushSoon();
  }

  flushSoon(): void {
    if (this.#due) return;
    this.#due = true;
    setImmediate(this.flush);
  }

  readonly flush = (): void => {
    this.#owner.beforeBatch?.();
    this.#due = false;
    const messages = this.#messages;
    if (messages.length === 0) return;
    this.#messages = [];
    try {
      this.#owner.postBatch(packBatch(this.#child, messages));
    } catch (error) {
      const refused = new Set(messages.filter((message) => !isCloneable(message)));
      if (refused.size === 0) throw error;
      for (const message of messages) {
        if (refused.has(message)) this.#owner.onUncloneable(this.#errorFor(message));
        else this.send(message);
      }
    }
  };

  /** A message that carries a user's value has it under the key that is its type. */
  #errorFor(message: ToHost | FromHost): ActionError {
    const { type } = message;
    const pad = 'channel' in message ? this.#owner.padOf(message.channel) : undefined;
    const value: unknown = Reflect.get(message, type);
    const found = findUncloneable(value, type) ?? `it is ${show(value)}`;
    const subject = `${type === 'event' ? 'An' : 'A'} ${type}${pad === undefined ? '' : ` on pad ${pad}`}`;
    const problem = `${subject} cannot be copied ${this.#direction} its worker thread, as ${found}.`;
    return new ActionError('NOT_CLONEABLE', { problem, fix: CLONING_ADVICE, pad });
  }
}
