// Changes the pitch of a voice and leaves its formants, and its length, alone. A voice is a train of pulses, each
// ringing in the same way; this cuts out the pulses and lays them down again closer together or further apart.
// Where there is no pitch the grains stay where they were, and add up to the input again.

import { FrameQueue } from '../frame-queue.js';
import type { Address } from '../kernels.js';
import type { Arena } from '../memory.js';
import { RingBuffer } from '../ring-buffer.js';
import { Matcher } from './matcher.js';
import { PeriodFinder } from './period.js';

const VOICED_LIKENESS = 0.55;
/** How far each grain moves towards the loudest frame of its period. A whole step would make the pitch jitter. */
const CENTRING = 0.1;

export class FormantKeeper {
  /** The new pitch over the old. */
  ratio = 1;
  readonly #arena: Arena;
  readonly #channels: number;
  readonly #input: FrameQueue;
  readonly #periods: PeriodFinder;
  readonly #sum: RingBuffer;
  readonly #emit: (samples: Float32Array) => void;
  /** Where the next grain is centred in the output, and how long its rising half is. */
  #position = 0;
  #rise = 0;
  /** The input's latest pulse, while it is voiced. */
  #pulse: number | undefined;
  #emitted = 0;

  constructor(arena: Arena, channels: number, sampleRate: number, emit: (samples: Float32Array) => void) {
    const input = new FrameQueue(arena, 4 * channels);
    this.#arena = arena;
    this.#channels = channels;
    this.#input = input;
    this.#periods = new PeriodFinder({ input, matcher: new Matcher(arena, input, channels, sampleRate) }, sampleRate);
    this.#sum = new RingBuffer({ channels });
    this.#emit = emit;
  }

  get latencyFrames(): number {
    return 3 * this.#periods.longest;
  }

  get heldFrames(): number {
    return this.#input.end - this.#emitted;
  }

  write(source: Address, frames: number): void {
    const { longest } = this.#periods;
    this.#input.appendCopy(source, frames);
    while (this.#position + 2 * longest <= this.#input.end) this.#layGrain();
    this.#release(Math.min(Math.round(this.#position), this.#input.end) - longest);
    this.#input.discardBefore(Math.floor(this.#position) - 3 * longest);
  }

  finish(): void {
    const { end } = this.#input;
    const centre = Math.min(Math.round(this.#position), end);
    this.#add(centre, centre, end - centre, 1, false);
    this.#release(end);
  }

  #layGrain(): void {
    const at = Math.round(this.#position);
    const { longest, shortest } = this.#periods;
    const { frames: period, likeness } = this.#periods.at(at, at + 2 * longest);
    if (this.ratio === 1 || likeness < VOICED_LIKENESS || at < 2 * longest) {
      this.#pulse = undefined;
      this.#add(at, at, 2 * shortest, 1, true);
      this.#position = at + 2 * shortest;
      return;
    }
    const half = period >> 1;
    let pulse = this.#pulse ?? this.#loudestNear(at, half);
    if (pulse < at - half) {
      pulse += period * Math.ceil((at - half - pulse) / period);
      pulse += Math.round(CENTRING * (this.#loudestNear(pulse, half) - pulse));
    }
    this.#pulse = pulse;
    this.#add(pulse, at, period, 1 / Math.sqrt(this.ratio), true);
    this.#position += period / this.ratio;
  }

  #loudestNear(position: number, radius: number): number {
    const first = this.#input.addressOf(position - radius) / 4;
    const samples = this.#arena.floats.subarray(first, first + (2 * radius + 1) * this.#channels);
    const loudest = samples.reduce(
      (best, sample, index) => (Math.abs(sample) > Math.abs(samples[best]) ? index : best),
      0,
    );
    return position - radius + Math.floor(loudest / this.#channels);
  }

  /** Adds the input around `from` to the output around `to`. Each grain rises as the one before it fell. */
  #add(from: number, to: number, fall: number, gain: number, fading: boolean): void {
    const [rise, channels] = [this.#rise, this.#channels];
    const first = this.#input.addressOf(from - rise) / 4;
    const grain = this.#arena.floats.slice(first, first + (rise + fall) * channels);
    for (let frame = -rise, index = 0; frame < fall; frame++) {
      const phase = frame < 0 ? frame / rise : fading ? frame / fall : 0;
      const weight = gain * (0.5 + 0.5 * Math.cos(Math.PI * phase));
      for (let channel = 0; channel < channels; channel++) grain[index++] *= weight;
    }
    this.#sum.add(grain, to - rise - this.#emitted);
    this.#rise = fall;
  }

  #release(end: number): void {
    if (end <= this.#emitted) return;
    this.#sum.markReadable(end - this.#emitted);
    this.#emitted = end;
    this.#emit(this.#sum.read());
  }
}
