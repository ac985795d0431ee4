import {
  type AcceptedFormats,
  type Component,
  type MediaBuffer,
  OptionError,
  type StreamFormat,
  toBuffer,
} from '@drumhead/core';
import { layoutOf } from '../audio.js';
import { joinBytes } from '../harness.js';

const FRAMES = 24_007;

function tones(sampleFormat: 'f32le' | 's16le', channels: number) {
  const wave = (_: unknown, index: number) =>
    0.4 * Math.sin(Math.floor(index / channels) * (0.05 + 0.02 * (index % channels)));
  const shape = { length: FRAMES * channels };
  const samples =
    sampleFormat === 'f32le' ? Float32Array.from(shape, wave) : Int16Array.from(shape, (_, at) => 32768 * wave(_, at));
  return {
    streamFormat: { type: 'rawAudio', sampleFormat, sampleRate: 48_000, channels },
    input: [new Uint8Array(samples.buffer)],
  };
}

/** Half a second of tones, in the first common format that the element's input accepts. */
export function defaultInput(element: Component): { streamFormat: StreamFormat; input: readonly unknown[] } {
  const { accepts } = Reflect.get(element, 'input') as { accepts: AcceptedFormats };
  const candidates = [tones('f32le', 2), tones('s16le', 2), tones('f32le', 1), tones('s16le', 1)];
  const found = candidates.find(({ streamFormat }) => accepts.matches(streamFormat));
  if (found) return found;
  const problem = `elementContract has no sample of ${accepts.description}.`;
  throw new OptionError('MISSING_OPTION', { problem, fix: 'Pass { streamFormat, input }.' });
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
    const tailBytes = 8 * this.#frameBytes;
    if (!this.cuttable || this.#bytes.subarray(-tailBytes).every((byte) => byte === 0)) return undefined;
    return [{ payload: this.#bytes.slice().fill(0, -tailBytes) }];
  }

  #cut(bytes: Uint8Array, sizeOf: (index: number) => number): MediaBuffer[] {
    const pieces: MediaBuffer[] = [];
    for (let offset = 0; offset < bytes.length; offset += pieces[pieces.length - 1].payload.length) {
      pieces.push({ payload: bytes.subarray(offset, offset + sizeOf(pieces.length)) });
    }
    return pieces;
  }
}
