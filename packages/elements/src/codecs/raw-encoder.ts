import { option, readOptions } from '@drumhead/core';
import type { RawAudio } from '../audio/raw-audio.js';
import { toInt16 } from '../dsp/bytes.js';
import { COMPANDINGS, type Companding, compress } from '../dsp/g711.js';
import { type ByteOutput, Encoder, type Encoding } from './encoder.js';

/** Options of a {@link RawEncoder}. */
export interface RawEncoderOptions {
  /** Writes G.711 telephone audio, with one byte for each sample. */
  readonly companding?: Companding | undefined;
}

export const compandingRule = option.oneOf(COMPANDINGS).optional();

/** The bytes to store for frames, which must be `s16le` if they are to be companded. */
export const stored = (frames: Uint8Array, companding: Companding | undefined): Uint8Array =>
  companding ? compress(toInt16(frames), companding) : frames;

/** Writes samples with no header: as they are, or as mu-law or A-law. At an `EndOfSegment` it sends all that it holds. */
export class RawEncoder extends Encoder {
  readonly #companding: Companding | undefined;

  constructor(options?: RawEncoderOptions) {
    super('raw');
    this.#companding = readOptions('RawEncoder', options, { companding: compandingRule }).companding;
  }

  /** @internal */
  protected override get endsSegments(): boolean {
    return true;
  }

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const companding = this.#companding;
    const format = companding ? ({ ...input, sampleFormat: 's16le' } as const) : input;
    return { format, write: (frames) => output.append(stored(frames, companding)), finish() {} };
  }
}
