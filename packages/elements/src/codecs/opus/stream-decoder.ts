// Our own kernels decode CELT, which is all that a file of music has. libopus takes over for good at the first packet
// that they refuse. It first decodes the packets before that one again, which brings it to the same state.

import { loadFailure } from '../load-library.js';
import { CeltDecoder } from './celt-decoder.js';
import { LibopusDecoder } from './libopus.js';
import { isCelt, PRE_ROLL_FRAMES, packetFrames } from './packet.js';

/** Decodes one mono or stereo stream of a file. */
export class StreamDecoder {
  readonly channels: number;
  #celt: CeltDecoder | undefined;
  #libopus: LibopusDecoder | undefined;
  /** The latest packets that the kernels have decoded, in two runs. The older is empty or lasts a whole pre-roll. */
  #older: Uint8Array[] = [];
  #newer: Uint8Array[] = [];
  #newerFrames = 0;

  constructor(channels: number) {
    this.channels = channels;
  }

  /** Gives `f32le` that is good until any decoder is used again. Undefined for a packet that is not valid. */
  decode(packet: Uint8Array): Uint8Array | undefined {
    if (!this.#libopus && isCelt(packet)) {
      this.#celt ??= new CeltDecoder(this.channels);
      const samples = this.#celt.decode(packet);
      if (samples) {
        this.#remember(packet);
        return samples;
      }
    }
    this.#libopus ??= this.#handOver();
    return this.#libopus.decode(packet);
  }

  close(): void {
    this.#celt?.close();
    this.#libopus?.close();
  }

  #remember(packet: Uint8Array): void {
    if (this.#newerFrames >= PRE_ROLL_FRAMES) [this.#older, this.#newer, this.#newerFrames] = [this.#newer, [], 0];
    this.#newer.push(packet);
    this.#newerFrames += packetFrames(packet);
  }

  #handOver(): LibopusDecoder {
    let libopus: LibopusDecoder;
    try {
      libopus = new LibopusDecoder(this.channels);
    } catch (cause) {
      throw loadFailure('opus-encdec', cause);
    }
    for (const packet of [...this.#older.splice(0), ...this.#newer.splice(0)]) libopus.decode(packet);
    return libopus;
  }
}
