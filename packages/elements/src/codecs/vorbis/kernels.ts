import { type Address, compileKernels } from '../../dsp/kernels.js';
import type { Constant } from '../shared-kernels.js';
import { KERNELS_BASE64 } from './kernels.generated.js';

/** What `assembly/vorbis/` exports. Only `allocate` and `readSetup` make its memory grow. */
export interface VorbisKernels {
  readonly memory: WebAssembly.Memory;
  /** Where a byte goes for each channel of a frame, which names the channel of the stream that belongs there. */
  readonly ORDER: Constant;
  readonly modeCount: { readonly value: number };
  allocate(bytes: number): Address;
  freeAll(): void;
  /** Starts a stream from its setup header, without the type and the name that begin it. Returns 0 if it is not valid. */
  readSetup(header: Address, bytes: number, channels: number, shortSize: number, longSize: number): number;
  blockSizeOfMode(mode: number): number;
  /** Decodes an audio packet, whose mode must exist, to interleaved floats. Returns how many frames it gave. */
  decodePacket(packet: Address, bytes: number, target: Address): number;
}

/** An instance whose memory has grown beyond this is not kept. */
const MOST_SPARE_BYTES = 2 ** 22;

let compiled: WebAssembly.Module | undefined;
/** Short files often come one after another, and only the garbage collector frees an instance. */
let spare: VorbisKernels | undefined;

/** An instance with nothing allocated. */
export function takeVorbisKernels(): VorbisKernels {
  compiled ??= compileKernels(KERNELS_BASE64);
  const kernels = spare ?? (new WebAssembly.Instance(compiled).exports as unknown as VorbisKernels);
  spare = undefined;
  kernels.freeAll();
  return kernels;
}

export function releaseVorbisKernels(kernels: VorbisKernels): void {
  if (kernels.memory.buffer.byteLength <= MOST_SPARE_BYTES) spare = kernels;
}
