import { frameBytes } from '../audio/raw-audio.js';
import { Aligner, toBytes } from '../dsp/bytes.js';
import { type Companding, expand } from '../dsp/g711.js';
import type { PcmFormat } from '../dsp/process.js';
import type { ByteReader } from './byte-reader.js';
import type { AudioInfo, Decoded } from './decoding.js';

/** How the samples of a WAV, an AIFF or a headerless file are stored: in blocks that each decode on their own. */
export interface SampleCoding {
  readonly codec: AudioInfo['codec'];
  readonly format: PcmFormat;
  readonly blockBytes: number;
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
    this.#unwanted = coding.blockBytes * Math.floor(firstFrame / coding.framesIn(coding.blockBytes));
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
