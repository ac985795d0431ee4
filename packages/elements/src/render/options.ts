import { extname } from 'node:path';
import {
  type Logger,
  type NodeWritable,
  OptionError,
  OptionRule,
  type OptionsOf,
  option,
  readOptions,
  Sink,
  type Time,
} from '@drumhead/core';
import { WRITTEN_AAC_RATES } from '../codecs/aac/packet-encoder.js';
import { MPEG_RATES } from '../codecs/mp3/frame-header.js';
import { metadataRules, type Picture, type TagValues, tagValuesRule } from '../codecs/tags/metadata.js';
import { COMPANDINGS, type Companding } from '../dsp/g711.js';
import { CLIPPINGS, type Clipping } from '../dsp/mix/bus.js';
import { channelsRule, sampleRateRule } from '../dsp/process.js';
import { SAMPLE_FORMATS, type SampleFormat } from '../dsp/sample-format.js';
import { quoted } from '../errors.js';
import { pathRule } from '../io/file-errors.js';
import { levelRule, type Normalization } from '../values/level.js';
import { BITRATE, CHANNELS, SAMPLE_RATE, TRUE_PEAK } from '../values/numbers.js';
import { orText } from '../values/quantity.js';
import { threadsRule } from '../values/threads.js';

/** The kinds of file that can be written. `'ogg'` is Vorbis, `'webm'` is Opus, and `'m4a'`, `'m4b'` and `'mp4'` are AAC. */
export type FileFormat = 'wav' | 'flac' | 'mp3' | 'ogg' | 'opus' | 'm4a' | 'm4b' | 'mp4' | 'aac' | 'webm' | 'raw';

/** How far a render has come. */
export interface RenderProgress {
  /** Before it is written, each clip that removes silence is measured, and to normalize it, so is the mix. */
  readonly pass: 'measuring' | 'writing';
  readonly rendered: Time;
  /** Undefined if an input does not say how long it is. */
  readonly total: Time | undefined;
}

/** Options of {@link render}. Those that a timeline has too override its own. */
export interface RenderOptions {
  /** A path; a stream; or a sink element, such as a `PortAudioSink`, which is sent raw audio. */
  readonly output: string | URL | NodeWritable | Sink;
  /**
   * `true` ends the output stream after the last byte, and destroys it if the render fails once writing has begun. By
   * default the stream is left open.
   */
  readonly end?: boolean | undefined;
  /** `false` writes a file in place, so that a recording is there to be read however it ends. */
  readonly atomic?: boolean | undefined;
  /** By default it goes by the path's extension, and is WAV for a stream or a path with none. */
  readonly format?: FileFormat | undefined;
  /** By default the highest among the clips. */
  readonly sampleRate?: number | undefined;
  /** By default the most among the clips. */
  readonly channels?: number | undefined;
  /** By default the widest among the lossless clips, or 16 bits if there are none. */
  readonly sampleFormat?: SampleFormat | Companding | undefined;
  /** For MP3, Vorbis, Opus and AAC. */
  readonly bitrateKbps?: number | undefined;
  /** `false` leaves out the video of a clip, which is otherwise copied into `'mp4'` and `'webm'`. */
  readonly video?: boolean | undefined;
  readonly combine?: 'sum' | 'average' | undefined;
  readonly clipping?: Clipping | undefined;
  readonly normalize?: Normalization | undefined;
  /** The ceiling for true peaks when normalizing to a loudness, from -20 to 0. By default -1. */
  readonly truePeakDb?: number | undefined;
  readonly dither?: boolean | undefined;
  /** They replace tags of the same name, from the timeline or a lone file. An empty value removes one. */
  readonly tags?: TagValues | undefined;
  /** Cover art and other images. They replace those of a lone file, and an empty list removes them. */
  readonly pictures?: readonly Picture[] | undefined;
  /**
   * How many threads may decode, stretch and resample long clips, and how many may encode MP3 and Opus, this one
   * included. It makes no difference to the result. By default one for each core, up to 8, if the job is long enough to
   * repay them.
   */
  readonly threads?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly logger?: Logger | undefined;
  /** Is called for each buffer of the mix. */
  readonly onProgress?: ((progress: RenderProgress) => void) | undefined;
}

const FORMATS: Record<FileFormat, readonly string[]> = {
  wav: ['wav', 'wave', 'bwf', 'rf64'],
  flac: ['flac'],
  mp3: ['mp3'],
  ogg: ['ogg', 'oga'],
  opus: ['opus'],
  m4a: ['m4a'],
  m4b: ['m4b'],
  mp4: ['mp4'],
  aac: ['aac', 'adts'],
  webm: ['webm'],
  raw: ['raw', 'pcm'],
};
const FORMAT_NAMES = Object.keys(FORMATS) as FileFormat[];

export const isLossy = (format: FileFormat): boolean => format !== 'wav' && format !== 'flac' && format !== 'raw';

const OPUS_RATES = [8000, 12_000, 16_000, 24_000, 48_000];
/** For the formats that do not have every rate. */
const RATES: Partial<Record<FileFormat, readonly number[]>> = {
  mp3: MPEG_RATES,
  opus: OPUS_RATES,
  m4a: WRITTEN_AAC_RATES,
  m4b: WRITTEN_AAC_RATES,
  mp4: WRITTEN_AAC_RATES,
  aac: WRITTEN_AAC_RATES,
  webm: OPUS_RATES,
};

type Output = string | NodeWritable | Sink;

const outputRule = new OptionRule<Output>((value, label) =>
  value instanceof Sink || (value instanceof Object && 'write' in value)
    ? (value as Output)
    : pathRule.check(value, label),
);

const passed = <Value>() => option.custom<Value>('an object', (value) => value instanceof Object).optional();
const renderRules = {
  output: outputRule,
  atomic: option.boolean().default(true),
  end: option.boolean().default(false),
  format: option.oneOf(FORMAT_NAMES).optional(),
  sampleRate: orText(SAMPLE_RATE, sampleRateRule).optional(),
  channels: orText(CHANNELS, channelsRule).optional(),
  sampleFormat: option.oneOf([...SAMPLE_FORMATS, ...COMPANDINGS]).optional(),
  bitrateKbps: orText(BITRATE, option.number({ min: 1 })).optional(),
  video: option.boolean().default(true),
  combine: option.oneOf(['sum', 'average']).optional(),
  clipping: option.oneOf(CLIPPINGS).optional(),
  normalize: levelRule.optional(),
  truePeakDb: orText(TRUE_PEAK, option.number({ min: TRUE_PEAK.min, max: TRUE_PEAK.max })).optional(),
  dither: option.boolean().default(false),
  tags: tagValuesRule.optional(),
  pictures: metadataRules.pictures.optional(),
  threads: threadsRule.optional(),
  signal: passed<AbortSignal>(),
  logger: passed<Logger>(),
  onProgress: option.callback<(progress: RenderProgress) => void>().optional(),
};

export type RenderSettings = OptionsOf<typeof renderRules> & { readonly format: FileFormat };

const invalid = (problem: string, fix: string) => new OptionError('INVALID_OPTION', { problem, fix });

function formatOf(output: Output): FileFormat {
  if (output instanceof Sink) return 'raw';
  const extension = typeof output === 'string' ? extname(output).slice(1).toLowerCase() : '';
  const format = extension === '' ? 'wav' : FORMAT_NAMES.find((name) => FORMATS[name].includes(extension));
  if (format) return format;
  throw invalid(
    /^(aif[fc]?|m4v|mov|weba|mk[av]|ts|wma|caf|au|amr)$/.test(extension)
      ? `Drumhead cannot write .${extension} files.`
      : `Cannot tell what to write from the name ${quoted(String(output))}.`,
    `End the name in .${FORMAT_NAMES.join(', .')}, or state the format.`,
  );
}

export function readRenderOptions(options: unknown): RenderSettings {
  const read = readOptions('render', options, renderRules);
  const { output, format = formatOf(output), sampleFormat, sampleRate, channels, bitrateKbps } = read;
  const holds = { wav: /^(u8|s..le|f..le|.*law)$/, flac: /^(s8|u8|s16le|s24le)$/, raw: /./ }[format as string];
  if (sampleFormat && !holds?.test(sampleFormat)) {
    throw invalid(
      `${format} cannot hold ${sampleFormat} samples.`,
      holds ? 'Choose another sample format, or write raw.' : 'It has no sample format; leave that out.',
    );
  }
  if (bitrateKbps && !isLossy(format))
    throw invalid(
      `${format} has no bit rate to choose.`,
      'Leave it out, or write a lossy format, such as mp3, m4a or opus.',
    );
  if (channels && channels > 2 && isLossy(format))
    throw invalid(`Drumhead writes ${format} with 1 or 2 channels, not ${channels}.`, 'Write wav or flac.');
  if (read.truePeakDb !== undefined && !(read.normalize && 'loudnessLufs' in read.normalize))
    throw invalid(
      'A ceiling for true peaks applies only when normalizing to a loudness.',
      'Normalize to a loudness, such as -16LUFS, or leave the ceiling out.',
    );
  const rates = RATES[format];
  if (sampleRate && rates && !rates.includes(sampleRate))
    throw invalid(`${format} has no rate of ${sampleRate} Hz.`, `Its rates are ${rates.join(', ')}.`);
  return { ...read, format };
}

export function checkClipping({ format, sampleFormat }: RenderSettings, clipping: Clipping | undefined): void {
  if (clipping === 'none' && (format === 'flac' || (sampleFormat && !sampleFormat.startsWith('f')))) {
    throw invalid(
      "Clipping 'none' needs float samples.",
      'Write wav with a float sample format, or choose another clipping.',
    );
  }
}
