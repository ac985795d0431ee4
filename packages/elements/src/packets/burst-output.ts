import { type Component, type OutputPad, ProxyClock, type StreamItem, Time } from '@drumhead/core';

const RETRY = Time.milliseconds(1);
/** A receiver that has not caught up by then is too slow, and its link's overflow policy decides what happens. */
const PATIENCE = Time.seconds(1);

/**
 * An output for an element that releases much at once. On a link that pushes, that could overflow a receiver which has
 * only not had its turn, so what does not fit waits here for a short time.
 */
export class BurstOutput {
  /** The owner must call {@link retry} on each tick of this timer. */
  static readonly TIMER = 'burst';
  readonly #owner: Component;
  readonly #pad: OutputPad;
  readonly #pushes: () => boolean;
  readonly #plainClock = new ProxyClock();
  #waiting: StreamItem<unknown>[] = [];
  /** Since when the link has been too full for what there is to send. */
  #fullSince: Time | undefined;

  constructor(owner: Component, pad: OutputPad, pushes: () => boolean) {
    this.#owner = owner;
    this.#pad = pad;
    this.#pushes = pushes;
  }

  send(item: StreamItem<unknown>): void {
    if (this.#waiting.length === 0 && this.#pad.room > 0) this.#fullSince = undefined;
    if (this.#waiting.push(item) === 1) this.retry();
  }

  retry(): void {
    const waiting = this.#waiting;
    let sent = 0;
    for (; sent < waiting.length && (waiting[sent].kind !== 'buffer' || this.#maySend()); sent++) {
      if (waiting[sent].kind !== 'end' || !this.#pad.ended) this.#pad.sendItem(waiting[sent]);
    }
    waiting.splice(0, sent);
    if (waiting.length > 0) this.#owner.startTimeout(BurstOutput.TIMER, RETRY, this.#plainClock);
  }

  /** Discards what waits here and downstream, except for formats and the end. */
  flush(): void {
    if (this.#waiting.length > 0) this.#owner.stopTimer(BurstOutput.TIMER);
    this.#waiting = this.#waiting.filter(({ kind }) => kind === 'format' || kind === 'end');
    this.#pad.flush();
    this.retry();
  }

  #maySend(): boolean {
    if (this.#pad.room > 0 || !this.#pushes()) return true;
    const now = this.#owner.now();
    this.#fullSince ??= now;
    return now - this.#fullSince >= PATIENCE;
  }
}
