import {
  anyOf,
  type InputPad,
  OptionError,
  option,
  type RemoteStream,
  readOptions,
  remoteStream,
  type StreamFormat,
} from '@drumhead/core';
import { AudioFilter } from '../audio/audio-filter.js';
import { formatRules, type RawAudio, rawAudio, toRawAudio } from '../audio/raw-audio.js';
import { type Emit, type Process, passThrough } from '../dsp/process.js';

/** Options of a {@link RawAudioParser}. */
export interface RawAudioParserOptions {
  /** What the bytes hold. It is needed for a remote stream, and overrides the format of raw audio. */
  readonly streamFormat?: Omit<RawAudio, 'type'> & { readonly type?: 'rawAudio' };
}

/** Turns bytes that are cut anywhere into buffers of whole frames with timestamps. It changes no sample. */
export class RawAudioParser extends AudioFilter {
  readonly input: InputPad<RawAudio | RemoteStream, undefined, never> = this.inputPad({
    accepts: anyOf(remoteStream(), rawAudio()),
  });
  readonly #format: RawAudio | undefined;

  constructor(options?: RawAudioParserOptions) {
    super();
    const { streamFormat } = readOptions('RawAudioParser', options, {
      streamFormat: option.object(formatRules).optional(),
    });
    this.#format = streamFormat && toRawAudio(streamFormat, streamFormat.totalFrames);
  }

  /** @internal */
  protected override inputFormat(format: StreamFormat): RawAudio {
    if (this.#format || format.type === 'rawAudio') return this.#format ?? (format as RawAudio);
    const fix =
      'Pass { streamFormat: { sampleFormat, sampleRate, channels } }, or use a Decoder if they have a header.';
    throw new OptionError('MISSING_OPTION', { problem: 'It was sent bytes, and does not know what they hold.', fix });
  }

  /** @internal */
  protected outputFormat(input: RawAudio): RawAudio {
    return input;
  }

  /** @internal */
  protected createProcess(_input: RawAudio, emit: Emit): Process {
    return passThrough(emit);
  }
}
