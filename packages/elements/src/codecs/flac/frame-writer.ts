import { flacKernels } from './flac-kernels.js';
import type { StreamInfo } from './stream-info.js';

export const BLOCK_FRAMES = 4096;
/** So many blocks fit in the kernels' memory at once in any format, and are sent together. */
const MOST_BLOCKS = 16;

/** Encodes signed little-endian samples as FLAC frames. */
export class FrameWriter {
  readonly #info: StreamInfo;
  #number = 0;

  constructor(info: StreamInfo) {
    this.#info = info;
  }

  /** Takes whole blocks, but for the last of a stream. */
  encode(blocks: Uint8Array, send: (frames: Uint8Array) => void): void {
    const runBytes = (MOST_BLOCKS * BLOCK_FRAMES * this.#info.channels * this.#info.bits) / 8;
    for (let at = 0; at < blocks.length; at += runBytes) send(this.#encodeRun(blocks.subarray(at, at + runBytes)));
  }

  #encodeRun(run: Uint8Array): Uint8Array {
    const { kernels, memory, coded, samples } = flacKernels();
    const { channels, bits, sampleRate } = this.#info;
    const frameBytes = (channels * bits) / 8;
    memory.set(run, samples);
    let end = coded;
    for (let at = 0; at < run.length; at += BLOCK_FRAMES * frameBytes) {
      const frames = Math.min((run.length - at) / frameBytes, BLOCK_FRAMES);
      end = kernels.encodeFrame(samples + at, end, frames, channels, bits, sampleRate, this.#number++);
    }
    // Unlike `slice`, this does not fill the copy with zeros first.
    return new Uint8Array(memory.subarray(coded, end));
  }
}
