import { frameBytes } from '../audio/raw-audio.js';
import { Aligner, toBytes } from '../dsp/bytes.js';
import { type Companding, expand } from '../dsp/g711.js';
import { GSM_BLOCKS, GsmDecoder, type GsmPacking } from '../dsp/gsm.js';
import type { PcmFormat } from '../dsp/process.js';
import type { ByteReader } from './byte-reader.js';
import type { AudioInfo, Decoded } from './decoding.js';

/** Two decoders that start at different places agree in every bit within half a second of speech, or three of a tone. */
const GSM_PRE_ROLL_FRAMES = 160_000;

/** How the samples of a WAV, an AIFF or a headerless file are stored: in blocks of one size. */
export interface SampleCoding {
  readonly codec: AudioInfo['codec'];
  readonly format: PcmFormat;
  readonly blockBytes: number;
  /** Set if a block depends on those before it: how many of them it takes for the decoder to settle. */
  readonly preRollBlocks?: number;
  /** How many frames that many bytes hold. */
  framesIn(bytes: number): number;
  /** Takes whole blocks, or the last one cut short. */
  decode(bytes: Uint8Array): Uint8Array;
}

export function pcmCoding(format: PcmFormat): SampleCoding {
  const blockBytes = frameBytes(format);
  const framesIn = (bytes: number) => Math.floor(bytes / blockBytes);
  return {
    codec: 'pcm',
    format,
    blockBytes,
    framesIn,
    decode: (bytes) => bytes.subarray(0, framesIn(bytes.length) * blockBytes),
  };
}

export function g711Coding(law: Companding, shape: Omit<PcmFormat, 'sampleFormat'>): SampleCoding {
  const stored = pcmCoding({ ...shape, sampleFormat: 'u8' });
  const decode = (bytes: Uint8Array) => toBytes(expand(stored.decode(bytes), law));
  return { ...stored, codec: law, format: { ...shape, sampleFormat: 's16le' }, decode };
}

/** It keeps the decoder's state, and so serves one stream. */
export function gsmCoding(packing: GsmPacking, sampleRate: number): SampleCoding {
  const [decoder, { bytes, frames }] = [new GsmDecoder(packing), GSM_BLOCKS[packing]];
  return {
    codec: 'gsm',
    format: { sampleFormat: 's16le', sampleRate, channels: 1 },
    blockBytes: bytes,
    preRollBlocks: GSM_PRE_ROLL_FRAMES / frames,
    framesIn: (count) => Math.floor(count / bytes) * frames,
    decode: (blocks) => toBytes(decoder.decode(blocks)),
  };
}

/** Reads one file's samples, which may come in more than one run. */
export class SampleReader {
  bytesRead = 0;
  readonly #reader: ByteReader;
  readonly #coding: SampleCoding;
  /** How many bytes at the start need not be read. */
  readonly #unwanted: number;
  readonly #aligner: Aligner;
  #framesLeft: number;

  /** Frames beyond `mostFrames` are padding. */
  constructor(reader: ByteReader, coding: SampleCoding, firstFrame: number, mostFrames = Infinity) {
    this.#reader = reader;
    this.#coding = coding;
    const blocks = Math.floor(firstFrame / coding.framesIn(coding.blockBytes)) - (coding.preRollBlocks ?? 0);
    this.#unwanted = coding.blockBytes * Math.max(blocks, 0);
    this.#aligner = new Aligner(coding.blockBytes);
    this.#framesLeft = mostFrames;
  }

  /** Whether it has stopped inside a block. */
  get partial(): boolean {
    return this.bytesRead % this.#coding.blockBytes > 0;
  }

  /** Reads `size` bytes, or all that there are. They come from the file, unless another reader is given. */
  async *read(size: number, reader = this.#reader): Decoded {
    const [coding, start, end] = [this.#coding, this.bytesRead, this.bytesRead + size];
    if (start < this.#unwanted) {
      this.bytesRead += await reader.skip(Math.min(end, this.#unwanted) - start);
      const frames = Math.min(coding.framesIn(this.bytesRead) - coding.framesIn(start), this.#framesLeft);
      this.#framesLeft -= frames;
      yield frames;
    }
    for (;;) {
      const bytes = await reader.borrowSome(end - this.bytesRead);
      if (bytes.length === 0) return;
      this.bytesRead += bytes.length;
      for (const blocks of this.#aligner.push(bytes)) yield this.#decode(blocks);
    }
  }

  /** The frames of a last block that is cut short. */
  finish(): Uint8Array {
    return this.#decode(this.#aligner.partial);
  }

  #decode(blocks: Uint8Array): Uint8Array {
    const size = frameBytes(this.#coding.format);
    const frames = this.#coding.decode(blocks).subarray(0, this.#framesLeft * size);
    this.#framesLeft -= frames.length / size;
    return frames;
  }
}
