import type { Mark, StreamEvent, Time } from '@drumhead/core';

/** A `PlaybackMark` or a `MarkReached`. */
type MarkEvent = StreamEvent & Mark & { readonly beyond?: Time };

interface Entry {
  readonly event: MarkEvent;
  /** The frame of the output before which it belongs. */
  readonly position: number;
  /** How much input there is for a unit of the output that follows it. */
  pace: number;
  /** How much output was sent between its position and the mark itself. */
  late: Time;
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
    const entry = { event, position: this.#sentFrames + Math.max(owedFrames, 0), pace: 1, late: 0n };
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
  onOutput(frames: number, sampleRate: number): void {
    this.#sentFrames += frames;
    while (this.framesToNext <= 0) {
      this.#held[0].late = BigInt(Math.round((-this.framesToNext * 1e9) / sampleRate));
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
  }

  /** Returns the answer to send upstream for one that has come from downstream. */
  translate(answer: MarkEvent): MarkEvent {
    const passed = this.#passed;
    const index = passed.findIndex(({ event }) => event.serial === answer.serial && event.source === answer.source);
    if (index < 0) return answer;
    const { pace, late } = passed[index];
    if (index > 0) passed.splice(0, index);
    if (pace === 1 && late === 0n) return answer;
    return { ...answer, beyond: BigInt(Math.round(Number((answer.beyond ?? 0n) + late) * pace)) };
  }

  #pass(): void {
    const entry = this.#held.shift() as Entry;
    if (this.#passed.push(entry) > MOST_REMEMBERED) this.#passed.shift();
    this.#send(entry.event);
  }
}
