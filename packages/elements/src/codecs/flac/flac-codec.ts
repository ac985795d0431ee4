import type { FLACDecoder } from '@wasm-audio-decoders/flac';
import { joinBytes } from '../../dsp/bytes.js';
import { ascii } from '../byte-reader.js';
import type { AudioInfo, Decoding } from '../decoding.js';
import { withoutPrinting } from '../planes.js';
import type { FlacFrame } from './flac-frames.js';
import { BlockType, MASK_TAG, metadataBlock, type StreamInfo, writeStreamInfo } from './stream-info.js';

/** Decodes the frames of one FLAC stream, from either container, to integers that fill whole bytes. */
export class FlacCodec {
  readonly #file: Decoding;
  readonly #info: StreamInfo;
  readonly #width: number;
  #decoder: FLACDecoder | undefined;

  constructor(file: Decoding, info: StreamInfo) {
    // The package hands over floats, which cannot hold more.
    if (info.bits > 24) throw file.unsupported(`${info.bits}-bit FLAC`);
    if (info.bits < 4) throw file.damaged(`claims samples of ${info.bits} bits`);
    this.#file = file;
    this.#info = info;
    this.#width = Math.ceil(info.bits / 8);
  }

  describe(container: 'flac' | 'ogg'): AudioInfo {
    const { tags } = this.#file;
    const { sampleRate, channels, totalFrames } = this.#info;
    const channelMask = Number(tags.get(MASK_TAG)) >>> 0 || undefined;
    tags.delete(MASK_TAG);
    const sampleFormat = (['s8', 's16le', 's24le'] as const)[this.#width - 1];
    return this.#file.describe(
      container,
      'flac',
      { sampleFormat, sampleRate, channels, channelMask },
      totalFrames || undefined,
    );
  }

  async decode({ bytes, frames }: FlacFrame): Promise<Uint8Array | number> {
    if (this.#file.probing) return frames;
    const decoder = this.#decoder ?? (await this.#open());
    const { channelData, samplesDecoded, errors } = await withoutPrinting(() => decoder.decodeFrames([bytes]));
    if (errors.length === 0 && channelData.length === this.#info.channels)
      return this.#pack(channelData, samplesDecoded);
    this.#file.warn('DAMAGED', 'is damaged, and a frame that cannot be decoded is left out.');
    this.close();
    return new Uint8Array(0);
  }

  close(): void {
    this.#decoder?.free();
    this.#decoder = undefined;
  }

  async #open(): Promise<FLACDecoder> {
    const decoder = new (await import('@wasm-audio-decoders/flac')).FLACDecoder();
    await decoder.ready;
    this.#decoder = decoder;
    // Frames with an unusual rate or sample size refer to the stream's header for it.
    const header = joinBytes([
      ascii('fLaC'),
      metadataBlock(BlockType.streamInfo, writeStreamInfo({ ...this.#info, totalFrames: 0 }), true),
    ]);
    await withoutPrinting(() => decoder.decodeFrames([header]));
    return decoder;
  }

  #pack(planes: readonly Float32Array[], frames: number): Uint8Array {
    const [width, { bits }] = [this.#width, this.#info];
    // The package divides by the largest sample, not by a power of two.
    const [largest, shift] = [2 ** (bits - 1) - 1, 8 * width - bits];
    const bytes = new Uint8Array(frames * planes.length * width);
    planes.forEach((plane, channel) => {
      for (let frame = 0, at = channel * width; frame < frames; frame++, at += planes.length * width) {
        const sample = Math.floor(plane[frame] * largest + 0.5) << shift;
        for (let byte = 0; byte < width; byte++) bytes[at + byte] = sample >> (8 * byte);
      }
    });
    return bytes;
  }
}
