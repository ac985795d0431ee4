import { compileKernels } from '../../dsp/kernels.js';
import type { Constant } from '../shared-kernels.js';
import { KERNELS_BASE64 } from './kernels.generated.js';

/** What `assembly/celt/` exports. Its memory never grows. */
export interface CeltKernels {
  readonly memory: WebAssembly.Memory;
  /** Where a frame goes, which may have up to `MOST_FRAME_BYTES`. */
  readonly INPUT: Constant;
  readonly MOST_FRAME_BYTES: Constant;
  readonly OUTPUT: Constant;
  /** Where the bytes lie that a stream carries from frame to frame. They start as zeros. */
  readonly STATE: Constant;
  readonly STATE_BYTES: Constant;
  /** Decodes the frame of two bytes or more at `INPUT` to floats at `OUTPUT`. `toc` is its packet's first byte. */
  decodeFrame(bytes: number, toc: number, channels: number): void;
}

/** A fresh instance, with a memory of its own. */
export function instantiateCeltKernels(): CeltKernels {
  return new WebAssembly.Instance(compileKernels(KERNELS_BASE64)).exports as unknown as CeltKernels;
}
