// A recorder that was stopped leaves a size of zero in its header, or one from a while before. So what follows the
// samples of a WAV or an AIFF file is more of them, unless it is something else that belongs there.

import { ByteReader, latin1 } from './byte-reader.js';
import type { Decoded, Decoding } from './decoding.js';
import type { SampleReader } from './sample-data.js';

/** Less than this after the samples, if it is no chunk, is more likely junk than a recording that went on. */
const LEAST_STRAY_AUDIO_BYTES = 4096;
const SILENCE_BYTES = 2 ** 16;

/** How a format that may be joined end to end finds its next file. */
export interface NextFile {
  /** Where one starts in these bytes, or -1. */
  find(bytes: Uint8Array): number;
  /** Reads up to it. */
  until(reader: ByteReader): ByteReader;
}

const NO_NEXT_FILE: NextFile = { find: () => -1, until: (reader) => reader };

export class StrayAudio {
  /** Whether `read` found any. */
  found = false;
  readonly #reader: ByteReader;
  readonly #startsChunk: (bytes: Uint8Array) => boolean;
  readonly #nextFile: NextFile;

  constructor(reader: ByteReader, startsChunk: (bytes: Uint8Array) => boolean, nextFile = NO_NEXT_FILE) {
    this.#nextFile = nextFile;
    this.#reader = reader;
    this.#startsChunk = startsChunk;
  }

  /** Whether at least so many bytes come next that can only be more of the recording. */
  async follows(leastBytes: number): Promise<boolean> {
    let next = await this.#reader.peek(9);
    // It looks no further than it must, since the next file of a live stream has to start on its first bytes.
    for (let wanted = 9; next.length >= wanted && next.length < leastBytes + 9 && this.#nextFile.find(next) < 0; ) {
      wanted = next.length + 1;
      next = (await this.#reader.lookAhead(wanted)).subarray(0, leastBytes + 9);
    }
    if (this.#nextFile.find(next) >= 0) return false;
    const known = (bytes: Uint8Array) =>
      this.#startsChunk(bytes) || /^(ID3|TAG|APETAGEX|RIFF|FORM)/.test(latin1(bytes, 0, 8));
    return next.length >= leastBytes && !known(next) && !(this.#reader.position % 2 === 1 && known(next.subarray(1)));
  }

  /** Reads on to the end of the file, if the recording went on. Zeros alone are padding; before sound they are not. */
  async *read(samples: SampleReader): Decoded {
    if (!(await this.follows(LEAST_STRAY_AUDIO_BYTES))) return;
    if (!(await this.#reader.peek(LEAST_STRAY_AUDIO_BYTES)).some(Boolean)) {
      const zeros = await this.#skipZeros();
      if (!(await this.follows(1))) return;
      yield* samples.read(zeros, new ByteReader({ next: async () => new Uint8Array(SILENCE_BYTES) }));
    }
    this.found = true;
    yield* samples.read(Infinity, this.#nextFile.until(this.#reader));
  }

  /** They are counted and not held, as there may be hours of them. */
  async #skipZeros(): Promise<number> {
    const reader = this.#reader;
    const start = reader.position;
    for (;;) {
      const held = await reader.lookAhead(1);
      const sound = held.findIndex(Boolean);
      reader.consume(sound < 0 ? held.length : sound);
      if (sound >= 0 || held.length === 0) return reader.position - start;
    }
  }
}

export function warnUnfinished(file: Decoding, statedFrames: number, frames: number): void {
  file.warn('UNFINISHED', `was never finalised: its header has ${statedFrames} frames, but ${frames} were read.`);
}
