import { ActionError } from '../errors.js';
import { afterEventLoopTurn } from '../runtime/scheduler.js';
import { show } from '../wording.js';
import { CLONING_ADVICE, findUncloneable, isCloneable } from './cloning.js';
import type { Batch, FromHost, ToHost } from './messages.js';
import { packBatch } from './payloads.js';

export interface OutboxOwner<Message> {
  postBatch(batch: Batch<Message>): void;
  /** The last chance to add to a batch. */
  beforeBatch?(): void;
  /** A message has been left out. What is sent from here takes its place. */
  onUncloneable(message: Message): void;
}

/** Gathers a child's messages for one turn of the event loop, and posts them as one batch. */
export class Outbox<Message extends ToHost | FromHost> {
  readonly #child: number;
  readonly #owner: OutboxOwner<Message>;
  #messages: Message[] = [];
  #due = false;

  constructor(child: number, owner: OutboxOwner<Message>) {
    this.#child = child;
    this.#owner = owner;
  }

  send(message: Message): void {
    this.#messages.push(message);
    this.postSoon();
  }

  /** Sends it at once, behind whatever is waiting. */
  post(message: Message): void {
    this.#messages.push(message);
    this.#post();
  }

  postSoon(): void {
    if (this.#due) return;
    this.#due = true;
    afterEventLoopTurn(this.#post);
  }

  readonly #post = (): void => {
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
        if (refused.has(message)) this.#owner.onUncloneable(message);
        else this.send(message);
      }
    }
  };
}

/** Of the messages that carry a user's value, each has it under the key that is its type. */
export function uncloneableError(message: ToHost | FromHost, journey: string, pad: string | undefined): ActionError {
  const { type } = message;
  const value: unknown = Reflect.get(message, type);
  const found = findUncloneable(value, type) ?? `it is ${show(value)}`;
  const subject = `${type === 'event' ? 'An' : 'A'} ${type}${pad === undefined ? '' : ` on pad ${pad}`}`;
  const problem = `${subject} cannot be copied ${journey} its worker thread, as ${found}.`;
  return new ActionError('NOT_CLONEABLE', { problem, fix: CLONING_ADVICE, pad });
}
