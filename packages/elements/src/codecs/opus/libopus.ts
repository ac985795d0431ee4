// The libopus in opus-encdec, which can also conceal a loss and read error correction. Its JavaScript installs handlers
// for the process's uncaught errors, so we load only its WebAssembly.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { MOST_FRAMES, OPUS_RATE } from './packet.js';

/** libopus conceals only whole multiples of 2.5 ms. */
export const STEP_FRAMES = 120;
/** More than the 48 frames of 1,275 bytes that a packet can hold. */
const MOST_PACKET_BYTES = 2 ** 16;
/** The library's memory is fixed at 16 MB, which holds about 400 stereo decoders. */
const DECODERS_PER_INSTANCE = 256;

interface Library {
  readonly memory: WebAssembly.Memory;
  __wasm_call_ctors(): void;
  malloc(bytes: number): number;
  opus_decoder_create(sampleRate: number, channels: number, error: number): number;
  opus_decoder_destroy(decoder: number): void;
  opus_decode_float(
    decoder: number,
    packet: number,
    bytes: number,
    output: number,
    frames: number,
    fec: number,
  ): number;
}

interface Instance {
  readonly library: Library;
  readonly heap: Uint8Array;
  /** Where its decoders have a packet put, and leave their samples. */
  readonly input: number;
  readonly output: number;
  users: number;
}

let compiled: WebAssembly.Module | undefined;
let current: Instance | undefined;

function instantiate(): Instance {
  compiled ??= new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve('opus-encdec/dist/libopus-decoder.wasm.wasm')),
  );
  const fail = () => {
    throw new Error('libopus stopped on an internal error.');
  };
  const env = {
    abort: fail,
    emscripten_memcpy_big: (to: number, from: number, bytes: number) => void heap.copyWithin(to, from, from + bytes),
    emscripten_resize_heap: fail,
    setTempRet0() {},
  };
  // It writes only to say why it is about to abort.
  const files = { fd_close: fail, fd_seek: fail, fd_write: fail };
  const { exports } = new WebAssembly.Instance(compiled, { env, wasi_snapshot_preview1: files });
  const library = exports as unknown as Library;
  const heap = new Uint8Array(library.memory.buffer);
  library.__wasm_call_ctors();
  const [input, output] = [MOST_PACKET_BYTES, 2 * MOST_FRAMES * Float32Array.BYTES_PER_ELEMENT].map(library.malloc);
  return { library, heap, input, output, users: 0 };
}

/**
 * Decodes one mono or stereo stream of Opus packets to `f32le`, and makes up for those that are lost. What it returns is
 * the library's memory, which is good until any decoder is used again.
 */
export class LibopusDecoder {
  readonly channels: number;
  readonly #instance: Instance;
  readonly #decoder: number;
  #isClosed = false;

  constructor(channels: number) {
    if (!current || current.users >= DECODERS_PER_INSTANCE) current = instantiate();
    current.users++;
    this.channels = channels;
    this.#instance = current;
    this.#decoder = current.library.opus_decoder_create(OPUS_RATE, channels, 0);
  }

  /** Undefined for a packet that is not valid. */
  decode(packet: Uint8Array): Uint8Array | undefined {
    return packet.length > 0 ? this.#run(packet, MOST_FRAMES, false) : undefined;
  }

  /**
   * Makes up for so many frames, a multiple of `STEP_FRAMES` up to `MOST_FRAMES`. If the packet after them carries error
   * correction, their end comes from that. The rest is extrapolated from the audio before.
   */
  conceal(frames: number, next?: Uint8Array): Uint8Array {
    const corrected = next && this.#run(next, frames, true);
    return corrected ?? this.#run(new Uint8Array(0), frames, false) ?? new Uint8Array(this.#bytesIn(frames));
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#instance.library.opus_decoder_destroy(this.#decoder);
    if (--this.#instance.users === 0 && current === this.#instance) current = undefined;
  }

  #bytesIn(frames: number): number {
    return frames * this.channels * Float32Array.BYTES_PER_ELEMENT;
  }

  #run(packet: Uint8Array, mostFrames: number, corrects: boolean): Uint8Array | undefined {
    if (packet.length > MOST_PACKET_BYTES) return undefined;
    const { library, heap, input, output } = this.#instance;
    heap.set(packet, input);
    const frames = library.opus_decode_float(this.#decoder, input, packet.length, output, mostFrames, Number(corrects));
    return frames > 0 ? heap.subarray(output, output + this.#bytesIn(frames)) : undefined;
  }
}
