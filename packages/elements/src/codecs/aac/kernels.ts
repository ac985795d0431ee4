import { compileKernels } from '../../dsp/kernels.js';
import type { Constant } from '../shared-kernels.js';
import { KERNELS_BASE64 } from './kernels.generated.js';

/** What can come of a packet. One that is refused is damaged, or uses what the kernels lack. */
export const Outcome = { refused: 0, decoded: 1, decodedWithoutSbr: 2 } as const;

/** What `assembly/aac/` exports. Its memory never grows. */
export interface AacKernels {
  readonly memory: WebAssembly.Memory;
  /** Where a packet goes, which may have up to `MOST_PACKET_BYTES`. */
  readonly INPUT: Constant;
  readonly MOST_PACKET_BYTES: Constant;
  readonly OUTPUT: Constant;
  /** Where the bytes lie that a stream carries from packet to packet: some of its own, and some for each channel. */
  readonly STATE: Constant;
  readonly STREAM_STATE_BYTES: Constant;
  readonly CHANNEL_STATE_BYTES: Constant;
  /** Decodes the packet at `INPUT` to 1,024 frames of floats at `OUTPUT`, and returns the outcome. */
  decodePacket(bytes: number, rateIndex: number, layout: number): number;
}

/** A fresh instance, with a memory of its own. */
export function instantiateAacKernels(): AacKernels {
  return new WebAssembly.Instance(compileKernels(KERNELS_BASE64)).exports as unknown as AacKernels;
}
