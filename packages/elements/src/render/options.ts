import { extname } from 'node:path';
import {
  type Logger,
  type NodeWritable,
  OptionError,
  OptionRule,
  type OptionsOf,
  option,
  readOptions,
  type Time,
} from '@drumhead/core';
import { type HeaderlessFormat, headerlessRule } from '../codecs/headerless.js';
import { MPEG_RATES } from '../codecs/mp3/frame-header.js';
import { COMPANDINGS, type Companding } from '../dsp/g711.js';
import { CLIPPINGS, type Clipping } from '../dsp/mix/bus.js';
import { channelsRule, sampleRateRule } from '../dsp/process.js';
import { SAMPLE_FORMATS, type SampleFormat } from '../dsp/sample-format.js';
import { type Pace, paceRules } from '../dsp/stretch/settings.js';
import { quoted } from '../errors.js';
import { pathRule } from '../io/file-errors.js';
import { inputRules } from '../mix/options.js';

/** One file of a render, and what to do with it. */
export interface Clip extends Pace {
  /** A path, or a stream of the file's bytes. */
  readonly file: string | URL | AsyncIterable<Uint8Array>;
  /** The format of a file that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
  /** When it starts. */
  readonly at?: Time | undefined;
  readonly gainDb?: number | undefined;
  readonly pan?: number | undefined;
  /** Stretches it with `SpeechStretch` instead of `Wsola`. */
  readonly speech?: boolean | undefined;
}

/** The kinds of file that can be written. `'ogg'` is Vorbis. */
export type FileFormat = 'wav' | 'flac' | 'mp3' | 'ogg' | 'opus' | 'raw';

/** How far a render has come. */
export interface RenderProgress {
  readonly rendered: Time;
  /** Undefined if an input does not say how long it is. */
  readonly total: Time | undefined;
}

/** Options of {@link render}. */
export interface RenderOptions {
  /** A path, or a stream, which is left open. */
  readonly output: string | URL | NodeWritable;
  /** By default it goes by the path's extension, and is WAV for a stream or a path with none. */
  readonly format?: FileFormat | undefined;
  /** By default the highest among the clips. */
  readonly sampleRate?: number | undefined;
  /** By default the most among the clips. */
  readonly channels?: number | undefined;
  /** By default the widest among the lossless clips, or 16 bits if there are none. */
  readonly sampleFormat?: SampleFormat | Companding | undefined;
  /** For MP3, Vorbis and Opus. */
  readonly bitrateKbps?: number | undefined;
  /** By default `'limit'` for several clips. A single clip is not limited: integers are clamped, and floats kept. */
  readonly clipping?: Clipping | undefined;
  readonly dither?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly logger?: Logger | undefined;
  readonly onProgress?: ((progress: RenderProgress) => void) | undefined;
}

const FORMATS: Record<FileFormat, readonly string[]> = {
  wav: ['wav', 'wave', 'bwf', 'rf64'],
  flac: ['flac'],
  mp3: ['mp3'],
  ogg: ['ogg', 'oga'],
  opus: ['opus'],
  raw: ['raw', 'pcm'],
};
const FORMAT_NAMES = Object.keys(FORMATS) as FileFormat[];

export const isLossy = (format: FileFormat): boolean => format === 'mp3' || format === 'ogg' || format === 'opus';

const pathOr = <Stream>(method: PropertyKey) =>
  new OptionRule<string | Stream>((value, label) =>
    typeof value === 'object' && value && method in value ? (value as Stream) : pathRule.check(value, label),
  );

const clipRules = {
  file: pathOr<AsyncIterable<Uint8Array>>(Symbol.asyncIterator),
  raw: headerlessRule,
  at: inputRules.offset,
  gainDb: inputRules.gainDb,
  pan: inputRules.pan,
  speech: option.boolean().default(false),
  ...paceRules,
};

const passed = <Value>() => option.custom<Value>('an object', (value) => value instanceof Object).optional();
const renderRules = {
  output: pathOr<NodeWritable>('write'),
  format: option.oneOf(FORMAT_NAMES).optional(),
  sampleRate: sampleRateRule.optional(),
  channels: channelsRule.optional(),
  sampleFormat: option.oneOf([...SAMPLE_FORMATS, ...COMPANDINGS]).optional(),
  bitrateKbps: option.number({ min: 1 }).optional(),
  clipping: option.oneOf(CLIPPINGS).optional(),
  dither: option.boolean().default(false),
  signal: passed<AbortSignal>(),
  logger: passed<Logger>(),
  onProgress: option.callback<(progress: RenderProgress) => void>().optional(),
};

export type ClipSettings = OptionsOf<typeof clipRules>;
export type RenderSettings = OptionsOf<typeof renderRules> & { readonly format: FileFormat };

const invalid = (problem: string, fix: string) => new OptionError('INVALID_OPTION', { problem, fix });

export function readClips(clips: unknown): ClipSettings[] {
  const list = option
    .custom<Clip[]>('a list of at least one clip', (value) => Array.isArray(value) && value.length > 0)
    .check(clips, 'render: clips');
  return list.map((clip, index) =>
    readOptions(typeof clip?.file === 'string' ? quoted(clip.file) : `clips[${index}]`, clip, clipRules),
  );
}

function formatOf(output: string | NodeWritable): FileFormat {
  const extension = typeof output === 'string' ? extname(output).slice(1).toLowerCase() : '';
  const format = extension === '' ? 'wav' : FORMAT_NAMES.find((name) => FORMATS[name].includes(extension));
  if (format) return format;
  throw invalid(
    `Cannot tell what to write from the name ${quoted(String(output))}.`,
    `End it in .${FORMAT_NAMES.join(', .')}, or state the format.`,
  );
}

export function readRenderOptions(options: unknown): RenderSettings {
  const read = readOptions('render', options, renderRules);
  const { output, format = formatOf(output), sampleFormat, sampleRate, channels, bitrateKbps, clipping } = read;
  const holds = { wav: /^(u8|s..le|f..le|.*law)$/, flac: /^(s8|u8|s16le|s24le)$/, raw: /./ }[format as string];
  if (sampleFormat && !holds?.test(sampleFormat)) {
    throw invalid(
      `${format} cannot hold ${sampleFormat} samples.`,
      holds ? 'Choose another sample format, or write raw.' : 'It has no sample format; leave that out.',
    );
  }
  if (bitrateKbps && !isLossy(format))
    throw invalid(`${format} has no bit rate to choose.`, 'Leave it out, or write mp3, ogg or opus.');
  if (channels && channels > 2 && isLossy(format))
    throw invalid(`Drumhead writes ${format} with 1 or 2 channels, not ${channels}.`, 'Write wav or flac.');
  const rates: readonly number[] | undefined =
    format === 'mp3' ? MPEG_RATES : format === 'opus' ? [8000, 12_000, 16_000, 24_000, 48_000] : undefined;
  if (sampleRate && rates && !rates.includes(sampleRate))
    throw invalid(`${format} has no rate of ${sampleRate} Hz.`, `Its rates are ${rates.join(', ')}.`);
  if (clipping === 'none' && (format === 'flac' || (sampleFormat && !sampleFormat.startsWith('f')))) {
    throw invalid(
      "Clipping 'none' needs float samples.",
      'Write wav with a float sample format, or choose another clipping.',
    );
  }
  return { ...read, format };
}
