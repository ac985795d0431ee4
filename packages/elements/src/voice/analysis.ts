import type { Time } from '@drumhead/core';
import { framesToTime } from '../audio/raw-audio.js';
import type { PcmFormat } from '../dsp/process.js';
import type { Scorer, Scores } from '../dsp/voice/scorer.js';
import type { Segmenter } from '../dsp/voice/segmenter.js';
import { WindowCutter } from '../dsp/voice/window-cutter.js';

/** A promise only if the scorer is asynchronous, so that the default model makes none. */
export type Progress = void | Promise<void>;

/** Runs `next` when the work is done: at once, if it already is. */
export const after = (work: Progress, next: () => Progress): Progress => (work ? work.then(next) : next());

/** Scores an unbroken stretch of audio in one format, and gives the scores to a segmenter with their times. */
export class Analysis {
  readonly #cutter: WindowCutter;
  readonly #scorer: Scorer;
  readonly #segmenter: Segmenter;
  readonly #hop: Time;
  /** Where in the stream the next hop begins. */
  #time: Time;
  /** Where the audio ends, once that is known. The last hop reaches beyond it. */
  #end: Time | undefined;
  #isClosed = false;

  constructor(format: PcmFormat, start: Time, scorer: Scorer, segmenter: Segmenter) {
    this.#cutter = new WindowCutter(format, scorer.layout);
    this.#scorer = scorer;
    this.#segmenter = segmenter;
    this.#hop = framesToTime(scorer.layout.hopFrames, scorer.layout);
    this.#time = start;
  }

  /** Takes runs of whole frames. */
  write(runs: readonly Uint8Array[]): Progress {
    return this.#score(this.#cutter.write(runs));
  }

  /** Moves every later time. */
  shift(by: Time): void {
    this.#time += by;
  }

  /** Scores what it holds, which lasts until `end`, and closes. */
  finish(end: Time): Progress {
    this.#end = end;
    return after(this.#score(this.#cutter.finish()), () => this.close());
  }

  /** Gives back its memory, and abandons any scoring that is under way. */
  close(): void {
    if (!this.#isClosed) this.#cutter.close();
    this.#isClosed = true;
  }

  #score(windows: Iterator<Float32Array, void>): Progress {
    for (let next = windows.next(); !next.done; next = windows.next()) {
      const scores = this.#scorer.score(next.value);
      if (scores instanceof Promise) return this.#scoreSlowly(scores, windows);
      this.#add(scores);
    }
  }

  async #scoreSlowly(first: Promise<Scores>, windows: Iterator<Float32Array, void>): Promise<void> {
    for (let scores = await first; !this.#isClosed; ) {
      this.#add(scores);
      const next = windows.next();
      if (next.done) return;
      scores = await this.#scorer.score(next.value);
    }
  }

  #add(scores: Scores): void {
    const from = this.#time;
    this.#time += this.#hop;
    const to = this.#end !== undefined && this.#end < this.#time ? this.#end : this.#time;
    if (to > from) this.#segmenter.add(scores, from, to);
  }
}
