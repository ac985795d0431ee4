import { type OptionsOf, option, readOptions } from '@drumhead/core';
import { frameBytes, type RawAudio } from '../../audio/raw-audio.js';
import { layoutOf, type SampleFormat } from '../../dsp/sample-format.js';
import type { WavChunk } from '../decoding.js';
import { type ByteOutput, Encoder, type Encoding } from '../encoder.js';
import { compandingRule, type RawEncoderOptions, stored } from '../raw-encoder.js';
import { type Tags, tagsRule } from '../tags/names.js';
import { wavHeader } from './header.js';
import { infoList } from './metadata.js';

/** Options of a {@link WavEncoder}. */
export interface WavEncoderOptions extends RawEncoderOptions {
  /** Those with the usual names are written as an INFO list. */
  readonly tags?: Tags | undefined;
  /** Metadata to write as it is, such as the `chunks` that `probe` found in another file. */
  readonly chunks?: readonly WavChunk[] | undefined;
}

const isChunk = ({ id, bytes }: WavChunk) =>
  /^[ -~]{4}$/.test(id) && !['fmt ', 'data', 'fact', 'ds64'].includes(id) && bytes instanceof Uint8Array;

const rules = {
  companding: compandingRule,
  tags: tagsRule,
  chunks: option
    .custom<readonly WavChunk[]>(
      'a list of { id, bytes } that hold metadata',
      (value) => Array.isArray(value) && value.every((each) => isChunk(Object(each))),
    )
    .default([]),
};

/** A file that is expected to stay below this gets the classic header, with no room to become RF64. */
const SMALL_BYTES = 2 ** 28;

/** The same samples, in the order of bytes and the signedness that WAV has for their size. */
function storable(sampleFormat: SampleFormat): SampleFormat {
  const { bytes, float } = layoutOf(sampleFormat);
  return bytes === 1 ? 'u8' : (`${float ? 'f' : 's'}${8 * bytes}le` as SampleFormat);
}

/**
 * Writes WAV, in the sample size that it receives. The header first says that the length is unknown, which is right
 * for a pipe, and is written again at the end where the sink can do that. Past 4 GiB the file becomes RF64.
 */
export class WavEncoder extends Encoder {
  readonly #options: OptionsOf<typeof rules>;

  constructor(options?: WavEncoderOptions) {
    super('wav');
    this.#options = readOptions('WavEncoder', options, rules);
  }

  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const { companding, tags, chunks } = this.#options;
    const format = { ...input, sampleFormat: companding ? 's16le' : storable(input.sampleFormat) };
    const roomy = (input.totalFrames ?? Infinity) * frameBytes(format) >= SMALL_BYTES;
    const plan = { format, companding, chunks: [...infoList(tags), ...chunks], roomy };
    const header = wavHeader(plan, undefined);
    let dataBytes = 0;
    output.append(header);
    return {
      format,
      write(frames) {
        const bytes = stored(frames, companding);
        dataBytes += bytes.length;
        output.append(bytes);
      },
      finish() {
        // Where the length stays unknown, a reader would take the padding for a sample.
        if (dataBytes % 2 === 1) output.rewrite(header.length + dataBytes, Uint8Array.of(0));
        output.rewrite(0, wavHeader(plan, dataBytes));
      },
    };
  }
}
