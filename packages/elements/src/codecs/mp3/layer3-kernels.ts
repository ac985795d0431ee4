import { type Address, compileKernels } from '../../dsp/kernels.js';
import type { Constant } from '../shared-kernels.js';
import { KERNELS_BASE64 } from './kernels.generated.js';

/** What can be wrong with a frame, as bits. */
export const Fault = { checksum: 1, sideInfo: 2, mainData: 4 } as const;

/** What `assembly/mp3/` exports. Its memory never grows. */
export interface Layer3Kernels {
  readonly memory: WebAssembly.Memory;
  /** Where a frame goes, which may have up to `MOST_FRAME_BYTES`. */
  readonly INPUT: Constant;
  readonly MOST_FRAME_BYTES: Constant;
  /** Room for the samples of one frame. */
  readonly OUTPUT: Constant;
  /** Where the bytes lie that a stream carries from frame to frame. They start as zeros. */
  readonly STATE: Constant;
  readonly STATE_BYTES: Constant;
  /**
   * Decodes the frame at `INPUT` to interleaved floats, and returns its faults. One that reaches back to data which it
   * has not been given adds no sound, and has no fault.
   */
  decodeFrame(bytes: number, target: Address): number;
}

/** A fresh instance, with a memory of its own. */
export function instantiateLayer3Kernels(): Layer3Kernels {
  const module = compileKernels(KERNELS_BASE64);
  return new WebAssembly.Instance(module).exports as unknown as Layer3Kernels;
}
