// LAME, as compiled in wasm-media-encoders. The package's own wrapper makes an instance for each encoder, and only
// asynchronously, while sections need new encoders in the middle of a stream. We use its module directly.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { joinBytes } from '../../dsp/bytes.js';
import { separateInto } from '../planes.js';
import type { PacketEncoder } from '../sections/packet-codec.js';
import { sharedInstances } from '../shared-instances.js';
import { mpegHeaderAt } from './frame-header.js';

/** Mono or stereo, at a rate and a constant bit rate that MP3 has. */
export interface Mp3Settings {
  readonly sampleRate: number;
  readonly channels: number;
  readonly bitrateKbps: number;
}

interface Lame {
  readonly memory: WebAssembly.Memory;
  _initialize(): void;
  malloc(bytes: number): number;
  free(address: number): void;
  /** Returns the encoder, or 0. */
  enc_init(settings: number): number;
  /** Returns the address of the addresses of two channels with room for so many frames. */
  enc_get_pcm(encoder: number, frames: number): number;
  /** Returns how many bytes it has put at `enc_get_out_buf`, or a negative code. */
  enc_encode(encoder: number, frames: number): number;
  enc_get_out_buf(encoder: number): number;
  enc_free(encoder: number): void;
}

const IMPORTS = {
  env: { emscripten_notify_memory_growth() {} },
  wasi_snapshot_preview1: {
    proc_exit(code: number) {
      throw new Error(`LAME gave up with code ${code}.`);
    },
  },
};

let compiled: WebAssembly.Module | undefined;

export function compileLame(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve('wasm-media-encoders/wasm/mp3')),
  );
  return compiled;
}

const shareLame = sharedInstances(() => {
  const lame = new WebAssembly.Instance(compileLame(), IMPORTS).exports as unknown as Lame;
  lame._initialize();
  return lame;
});

/** LAME's presets for constant bit rates multiply the input by this. We undo it, so that the level is kept. */
const lameScale = (bitrateKbps: number) =>
  bitrateKbps <= 160 ? 0.95 : bitrateKbps <= 192 ? 0.97 : bitrateKbps <= 224 ? 0.98 : 1;

/** Takes `f32le`, and gives whole MPEG frames. */
export class LameEncoder implements PacketEncoder {
  readonly #share = shareLame();
  readonly #settings: Mp3Settings;
  readonly #encoder: number;
  /** The start of a frame. LAME fills its end with the data of later frames. */
  #partial: Uint8Array = new Uint8Array(0);

  constructor(settings: Mp3Settings) {
    const { sampleRate, channels, bitrateKbps } = settings;
    const lame = this.#share.instance;
    const address = lame.malloc(20);
    new Int32Array(lame.memory.buffer, address, 5).set([channels, sampleRate, bitrateKbps, 0, sampleRate]);
    // The fourth is the quality of a variable bit rate, which a negative number turns off.
    new Float32Array(lame.memory.buffer, address, 5)[3] = -1;
    this.#settings = settings;
    this.#encoder = lame.enc_init(address);
    lame.free(address);
    if (!this.#encoder) throw new Error(`LAME refused ${bitrateKbps} kbit/s at ${sampleRate} Hz.`);
  }

  encode(block: Uint8Array): Uint8Array[] {
    const [lame, { channels, bitrateKbps }] = [this.#share.instance, this.#settings];
    const frames = block.length / 4 / channels;
    const addresses = lame.enc_get_pcm(this.#encoder, frames);
    const { buffer } = lame.memory;
    const planes = Array.from(
      new Uint32Array(buffer, addresses, channels),
      (at) => new Float32Array(buffer, at, frames),
    );
    separateInto(planes, block, 1 / lameScale(bitrateKbps));
    const length = lame.enc_encode(this.#encoder, frames);
    if (length < 0) throw new Error(`LAME failed with code ${length}.`);
    return this.#wholeFrames(new Uint8Array(lame.memory.buffer, lame.enc_get_out_buf(this.#encoder), length));
  }

  close(): void {
    this.#share.instance.enc_free(this.#encoder);
    this.#share.release();
  }

  #wholeFrames(encoded: Uint8Array): Uint8Array[] {
    const whole: Uint8Array[] = [];
    let rest: Uint8Array = joinBytes([this.#partial, encoded]);
    for (let header = mpegHeaderAt(rest, 0); header && header.bytes <= rest.length; header = mpegHeaderAt(rest, 0)) {
      whole.push(rest.subarray(0, header.bytes));
      rest = rest.subarray(header.bytes);
    }
    this.#partial = rest;
    return whole;
  }
}
