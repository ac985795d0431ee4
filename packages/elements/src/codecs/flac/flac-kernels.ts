// FLAC's kernels are a module of their own, with a memory of its own, which is compiled when a frame is first read or
// written. They keep nothing between calls, so all the streams of a thread share one instance, and none has to close it.

import { type Address, compileKernels } from '../../dsp/kernels.js';
import { KERNELS_BASE64 } from './kernels.generated.js';

/** What `assembly/flac/` exports. Samples are interleaved, signed and little-endian, and fill whole bytes. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly CODED: WebAssembly.Global;
  readonly MOST_CODED_BYTES: WebAssembly.Global;
  readonly SAMPLES: WebAssembly.Global;
  readonly HEADER: WebAssembly.Global;
  /** How many audio frames the run that was last found holds. */
  readonly runFrames: WebAssembly.Global;

  /** The checksum of the bytes from `start` to `end`, going on from `soFar`. */
  crc16(start: Address, end: Address, soFar: number): number;
  /** 1 if a frame's header lies at `start`, which it then describes at `HEADER`, and otherwise 0. */
  readHeader(start: Address, end: Address): number;
  /**
   * Returns where the run that starts at `start` ends, which is `start` if no whole frame and next header lie before
   * `end`. Only its first frame may pass `mostFrames`. `frameBits` is what one plain audio frame takes.
   */
  findRun(start: Address, end: Address, mostFrames: number, frameBits: number): Address;
  /** Decodes a run to `SAMPLES`, leaving out any frame that breaks the format's rules. Returns where the samples end. */
  decodeRun(start: Address, end: Address, runFrames: number, channels: number, bits: number): Address;
  /** Decodes one frame. Returns its length with its checksum, or 0 if it breaks the format's rules or is cut short. */
  decodeFrame(
    start: Address,
    end: Address,
    headerBytes: number,
    target: Address,
    frames: number,
    channels: number,
    bits: number,
  ): number;
  /** Encodes up to 4096 audio frames of 8, 16 or 24 bits as one FLAC frame. Returns where that ends. */
  encodeFrame(
    source: Address,
    target: Address,
    frames: number,
    channels: number,
    bits: number,
    sampleRate: number,
    number: number,
  ): Address;
}

/** The kernels and their memory, which never moves. What is in it is good only until the next `await` or `yield`. */
export interface FlacKernels {
  readonly kernels: Exports;
  readonly memory: Uint8Array;
  /** The place for frames as they are in a file. It holds `mostCodedBytes`, which is more than any frame may take. */
  readonly coded: Address;
  readonly mostCodedBytes: number;
  /** The place for samples. It holds 2 MiB, which is the most that a frame decodes to. */
  readonly samples: Address;
  /** The fields of a `FrameHeader`, in their order: six 32-bit integers and a double. */
  readonly header: DataView;
  /** Copies as many of the bytes as fit to `coded`, and returns where they end. */
  load(bytes: Uint8Array): Address;
}

function instantiate(): FlacKernels {
  const module = compileKernels(KERNELS_BASE64);
  const kernels = new WebAssembly.Instance(module).exports as unknown as Exports;
  const memory = new Uint8Array(kernels.memory.buffer);
  const [coded, mostCodedBytes] = [kernels.CODED.value, kernels.MOST_CODED_BYTES.value];
  return {
    kernels,
    memory,
    coded,
    mostCodedBytes,
    samples: kernels.SAMPLES.value,
    header: new DataView(memory.buffer, kernels.HEADER.value),
    load(bytes) {
      const part = bytes.length > mostCodedBytes ? bytes.subarray(0, mostCodedBytes) : bytes;
      memory.set(part, coded);
      return coded + part.length;
    },
  };
}

let loaded: FlacKernels | undefined;

export function flacKernels(): FlacKernels {
  loaded ??= instantiate();
  return loaded;
}
