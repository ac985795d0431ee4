import { SharedKernels } from '../shared-kernels.js';
import { type CeltKernels, instantiateCeltKernels } from './celt-kernels.js';
import { isCelt, MOST_FRAMES, packetFrames, splitFrames } from './packet.js';

/** A shorter frame stands for one that was lost or not sent. */
const LEAST_FRAME_BYTES = 2;

let shared: SharedKernels<CeltKernels> | undefined;
/** Where the sound of a packet of several frames is put together. */
let joined: Uint8Array | undefined;

/** Decodes one mono or stereo stream of CELT packets with our own kernels. */
export class CeltDecoder {
  readonly #channels: number;
  readonly #shared: SharedKernels<CeltKernels>;
  readonly #state: Uint8Array;
  readonly #input: Uint8Array;

  constructor(channels: number) {
    shared ??= new SharedKernels(instantiateCeltKernels());
    const { kernels } = shared;
    this.#channels = channels;
    this.#shared = shared;
    this.#state = new Uint8Array(kernels.STATE_BYTES.value);
    this.#input = shared.view(kernels.INPUT, kernels.MOST_FRAME_BYTES.value);
  }

  /**
   * Gives `f32le` that is good until any decoder is used again. It is undefined, and nothing has changed, if the packet
   * is not valid, has SILK in it, or has a frame that would have to be concealed.
   */
  decode(packet: Uint8Array): Uint8Array | undefined {
    const frames = isCelt(packet) ? splitFrames(packet) : undefined;
    if (!frames?.every(({ length }) => length >= LEAST_FRAME_BYTES && length <= this.#input.length)) return undefined;
    const { kernels } = this.#shared;
    const output = this.#shared.view(kernels.OUTPUT, (4 * packetFrames(packet) * this.#channels) / frames.length);
    this.#shared.switchTo(this.#state);
    joined ??= new Uint8Array(4 * MOST_FRAMES * 2);
    for (const [index, frame] of frames.entries()) {
      this.#input.set(frame);
      kernels.decodeFrame(frame.length, packet[0], this.#channels);
      if (frames.length === 1) return output;
      joined.set(output, index * output.length);
    }
    return joined.subarray(0, frames.length * output.length);
  }

  close(): void {
    this.#shared.forget(this.#state);
  }
}
