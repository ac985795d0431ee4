import { frameBytes, type RawAudio } from '../audio/raw-audio.js';

/** A part that is resampled starts this much early, so that the resampler has settled at the target. */
const RESAMPLER_PRE_ROLL = { seconds: 0.1, frames: 1024 };

/** Follows what a parser yields, and knows how far it still is from the first frame that is wanted. */
export class SeekTarget {
  /** How many frames have been decoded or counted, whatever their rates. */
  given = 0;
  readonly #frame: number;
  #sampleRate: number | undefined;
  #part: RawAudio | undefined;
  /** Where the present part starts. */
  #start = { frames: 0, seconds: 0 };
  #hasOtherRates = false;

  /** `frame` counts at `sampleRate`, or else at the rate of the file's first part. */
  constructor(frame: number, sampleRate: number | undefined) {
    this.#frame = frame;
    this.#sampleRate = sampleRate;
  }

  /** The first frame that is wanted, counted like `given`. It moves when a part with another rate starts. */
  get frame(): number {
    if (!this.#hasOtherRates || !this.#part || !this.#sampleRate) return this.#frame;
    const seconds = this.#frame / this.#sampleRate - this.#start.seconds - RESAMPLER_PRE_ROLL.seconds;
    return this.#start.frames + Math.max(Math.floor(seconds * this.#part.sampleRate) - RESAMPLER_PRE_ROLL.frames, 0);
  }

  beginPart(format: RawAudio): void {
    const lastSeconds = this.#part ? (this.given - this.#start.frames) / this.#part.sampleRate : 0;
    this.#start = { frames: this.given, seconds: this.#start.seconds + lastSeconds };
    this.#part = format;
    this.#sampleRate ??= format.sampleRate;
    this.#hasOtherRates ||= format.sampleRate !== this.#sampleRate;
  }

  advance(frames: Uint8Array | number): void {
    this.given += typeof frames === 'number' ? frames : frames.length / frameBytes(this.#part as RawAudio);
  }
}
