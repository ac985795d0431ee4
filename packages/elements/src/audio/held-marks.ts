import type { Mark, StreamEvent, Time } from '@drumhead/core';

/** A `PlaybackMark` or a `MarkReached`. */
type MarkEvent = StreamEvent & Mark & { readonly beyond?: Time };

interface Entry {
  readonly event: MarkEvent;
  /** The frame of the output before which it belongs. */
  readonly position: number;
  /** How much input there is for a unit of the output that follows it. */
  pace: number;
  /** How many frames were sent between its position and the mark itself. */
  lateFrames: number;
}

/** Marks that nothing answers must not pile up. An answer to one that has been forgotten is passed on as it is. */
const MOST_REMEMBERED = 4096;

/** Keeps a filter's marks until the output that comes before them has been sent, and puts the answers in its input's time. */
export class HeldMarks {
  readonly #send: (event: StreamEvent) => void;
  readonly #held: Entry[] = [];
  /** The marks that have been passed on, from the latest that has been answered. */
  readonly #passed: Entry[] = [];
  /** The latest mark, until input has followed it. */
  #latest: Entry | undefined;
  #sentFrames = 0;

  constructor(send: (event: StreamEvent) => void) {
    this.#send = send;
  }

  /** How many frames of output come before the next mark. */
  get framesToNext(): number {
    return this.#held.length > 0 ? this.#held[0].position - this.#sentFrames : Infinity;
  }

  /** Takes a mark that belongs behind `owedFrames` more frames of output. */
  add(event: MarkEvent, owedFrames: number): void {
    const entry = { event, position: this.#sentFrames + Math.max(owedFrames, 0), pace: 1, lateFrames: 0 };
    this.#latest = entry;
    this.#held.push(entry);
    while (this.framesToNext <= 0) this.#pass();
  }

  /** Notes the pace at which the input that now comes is played. */
  onInput(pace: number): void {
    if (this.#latest) this.#latest.pace = pace;
    this.#latest = undefined;
  }

  /** Counts output that has been sent, and passes on the marks that it has come to. */
  onOutput(frames: number): void {
    this.#sentFrames += frames;
    while (this.framesToNext <= 0) {
      this.#held[0].lateFrames = -this.framesToNext;
      this.#pass();
    }
  }

  /** Passes on every mark, since the filter holds no more audio. */
  passAll(): void {
    while (this.#held.length > 0) this.#pass();
  }

  /** Drops the marks that it holds. Those that it has passed on may still be answered. */
  clear(): void {
    this.#held.length = 0;
    this.#latest = undefined;
  }

  /** Returns the answer to send upstream for one that has come from downstream. */
  translate(answer: MarkEvent, sampleRate: number): MarkEvent {
    const passed = this.#passed;
    const index = passed.findIndex(({ event }) => event.serial === answer.serial && event.source === answer.source);
    if (index < 0) return answer;
    if (index > 0) passed.splice(0, index);
    const frame =
      passed[0].position + passed[0].lateFrames + Math.round((Number(answer.beyond ?? 0n) * sampleRate) / 1e9);
    // Playback may have come to marks that follow the buffer that it is in.
    let at = 0;
    while (passed[at + 1]?.lateFrames > 0 && passed[at + 1].position <= frame) {
      if (passed[at + 1].event.source !== answer.source) break;
      at++;
    }
    const { event, position, pace, lateFrames } = passed[at];
    if (pace === 1 && lateFrames === 0) return answer;
    return {
      ...answer,
      serial: event.serial,
      beyond: BigInt(Math.round(((frame - position) * pace * 1e9) / sampleRate)),
    };
  }

  #pass(): void {
    const entry = this.#held.shift() as Entry;
    if (this.#passed.push(entry) > MOST_REMEMBERED) this.#passed.shift();
    this.#send(entry.event);
  }
}
