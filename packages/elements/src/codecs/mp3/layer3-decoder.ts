import { SharedKernels } from '../shared-kernels.js';
import type { MpegHeader } from './frame-header.js';
import { Fault, instantiateLayer3Kernels, type Layer3Kernels } from './layer3-kernels.js';
import type { MpegDecoder } from './mpeg-decoder.js';

let shared: SharedKernels<Layer3Kernels> | undefined;

function describe(faults: number): string {
  if (faults & Fault.sideInfo) return 'has side information that is not valid';
  return faults & Fault.mainData ? 'has too few bits for its values' : 'does not match its checksum';
}

export class Layer3Decoder implements MpegDecoder {
  readonly #shared: SharedKernels<Layer3Kernels>;
  readonly #state: Uint8Array;
  readonly #input: Uint8Array;
  readonly #samples: Uint8Array;

  constructor({ frames, channels }: MpegHeader) {
    shared ??= new SharedKernels(instantiateLayer3Kernels());
    const { kernels } = shared;
    this.#shared = shared;
    this.#state = new Uint8Array(kernels.STATE_BYTES.value);
    this.#input = shared.view(kernels.INPUT, kernels.MOST_FRAME_BYTES.value);
    this.#samples = shared.view(kernels.OUTPUT, 4 * frames * channels);
  }

  decode(frame: Uint8Array, target: Uint8Array, at: number): string | undefined {
    this.#shared.switchTo(this.#state);
    this.#input.set(frame);
    const faults = this.#shared.kernels.decodeFrame(frame.length, this.#samples.byteOffset);
    target.set(this.#samples, at);
    return faults === 0 ? undefined : describe(faults);
  }

  close(): void {
    this.#shared.forget(this.#state);
  }
}
