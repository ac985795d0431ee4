import { toBytes } from './bytes.js';
import { convert } from './converter.js';
import { toDoubles } from './doubles.js';
import type { PcmFormat, Process } from './process.js';
import { SampleQueue } from './sample-queue.js';

/** Adding this to a double and taking it away again rounds it to the nearest integer, ties to even, as the kernels do. */
const ROUNDER = 1.5 * 2 ** 52;

/** Changes the samples of frames where they lie, whatever their format. The frames must start on a multiple of 4 bytes. */
export class InPlace {
  readonly #format: PcmFormat;
  readonly #samples = new SampleQueue();
  readonly #widen: Process;
  readonly #narrow: Process;
  /** The part of the frames that is yet to be written back. */
  #rest: Uint8Array = new Uint8Array(0);

  constructor(format: PcmFormat) {
    const writeBack = (frames: Uint8Array) => {
      this.#rest.set(frames);
      this.#rest = this.#rest.subarray(frames.length);
    };
    this.#format = format;
    this.#widen = toDoubles(format, format, (samples) => this.#samples.push(samples));
    this.#narrow = convert({ ...format, sampleFormat: 'f64le' }, format, Object.assign(writeBack, { borrows: true }));
  }

  /** How many samples have become too large for the format. */
  get clamped(): number {
    return this.#narrow.clamped;
  }

  /** Has `change` work on the frames as doubles. */
  edit(frames: Uint8Array, change: (samples: Float64Array) => void): void {
    this.#widen.write(frames);
    const samples = this.#samples.borrow(Infinity);
    change(samples);
    this.#rest = frames;
    this.#narrow.write(toBytes(samples));
  }

  /** Gives the same samples as an `edit` that multiplies them, but in one pass for the formats that most files decode to. */
  scale(frames: Uint8Array, gain: number): void {
    const { buffer, byteOffset, length } = frames;
    const { sampleFormat } = this.#format;
    if (gain === 1) return;
    if (sampleFormat === 'f32le') scaleFloats(new Float32Array(buffer, byteOffset, length / 4), gain);
    else if (sampleFormat === 's16le' && gain < 1) lowerIntegers(new Int16Array(buffer, byteOffset, length / 2), gain);
    else this.edit(frames, (samples) => scaleDoubles(samples, gain));
  }

  close(): void {
    this.#widen.close();
    this.#narrow.close();
  }
}

// A loop is several times slower once it has seen more than one type of array, so each type has its own.

function scaleFloats(samples: Float32Array, gain: number): void {
  for (let at = 0; at < samples.length; at++) samples[at] *= gain;
}

function scaleDoubles(samples: Float64Array, gain: number): void {
  for (let at = 0; at < samples.length; at++) samples[at] *= gain;
}

function lowerIntegers(samples: Int16Array, gain: number): void {
  for (let at = 0; at < samples.length; at++) samples[at] = samples[at] * gain + ROUNDER - ROUNDER;
}
