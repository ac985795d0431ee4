import type { FileClip, RenderOptions } from '@drumhead/elements';
import { type Command, Option } from 'commander';
import { tag, withTag } from './tag-flag.js';
import { channels, choice, headerless, oneOf, type Parse, rate, sampleFormat, time, value, whole } from './values.js';

/** A flag, and the option of the library that it sets. Without a `parse`, it sets it to true. */
export interface Flag<Target> {
  readonly spelling: string;
  readonly key: keyof Target & string;
  readonly help: string;
  readonly parse?: Parse<unknown>;
  /** What to say if its option already has another value, where the usual words would not fit. */
  readonly clash?: string;
  /** For a flag that may be repeated: joins its value to that of the earlier ones. */
  gather?(earlier: unknown, value: unknown): unknown;
}

export const RAW_FLAG: Flag<FileClip> = {
  spelling: '--raw <format:rate:channels>',
  key: 'raw',
  help: 'the file has no header, and holds this: s16:48000:2, mulaw:8000:1',
  parse: headerless,
};

export const KEEP_GAPS_FLAG: Flag<FileClip> = {
  spelling: '--keep-gaps',
  key: 'keepGaps',
  help: 'keep as silence the pauses that a recording has only in its timestamps',
};

export const SOUND_TRACK_FLAG: Flag<FileClip> = {
  spelling: '--track <n>',
  key: 'track',
  help: "which of the file's sound tracks to read, counting from 1",
  parse: whole(1, 9999),
};

export const SILENCE_FLAG: Flag<FileClip> = {
  spelling: '--silence <db>',
  key: 'silenceDb',
  help: 'the level under which it is silence (default: chosen to suit the file, -70 to -40)',
  parse: value('silenceThreshold'),
};

const METHOD_CLASH = 'contradicts an earlier --method or --speech for the same file. Give only one';

export const TRACK_FLAGS: readonly Flag<FileClip>[] = [
  { spelling: '--tempo <x>', key: 'tempo', help: 'change the pace alone, 0.1 to 10', parse: value('pace') },
  { spelling: '--pitch <semitones>', key: 'pitch', help: 'change the pitch alone, -24 to 24', parse: value('pitch') },
  {
    spelling: '--speed <x>',
    key: 'speed',
    help: 'change both, as a tape does, 0.1 to 10',
    parse: value('pace'),
  },
  {
    spelling: '--method <name>',
    key: 'method',
    help: 'how to stretch: general (the default), speech for one voice, or music for clean chords',
    parse: oneOf('general', 'speech', 'music'),
    clash: METHOD_CLASH,
  },
  {
    spelling: '--speech',
    key: 'method',
    help: 'the same as --method speech',
    parse: () => 'speech',
    clash: METHOD_CLASH,
  },
  {
    spelling: '--level <lufs>',
    key: 'level',
    help: 'even it out at a loudness, such as -16',
    parse: value('loudness'),
  },
  { spelling: '--gain <db>', key: 'gainDb', help: 'change the level, -120 to 60', parse: value('gain') },
  { spelling: '--pan <position>', key: 'pan', help: '-1 (left) to 1 (right)', parse: value('pan') },
  { spelling: '--at <time>', key: 'at', help: 'start at 2.5, 250ms, 1m30s or 1:02.5', parse: time },
  { spelling: '--from <time>', key: 'from', help: 'leave out what comes before this in the file', parse: time },
  { spelling: '--to <time>', key: 'to', help: 'leave out what comes after this in the file', parse: time },
  { spelling: '--trim-silence', key: 'trimSilence', help: 'remove the silence at its start and its end' },
  { spelling: '--max-pause <time>', key: 'maxPause', help: 'shorten any longer silence to this', parse: time },
  SILENCE_FLAG,
  { spelling: '--duration <time>', key: 'duration', help: 'play it for at most this long', parse: time },
  { spelling: '--loop', key: 'loop', help: 'repeat it for its duration, or until the others have ended' },
  { spelling: '--fade-in <time>', key: 'fadeIn', help: 'come from silence over this long', parse: time },
  { spelling: '--fade-out <time>', key: 'fadeOut', help: 'go to silence over this long', parse: time },
  {
    spelling: '--duck <db>',
    key: 'duckDb',
    help: 'drop by this much while files without --duck sound',
    parse: value('ducking'),
  },
  KEEP_GAPS_FLAG,
  SOUND_TRACK_FLAG,
  RAW_FLAG,
];

const OUTPUT_FLAGS: readonly Flag<RenderOptions>[] = [
  {
    spelling: '--format <name>',
    key: 'format',
    help: 'wav, flac, mp3, ogg, opus, m4a, m4b, mp4, aac, webm or raw (default: by the extension)',
    parse: oneOf('wav', 'flac', 'mp3', 'ogg', 'opus', 'm4a', 'm4b', 'mp4', 'aac', 'webm', 'raw'),
  },
  { spelling: '--rate <hz>', key: 'sampleRate', help: 'the sample rate (default: the highest input)', parse: rate },
  {
    spelling: '--channels <n>',
    key: 'channels',
    help: 'how many channels (default: the most in an input)',
    parse: channels,
  },
  {
    spelling: '--sample-format <name>',
    key: 'sampleFormat',
    help: 'u8, s16, s24, s32, f32, f64, mulaw or alaw (default: the widest lossless input, or s16)',
    parse: sampleFormat,
  },
  {
    spelling: '--bits <n>',
    key: 'sampleFormat',
    help: '16, 24 or 32: the same as s16, s24 or s32',
    parse: choice({ 16: 's16le', 24: 's24le', 32: 's32le' }),
  },
  { spelling: '--bitrate <kbps>', key: 'bitrateKbps', help: 'for the lossy formats', parse: value('bitrate') },
  {
    spelling: '--no-video',
    key: 'video',
    help: 'leave out the video, which mp4 and webm otherwise copy',
    parse: () => false,
  },
  {
    spelling: '--normalize <target>',
    key: 'normalize',
    help: 'bring the whole to a peak (-1dB) or a loudness (-16LUFS)',
    parse: value('level'),
  },
  {
    spelling: '--true-peak <db>',
    key: 'truePeakDb',
    help: 'the ceiling for true peaks when normalizing to a loudness (default: -1)',
    parse: value('truePeak'),
  },
  {
    spelling: '--tag <key=value>',
    key: 'tags',
    help: 'set a tag, such as title=Dawn; repeat it for several values, or give no value to remove one',
    parse: tag,
    gather: withTag,
  },
  { spelling: '--attenuate', key: 'combine', help: 'divide the mix by the number of tracks', parse: () => 'average' },
  { spelling: '--dither', key: 'dither', help: 'add faint noise where samples are rounded' },
  {
    spelling: '--clipping <mode>',
    key: 'clipping',
    help: 'where the sum is too loud: limit, clamp, scale, compress or none (default: limit, for several files)',
    parse: oneOf('limit', 'clamp', 'scale', 'compress', 'none'),
  },
  {
    spelling: '--threads <n>',
    key: 'threads',
    help: 'how many to use (default: one for each core, if the job is long)',
    parse: whole(1, 1024),
  },
];

/** The flag for commander, which calls `set` with each value that it is given. */
export function optionFor<Target>({ spelling, help, parse }: Flag<Target>, set: (value: unknown) => void): Option {
  return new Option(spelling, help).argParser((text) => set(parse ? parse(text) : true));
}

/** Adds flags, each of which sets an option on whatever `targetOf` gives at that moment. */
export function addFlags<Target>(
  command: Command,
  heading: string,
  flags: readonly Flag<Target>[],
  targetOf: (flag: string) => Record<string, unknown>,
  twice: string,
): void {
  command.optionsGroup(heading);
  for (const flag of flags) {
    const [long] = flag.spelling.split(' ');
    const set = (value: unknown) => {
      const target = targetOf(long);
      if (!flag.gather && flag.key in target && target[flag.key] !== value)
        command.error(`error: ${long} ${flag.clash ?? twice}.`);
      target[flag.key] = flag.gather ? flag.gather(target[flag.key], value) : value;
    };
    command.addOption(optionFor(flag, set));
  }
}

/** Adds all the output flags, or those for some options. The result is filled as they are parsed. */
export function addOutputFlags(
  command: Command,
  keys?: readonly (keyof RenderOptions)[],
): Omit<RenderOptions, 'output'> {
  const options = {};
  const flags = OUTPUT_FLAGS.filter(({ key }) => keys?.includes(key) ?? true);
  addFlags(command, 'Output options:', flags, () => options, 'contradicts an earlier flag');
  return options;
}
