import { type AcceptedFormats, type MediaBuffer, type StreamFormat, toBuffer } from '@drumhead/core';
import { layoutOf } from '../audio.js';
import { joinBytes } from '../harness.js';

const FRAMES = 24_007;
const CHANGED_FRAMES = 8;

/** A format, and the payloads or buffers of a stream that has it. */
export interface SampleData {
  readonly streamFormat: StreamFormat;
  readonly input: readonly unknown[];
}

const COMMON_FORMATS = [2, 1].flatMap((channels) =>
  ['f32le', 's16le'].map((sampleFormat) => ({ type: 'rawAudio', sampleFormat, sampleRate: 48_000, channels })),
);

/**
 * Makes about half a second of tones, in the given format or else in the first common one that the pad accepts. Each
 * `variant` has other pitches. Returns undefined if the format is not raw audio in `f32le` or `s16le`.
 */
export function tonesFor(accepts: AcceptedFormats, variant: number, format?: StreamFormat): SampleData | undefined {
  const streamFormat = format ?? COMMON_FORMATS.find((each) => accepts.matches(each));
  const { sampleFormat, channels } = Object(streamFormat);
  if (!streamFormat || !layoutOf(streamFormat) || !['f32le', 's16le'].includes(sampleFormat)) return undefined;
  const wave = (_: unknown, index: number) =>
    0.4 * Math.sin(Math.floor(index / channels) * (0.05 + 0.02 * (index % channels) + 0.013 * variant));
  const shape = { length: FRAMES * channels };
  const samples =
    sampleFormat === 'f32le' ? Float32Array.from(shape, wave) : Int16Array.from(shape, (_, at) => 32768 * wave(_, at));
  return { streamFormat, input: [new Uint8Array(samples.buffer)] };
}

/** The input that a contract feeds to an element, in the various ways that it may be cut. */
export class Sample {
  readonly streamFormat: StreamFormat;
  /** Whether the boundaries between its buffers may be moved. */
  readonly cuttable: boolean;
  readonly #buffers: readonly MediaBuffer<unknown>[];
  readonly #bytes: Uint8Array;
  readonly #frameBytes: number;
  readonly #grain: number;

  constructor(streamFormat: StreamFormat, input: Iterable<unknown>, cut: 'frames' | 'anywhere' | 'never') {
    const layout = layoutOf(streamFormat);
    this.streamFormat = streamFormat;
    this.#buffers = [...input].map(toBuffer);
    this.#bytes = joinBytes(this.#buffers.map(({ payload }) => payload));
    this.#frameBytes = layout ? layout.sampleBytes * layout.channels : 1;
    this.#grain = cut === 'frames' ? this.#frameBytes : 1;
    this.cuttable =
      cut !== 'never' &&
      Reflect.get(streamFormat, 'framing') !== 'packetized' &&
      this.#buffers.every(({ payload, pts }) => payload instanceof Uint8Array && pts === undefined);
  }

  /** A copy of the buffers as they were given. */
  whole(): MediaBuffer<unknown>[] {
    return this.#buffers.map((buffer) =>
      buffer.payload instanceof Uint8Array ? { ...buffer, payload: Uint8Array.from(buffer.payload) } : buffer,
    );
  }

  /** About `count` even pieces. */
  inPieces(count: number): MediaBuffer<unknown>[] {
    const frames = Math.ceil(this.#bytes.length / this.#frameBytes / count);
    return this.cuttable ? this.#cut(this.#bytes.slice(), () => frames * this.#frameBytes) : this.whole();
  }

  /** Awkward cuts, by name. The pieces lie at odd offsets of a larger allocation, as those of a pooled Buffer do. */
  awkwardCuts(): [name: string, buffers: MediaBuffer[]][] {
    const pooled = () => joinBytes([new Uint8Array(3), this.#bytes]).subarray(3);
    const uneven = [7, 1021, 2, 389, 4099, 33];
    const unit = this.#grain === 1 ? 'bytes' : 'frames';
    return [
      [`into single ${unit} at first`, this.#cut(pooled(), (index) => this.#grain * (index < 300 ? 1 : 2003))],
      ['unevenly', this.#cut(pooled(), (index) => this.#grain * uneven[index % uneven.length])],
      ['into one buffer', this.#cut(pooled(), () => Infinity)],
    ];
  }

  /** The input with its last few frames zeroed, unless they are so already. */
  withOtherTail(): MediaBuffer[] | undefined {
    const tailBytes = CHANGED_FRAMES * this.#frameBytes;
    if (!this.cuttable || this.#bytes.subarray(-tailBytes).every((byte) => byte === 0)) return undefined;
    return [{ payload: this.#bytes.slice().fill(0, -tailBytes) }];
  }

  /** The input with as many frames zeroed further in, at `fraction` of its length. */
  withGapAt(fraction: number): MediaBuffer[] {
    const start = Math.floor((this.#bytes.length / this.#frameBytes) * fraction) * this.#frameBytes;
    return [{ payload: this.#bytes.slice().fill(0, start, start + CHANGED_FRAMES * this.#frameBytes) }];
  }

  /** About the first third of the input. */
  shortened(): MediaBuffer<unknown>[] {
    const pieces = this.inPieces(9);
    return pieces.slice(0, Math.ceil(pieces.length / 3));
  }

  #cut(bytes: Uint8Array, sizeOf: (index: number) => number): MediaBuffer[] {
    const pieces: MediaBuffer[] = [];
    for (let offset = 0; offset < bytes.length; offset += pieces[pieces.length - 1].payload.length) {
      pieces.push({ payload: bytes.subarray(offset, offset + sizeOf(pieces.length)) });
    }
    return pieces;
  }
}
