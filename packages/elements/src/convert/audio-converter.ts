import { type OptionsOf, option, readOptions } from '@drumhead/core';
import { AudioFilter } from '../audio/audio-filter.js';
import {
  type PartialRawAudio,
  partialRules,
  type RawAudio,
  rawAudio,
  toRawAudio,
  withChanges,
} from '../audio/raw-audio.js';
import { convert } from '../dsp/converter.js';
import type { Emit, Process } from '../dsp/process.js';

/** Options of an {@link AudioConverter}: the format to convert to. What it leaves out stays as it is. */
export interface AudioConverterOptions extends PartialRawAudio {
  /** Adds triangular noise of one step where samples are rounded. The same seed gives the same bytes. */
  readonly dither?: boolean | { readonly seed: number } | undefined;
}

const rules = {
  ...partialRules,
  dither: option
    .custom<boolean | { seed: number }>(
      'true, false or { seed }',
      (value) => typeof value === 'boolean' || Number.isSafeInteger(Object(value).seed),
    )
    .default(false),
};

/**
 * Changes the sample format, the channels and the rate. A change of rate adds no delay, and gives exactly
 * `round(frames * to / from)` frames. Samples that do not fit are clamped, with one warning at the end.
 */
export class AudioConverter extends AudioFilter {
  readonly input = this.inputPad({ accepts: rawAudio() });
  readonly #options: OptionsOf<typeof rules>;

  constructor(options?: AudioConverterOptions) {
    super();
    this.#options = readOptions('AudioConverter', options, rules);
  }

  /** @internal */
  protected outputFormat(input: RawAudio): RawAudio {
    const output = withChanges(input, this.#options);
    return toRawAudio(
      output,
      input.totalFrames && Math.round((input.totalFrames * output.sampleRate) / input.sampleRate),
    );
  }

  /** @internal */
  protected createProcess(input: RawAudio, emit: Emit): Process {
    const { dither } = this.#options;
    const seed = typeof dither === 'object' ? dither.seed : dither ? 0 : undefined;
    return convert(input, this.outputFormat(input), emit, seed);
  }
}
