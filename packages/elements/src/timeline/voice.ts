import { frameBytes } from '../audio/raw-audio.js';
import { CUT_SECONDS } from '../dsp/effects/ramp.js';
import { gainOf } from '../dsp/level.js';
import type { Bus } from '../dsp/mix/bus.js';
import { DuckedGain } from '../dsp/mix/ducking.js';
import type { MixInput, Passage } from '../dsp/mix/mix.js';
import { Track } from '../dsp/mix/track.js';
import type { Frames } from './frames.js';
import { lengthWithin, type Placed } from './placement.js';
import { Shape } from './shape.js';
import type { Sound } from './sound.js';

/** Where a list of clips that is being played stands. */
export interface Progress {
  /** The next frame to be mixed. */
  readonly position: number;
  /** Where the endless clips end. */
  readonly bound: number;
}

/** A clip while it sounds. */
export class Voice implements MixInput {
  readonly placed: Placed;
  readonly duckedGain: DuckedGain | undefined;
  readonly #progress: Progress;
  readonly #bus: Bus;
  readonly #track: Track;
  readonly #shape: Shape;
  #source: Frames | undefined;
  /** How many of its frames have been played. */
  #played: number;
  #cancelledAt = Infinity;

  constructor(placed: Placed, skip: number, { format, frames }: Sound, bus: Bus, progress: Progress) {
    const { duckDb } = placed.clip;
    this.placed = placed;
    this.duckedGain = duckDb === undefined ? undefined : new DuckedGain(duckDb);
    this.#progress = progress;
    this.#bus = bus;
    this.#played = skip;
    this.#shape = new Shape(placed.clip, bus.format);
    this.#track = new Track(bus, gainOf(placed.clip.gainDb), placed.clip.pan);
    this.#track.setFormat(format);
    if (frames instanceof Uint8Array) this.#track.write(frames);
    else this.#source = frames;
  }

  get #cancelFrames(): number {
    return Math.ceil(CUT_SECONDS * this.#bus.format.sampleRate);
  }

  /** Where in the mix it ends. */
  end(bound: number): number {
    return (
      this.placed.start +
      Math.min(lengthWithin(this.placed, bound, this.#bus.format), this.#cancelledAt + this.#cancelFrames)
    );
  }

  /** Whether it has yet to read what it plays before `position`. Its last block reads on, to see the file's end. */
  lacks(position: number): boolean {
    const { start, length } = this.placed;
    return this.#source !== undefined && this.#played + this.#track.available < Math.min(position - start, length + 1);
  }

  /** Returns the length of its sound, if that has just ended. */
  async read(): Promise<number | undefined> {
    this.#track.own();
    const { done, value } = (await this.#source?.next()) ?? { done: true };
    if (!done && value) this.#track.write(value);
    if (!done) return undefined;
    this.#source = undefined;
    return this.#played + this.#track.available;
  }

  cancel(): void {
    this.#cancelledAt = this.#played === 0 ? -Infinity : this.#played;
  }

  /** Up to `most` of its next frames as they came, if it is sounding and mixing would change nothing in them. */
  takeUnchanged(most: number): Uint8Array | undefined {
    const { position, bound } = this.#progress;
    // The last frame is left to a round, which reads on to see the file's end.
    const frames = Math.min(most, this.end(bound) - position - 1);
    if (frames <= 0 || this.placed.start > position || this.#cancelledAt < Infinity) return undefined;
    const { format } = this.#bus;
    const isFlat = this.#shape.isFlat(this.#played, this.#played + frames, lengthWithin(this.placed, bound, format));
    const bytes = isFlat ? this.#track.takeUnchanged(frames) : undefined;
    this.#played += (bytes?.length ?? 0) / frameBytes(format);
    return bytes;
  }

  nextPassage(roundFrames: number): Passage | undefined {
    const { position, bound } = this.#progress;
    const { start, endless } = this.placed;
    const lead = Math.max(start - position, 0);
    const frames = Math.min(position + roundFrames, this.end(bound)) - position - lead;
    if (frames <= 0) return undefined;
    const [audio, first, cancelledAt] = [this.#track, this.#played, this.#cancelledAt];
    const length = lengthWithin(this.placed, bound, this.#bus.format);
    this.#played += frames;
    if (cancelledAt === Infinity && this.#shape.isFlat(first, first + frames, length)) return { audio, lead, frames };

    const [gate, cancelFrames] = [endless ? bound - start : this.placed.gate, this.#cancelFrames];
    const gainAt = (frame: number) =>
      this.#shape.gainAt(first + frame, gate, length) *
      Math.min(1 + (cancelledAt - first - frame - 1) / cancelFrames, 1);
    return { audio, lead, frames, gainAt };
  }

  /** Returns a promise if there is a file to close. */
  close(): Promise<unknown> | undefined {
    this.#track.close();
    return this.#source?.return();
  }
}
