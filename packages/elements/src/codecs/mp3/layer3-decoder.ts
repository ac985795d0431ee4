// All streams on a thread share one instance of the kernels, since each WebAssembly memory reserves gigabytes of address
// space. The instance holds the state of the stream that used it last, and each other stream keeps a copy of its own.

import type { MpegHeader } from './frame-header.js';
import { Fault, instantiateLayer3Kernels } from './layer3-kernels.js';
import type { MpegDecoder } from './mpeg-decoder.js';

class SharedKernels {
  readonly kernels = instantiateLayer3Kernels();
  readonly input = this.#view(this.kernels.INPUT.value, this.kernels.MOST_FRAME_BYTES.value);
  readonly #state = this.#view(this.kernels.STATE.value, this.kernels.STATE_BYTES.value);
  /** Where the state that the instance holds belongs. */
  #owner: Uint8Array | undefined;

  output(bytes: number): Uint8Array {
    return this.#view(this.kernels.OUTPUT.value, bytes);
  }

  newState(): Uint8Array {
    return new Uint8Array(this.#state.length);
  }

  switchTo(state: Uint8Array): void {
    if (state === this.#owner) return;
    this.#owner?.set(this.#state);
    this.#state.set(state);
    this.#owner = state;
  }

  forget(state: Uint8Array): void {
    if (state === this.#owner) this.#owner = undefined;
  }

  #view(address: number, bytes: number): Uint8Array {
    return new Uint8Array(this.kernels.memory.buffer, address, bytes);
  }
}

let shared: SharedKernels | undefined;

function describe(faults: number): string {
  if (faults & Fault.sideInfo) return 'has side information that is not valid';
  return faults & Fault.mainData ? 'has too few bits for its values' : 'does not match its checksum';
}

export class Layer3Decoder implements MpegDecoder {
  readonly #shared: SharedKernels;
  readonly #state: Uint8Array;
  readonly #samples: Uint8Array;

  constructor({ frames, channels }: MpegHeader) {
    shared ??= new SharedKernels();
    this.#shared = shared;
    this.#state = shared.newState();
    this.#samples = shared.output(4 * frames * channels);
  }

  decode(frame: Uint8Array, target: Uint8Array, at: number): string | undefined {
    this.#shared.switchTo(this.#state);
    this.#shared.input.set(frame);
    const faults = this.#shared.kernels.decodeFrame(frame.length, this.#samples.byteOffset);
    target.set(this.#samples, at);
    return faults === 0 ? undefined : describe(faults);
  }

  close(): void {
    this.#shared.forget(this.#state);
  }
}
