// opusscript's own wrapper takes byte addresses for indexes of 16-bit words, and so writes outside what it allocated:
// two encoders alive at once can corrupt each other. We use its compiled libopus directly.

import { createRequire } from 'node:module';
import { option } from '@drumhead/core';
import { sharedInstances } from '../shared-instances.js';
import { OPUS_RATE } from './packet.js';

/** 20 ms. */
export const PACKET_FRAMES = 960;
/** How far the encoder's output lags its input. */
export const LOOK_AHEAD_FRAMES = 312;

const MOST_PACKET_BYTES = 3828;
const APPLICATIONS = { voice: 2048, audio: 2049 };
/** The requests of opus_defines.h. */
const SET = { bitrate: 4002, inbandFec: 4012, packetLossPercent: 4014, dtx: 4016, signal: 4024 };
const SIGNAL_VOICE = 3001;

/** What the Opus encoders can be told. */
export interface OpusOptions {
  /** From 6 to 510. By default 64 for mono and 96 for stereo. */
  readonly bitrateKbps?: number | undefined;
  /** `'voice'` favours clear speech over faithfulness. By default `'audio'`. */
  readonly application?: keyof typeof APPLICATIONS | undefined;
}

export const opusRules = {
  bitrateKbps: option.number({ min: 6, max: 510 }).optional(),
  application: option.oneOf(['voice', 'audio']).default('audio'),
};

export const usualOpusKbps = (channels: number): number => 32 + 32 * channels;

/** What only packets for a network need. */
interface NetworkOptions {
  readonly expectedLoss?: number;
  readonly dtx?: boolean;
}

interface Handler {
  _encode(input: number, bytes: number, output: number, frames: number): number;
  _encoder_ctl(request: number, value: number): number;
}

interface Library {
  readonly HEAPU8: Uint8Array;
  readonly HEAPU16: Uint16Array;
  readonly OpusScriptHandler: {
    new (sampleRate: number, channels: number, application: number): Handler;
    destroy_handler(handler: Handler): void;
  };
  _malloc(bytes: number): number;
  _free(address: number): void;
}

const shareLibrary = sharedInstances<Library>(() =>
  createRequire(import.meta.url)('opusscript/build/opusscript_native_wasm.js')(),
);

export class OpusPacketEncoder {
  readonly #share = shareLibrary();
  readonly #handler: Handler;
  readonly #input: number;
  readonly #output: number;

  constructor(channels: number, options: OpusOptions & NetworkOptions) {
    const { bitrateKbps = usualOpusKbps(channels), application = 'audio', expectedLoss = 0, dtx = false } = options;
    const library = this.#share.instance;
    this.#handler = new library.OpusScriptHandler(OPUS_RATE, channels, APPLICATIONS[application]);
    this.#set(SET.bitrate, Math.round(1000 * bitrateKbps));
    if (dtx) this.#set(SET.dtx, 1);
    if (expectedLoss > 0) {
      this.#set(SET.inbandFec, 1);
      this.#set(SET.packetLossPercent, Math.max(Math.round(100 * expectedLoss), 1));
      // Only the modes for speech have error correction, and libopus leaves them for what it takes to be music.
      this.#set(SET.signal, SIGNAL_VOICE);
    }
    // It takes each byte in a word of its own, and reads twice as far as those reach.
    this.#input = library._malloc(8 * PACKET_FRAMES * channels);
    this.#output = library._malloc(MOST_PACKET_BYTES);
  }

  #set(request: number, value: number): void {
    const code = this.#handler._encoder_ctl(request, value);
    if (code < 0) throw new Error(`libopus refused the value ${value} for request ${request}, with code ${code}.`);
  }

  /** Takes 20 ms of `s16le` at 48 kHz. */
  encode(frames: Uint8Array): Uint8Array {
    const library = this.#share.instance;
    library.HEAPU16.set(frames, this.#input / 2);
    const length = this.#handler._encode(this.#input, frames.length, this.#output, PACKET_FRAMES);
    if (length < 0) throw new Error(`libopus failed with code ${length}.`);
    return library.HEAPU8.slice(this.#output, this.#output + length);
  }

  close(): void {
    const library = this.#share.instance;
    library.OpusScriptHandler.destroy_handler(this.#handler);
    library._free(this.#input);
    library._free(this.#output);
    this.#share.release();
  }
}
