// FLAC's kernels are a module of their own, with a memory of its own, which is compiled when a frame is first read or
// written. They keep nothing between calls, so all the streams of a thread share one instance, and none has to close it.

import type { Address } from '../../dsp/kernels.js';
import { KERNELS_BASE64 } from './kernels.generated.js';

/** What `assembly/flac/` exports. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly CODED: WebAssembly.Global;
  readonly SAMPLES: WebAssembly.Global;
  readonly MOST_CODED_BYTES: WebAssembly.Global;

  /** The checksum of the bytes from `start` to `end`, going on from `soFar`. A sound frame's is 0. */
  crc16(start: Address, end: Address, soFar: number): number;
  /**
   * Decodes the frame that starts the `length` bytes at `coded` to `samples`, as little-endian integers that fill whole
   * bytes. Returns its length with its checksum, which it does not check, or 0 if it breaks the rules or is cut short.
   */
  decodeFrame(length: number, headerBytes: number, frames: number, channels: number, bits: number): number;
  /** Encodes up to 4096 frames of signed little-endian samples of 1 to 3 bytes. Returns where the result ends. */
  encodeFrame(
    source: Address,
    target: Address,
    frames: number,
    channels: number,
    width: number,
    number: number,
    rateCode: number,
    sampleRate: number,
  ): Address;
}

/** The kernels and their memory, which never moves. What is in it is good only until the next `await` or `yield`. */
export interface FlacKernels {
  readonly kernels: Exports;
  readonly memory: Uint8Array;
  /** The place for frames as they are in a file. It holds `mostCodedBytes`, which is more than any frame may take. */
  readonly coded: Address;
  readonly mostCodedBytes: number;
  /** The place for interleaved samples. It holds 2 MiB, which is the most that a frame decodes to. */
  readonly samples: Address;
}

let loaded: FlacKernels | undefined;

export function flacKernels(): FlacKernels {
  if (loaded) return loaded;
  const module = new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64'));
  const kernels = new WebAssembly.Instance(module).exports as unknown as Exports;
  loaded = {
    kernels,
    memory: new Uint8Array(kernels.memory.buffer),
    coded: kernels.CODED.value,
    mostCodedBytes: kernels.MOST_CODED_BYTES.value,
    samples: kernels.SAMPLES.value,
  };
  return loaded;
}
