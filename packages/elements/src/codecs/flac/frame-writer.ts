import { Gatherer } from '../../dsp/bytes.js';
import { flacKernels } from './flac-kernels.js';
import { frameBytesOf, type StreamInfo } from './stream-info.js';

export const BLOCK_FRAMES = 4096;
/** So many blocks fit in the kernels' memory at once in any format, and are sent together. */
const MOST_BLOCKS = 16;

/** Encodes signed little-endian samples as FLAC frames of one size, however they are cut. */
export class FrameWriter {
  readonly #info: StreamInfo;
  readonly #send: (frames: Uint8Array) => void;
  readonly #blockBytes: number;
  /** The start of a block. */
  readonly #waiting: Gatherer;
  #number = 0;

  constructor(info: StreamInfo, send: (frames: Uint8Array) => void) {
    this.#info = info;
    this.#send = send;
    this.#blockBytes = BLOCK_FRAMES * frameBytesOf(info);
    this.#waiting = new Gatherer(new Uint8Array(this.#blockBytes));
  }

  /** Sends all the blocks that these samples complete. */
  write(samples: Uint8Array): void {
    for (let at = 0; ; ) {
      const blocks = Math.floor((this.#waiting.length + samples.length - at) / this.#blockBytes);
      if (blocks === 0) return void this.#waiting.add(samples.subarray(at));
      const end = at + Math.min(blocks, MOST_BLOCKS) * this.#blockBytes - this.#waiting.length;
      this.#encode(samples.subarray(at, end));
      at = end;
    }
  }

  /** Sends the last block, which is shorter. */
  finish(): void {
    if (this.#waiting.length > 0) this.#encode(new Uint8Array(0));
  }

  /** Encodes what is waiting, and `more` after it. */
  #encode(more: Uint8Array): void {
    const { kernels, memory, coded, samples } = flacKernels();
    const { channels, bits, sampleRate } = this.#info;
    const waiting = this.#waiting.take();
    memory.set(waiting, samples);
    memory.set(more, samples + waiting.length);
    let end = coded;
    for (let at = 0, length = waiting.length + more.length; at < length; at += this.#blockBytes) {
      const frames = Math.min((length - at) / frameBytesOf(this.#info), BLOCK_FRAMES);
      end = kernels.encodeFrame(samples + at, end, frames, channels, bits, sampleRate, this.#number++);
    }
    // Unlike `slice`, this does not fill the copy with zeros first.
    this.#send(new Uint8Array(memory.subarray(coded, end)));
  }
}
