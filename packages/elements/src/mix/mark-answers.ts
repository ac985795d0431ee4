import { type InputPad, type Mark, MarkReached } from '@drumhead/core';
import { framesToTime } from '../audio/raw-audio.js';
import type { PcmFormat } from '../dsp/process.js';

interface Placed extends Mark {
  /** How many frames of the input's audio came before it. */
  readonly at: number;
}

/** Answers the playback marks of one input, as the audio before them is played. */
export class MarkAnswers {
  #pad: InputPad | undefined;
  #waiting: Placed[] = [];
  /** The latest mark of each source that has been answered since the last flush. */
  readonly #reached = new Map<string, Placed>();

  constructor(pad: InputPad) {
    this.#pad = pad;
  }

  get pending(): boolean {
    return this.#waiting.length > 0;
  }

  /** A mark has come after `at` frames of audio. */
  add({ source, serial }: Mark, at: number): void {
    if (this.#pad) this.#waiting.push({ source, serial, at });
  }

  /** Answers the latest mark of each source among those that `played` frames have newly reached. */
  answer(played: number, format: PcmFormat | undefined): void {
    if (!this.pending || this.#waiting[0].at > played) return;
    for (const mark of this.#takeUpTo(played)) this.#send(mark, played, format);
  }

  /** Answers the latest mark that each source has reached, even if it was answered before, and forgets all others. */
  flush(played: number, format: PcmFormat | undefined): void {
    this.#takeUpTo(played);
    for (const mark of this.#reached.values()) this.#send(mark, played, format);
    this.#reached.clear();
    this.#waiting = [];
  }

  /** The pad has been removed, so there is nobody to answer. */
  close(): void {
    this.#pad = undefined;
    this.#waiting = [];
  }

  #takeUpTo(played: number): Iterable<Placed> {
    const latest = new Map<string, Placed>();
    const first = this.#waiting.findIndex(({ at }) => at > played);
    for (const mark of this.#waiting.splice(0, first < 0 ? Infinity : first)) latest.set(mark.source, mark);
    for (const [source, mark] of latest) this.#reached.set(source, mark);
    return latest.values();
  }

  #send({ source, serial, at }: Placed, played: number, format: PcmFormat | undefined): void {
    this.#pad?.sendEvent(
      MarkReached({ source, serial, beyond: format ? framesToTime(Math.max(played - at, 0), format) : 0n }),
    );
  }
}
