import {
  ActionError,
  anyFormat,
  EndOfSegment,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  option,
  ProxyClock,
  readOptions,
  type StreamEvent,
  type StreamFormat,
  type StreamItem,
  Time,
} from '@drumhead/core';

/** Options of a {@link Realtimer}. */
export interface RealtimerOptions {
  /** Buffers that are late by up to this are sent at once, to catch up. A later one starts afresh. By default 200 ms. */
  readonly maxLateness?: Time | undefined;
}

const rules = { maxLateness: option.time({ min: 0n }).default(Time.milliseconds(200)) };

/**
 * Sends the first buffer at once, and each later one when its `dts`, or else its `pts`, is due on the pipeline's clock.
 * It starts afresh after a flush, where the timestamps go back, and where a segment begins late.
 */
export class Realtimer extends Filter {
  readonly input = this.inputPad({
    accepts: anyFormat(),
    flowControl: 'manual',
    demandUnit: 'buffers',
    targetQueueSize: 1,
  });
  readonly output = this.outputPad({ accepts: anyFormat(), flowControl: 'push' });
  readonly #maxLateness: Time;
  /** The waits are worked out here, so their timer must not follow the clock as well. */
  readonly #plainClock = new ProxyClock();
  /** A buffer that is not due yet, and what has come behind it. */
  #waiting: StreamItem<unknown>[] = [];
  #last: { readonly stamp: Time; readonly due: Time } | undefined;
  /** A pause between two segments is no lateness, so it must not be caught up. */
  #isBetweenSegments = false;

  constructor(options?: RealtimerOptions) {
    super();
    this.#maxLateness = readOptions('Realtimer', options, rules).maxLateness;
  }

  override handlePlaying(): void {
    this.input.demand(1);
  }

  override handleBuffer({ name }: InputPad, buffer: MediaBuffer<unknown>): void {
    const stamp = buffer.dts ?? buffer.pts;
    if (stamp === undefined) {
      throw new ActionError('MISSING_TIMESTAMP', {
        problem: 'It was sent a buffer with no timestamp, and so cannot tell when that is due.',
        fix: 'Give each a pts. For raw audio, put a Reblocker before it.',
        pad: name,
      });
    }
    const [now, last] = [this.now(), this.#last];
    const next =
      last && stamp >= last.stamp
        ? last.due + BigInt(Math.round(Number(stamp - last.stamp) / (this.parentClock.ratio || 1)))
        : now;
    const due = now - next > (this.#isBetweenSegments ? 0n : this.#maxLateness) ? now : next;
    this.#isBetweenSegments = false;
    this.#last = { stamp, due };
    this.#waiting.push({ kind: 'buffer', buffer });
    if (due > now) this.startTimeout('due', due - now, this.#plainClock);
    else this.handleTick();
  }

  override handleTick(): void {
    this.broadcast(this.#waiting.splice(0));
    if (!this.input.ended) this.input.demand(1);
  }

  override handleStreamFormat(_pad: InputPad, format: StreamFormat): void {
    this.#pass({ kind: 'format', format });
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    this.#isBetweenSegments ||= pad.direction === 'input' && EndOfSegment.is(event);
    if (pad.direction === 'output') this.input.sendEvent(event);
    else if (event.async) this.output.sendEvent(event);
    else this.#pass({ kind: 'event', event });
  }

  override handleEndOfStream(): void {
    if (this.inputsEnded) this.#pass({ kind: 'end' });
  }

  override handleStopRequest(): void {}

  override handleFlush(): void {
    if (this.#waiting.length > 0) this.stopTimer('due');
    this.#waiting = this.#waiting.filter(({ kind }) => kind === 'format' || kind === 'end');
    this.#last = undefined;
    this.output.flush();
    this.handleTick();
  }

  #pass(item: StreamItem<unknown>): void {
    if (this.#waiting.length > 0) this.#waiting.push(item);
    else this.broadcast(item);
  }
}
