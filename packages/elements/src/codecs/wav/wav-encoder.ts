import { type OptionsOf, option, readOptions } from '@drumhead/core';
import { formatRules, frameBytes, type RawAudio } from '../../audio/raw-audio.js';
import { layoutOf, type SampleFormat } from '../../dsp/sample-format.js';
import type { WavChunk } from '../decoding.js';
import { type ByteOutput, Encoder, type Encoding } from '../encoder.js';
import { compandingRule, type RawEncoderOptions, stored } from '../raw-encoder.js';
import { type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { chaptersAsCues, holdsCues } from './cues.js';
import { wavHeader } from './header.js';
import { writeTagChunks } from './tag-chunks.js';

/** Options of a {@link WavEncoder}. */
export interface WavEncoderOptions extends RawEncoderOptions, MetadataOptions {
  /** Metadata to write as it is, such as the `chunks` that `probe` found in another file. `chapters` replace its cues. */
  readonly chunks?: readonly WavChunk[] | undefined;
  /** The exact length, if it is known beforehand. Then even a pipe gets a complete header. */
  readonly totalFrames?: number | undefined;
}

const isChunk = ({ id, bytes }: WavChunk) =>
  /^[ -~]{4}$/.test(id) && !['fmt ', 'data', 'fact', 'ds64'].includes(id) && bytes instanceof Uint8Array;

const rules = {
  companding: compandingRule,
  ...metadataRules,
  totalFrames: formatRules.totalFrames,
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

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const { companding, chapters, totalFrames } = this.#options;
    const format = { ...input, sampleFormat: companding ? 's16le' : storable(input.sampleFormat) };
    const roomy = (totalFrames ?? input.totalFrames ?? Infinity) * frameBytes(format) >= SMALL_BYTES;
    const chunks = [
      ...writeTagChunks(this.#options, this.droppedMetadata),
      ...this.#options.chunks.filter((chunk) => chapters.length === 0 || !holdsCues(chunk)),
      ...chaptersAsCues(chapters, format.sampleRate, this.droppedMetadata),
    ];
    const plan = { format, companding, chunks, roomy };
    const promised = totalFrames && totalFrames * (companding ? format.channels : frameBytes(format));
    const header = wavHeader(plan, promised);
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
        const padding = new Uint8Array(dataBytes % 2);
        if (dataBytes === promised) output.append(padding);
        else if (padding.length > 0) output.rewrite(header.length + dataBytes, padding);
        output.rewrite(0, wavHeader(plan, dataBytes));
      },
    };
  }
}
