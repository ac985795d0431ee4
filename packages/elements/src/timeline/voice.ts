import { applyGains } from '../dsp/effects/curves.js';
import { duckGain } from '../dsp/effects/duck-envelope.js';
import { CUT_SECONDS } from '../dsp/effects/ramp.js';
import type { Address } from '../dsp/kernels.js';
import { gainOf } from '../dsp/level.js';
import type { Bus } from '../dsp/mix/bus.js';
import { Track } from '../dsp/mix/track.js';
import type { Frames } from './frames.js';
import { lengthWithin, type Placed } from './placement.js';
import { Shape } from './shape.js';
import type { Sound } from './sound.js';

/** One block of a mix that is being made. */
export interface Round {
  readonly position: number;
  readonly frames: number;
  readonly totals: Address;
  /** Where the endless clips end. */
  readonly bound: number;
}

/** A clip while it sounds. */
export class Voice {
  readonly placed: Placed;
  readonly #bus: Bus;
  readonly #track: Track;
  readonly #shape: Shape;
  #source: Frames | undefined;
  /** How many of its frames have been played. */
  #played: number;
  #cancelledAt = Infinity;

  constructor(placed: Placed, skip: number, { format, frames }: Sound, bus: Bus) {
    this.placed = placed;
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

  /** `duckDepths` has a value for each frame of the round, if this voice ducks. */
  addTo({ position, frames, totals, bound }: Round, duckDepths?: Float64Array): void {
    const { format } = this.#bus;
    const { start, clip, endless } = this.placed;
    const lead = Math.max(start - position, 0);
    const count = Math.min(position + frames, this.end(bound)) - position - lead;
    if (count <= 0) return;
    const [first, target] = [this.#played, totals + 8 * lead * format.channels];
    const length = lengthWithin(this.placed, bound, format);
    this.#played += count;
    if (!duckDepths && this.#cancelledAt === Infinity && this.#shape.isFlat(first, first + count, length)) {
      this.#track.addTo(target, count);
      return;
    }

    const address = this.#bus.aside(count);
    this.#track.addTo(address, count);
    const [gate, ducked, cancelFrames] = [
      endless ? bound - start : this.placed.gate,
      gainOf(-Math.abs(clip.duckDb ?? 0)),
      this.#cancelFrames,
    ];
    applyGains(this.#bus.samplesAt(address, count), format.channels, (frame) => {
      const dying = Math.min(1 + (this.#cancelledAt - first - frame - 1) / cancelFrames, 1);
      return (
        this.#shape.gainAt(first + frame, gate, length) * duckGain(ducked, duckDepths?.[lead + frame] ?? 0) * dying
      );
    });
    this.#bus.add(address, target, count);
  }

  /** Returns a promise if there is a file to close. */
  close(): Promise<unknown> | undefined {
    this.#track.close();
    return this.#source?.return();
  }
}
