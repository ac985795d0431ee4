import { stat } from 'node:fs/promises';
import { link, run, StreamSource, Time } from '@drumhead/core';
import {
  type FileClip,
  FileError,
  type FileInfo,
  FileSink,
  type Measurement,
  probe,
  type Silences,
  type TrackInfo,
} from '@drumhead/elements';
import { Command } from 'commander';
import { type Flag, KEEP_GAPS_FLAG, optionFor, RAW_FLAG, SILENCE_FLAG, SOUND_TRACK_FLAG } from './flags.js';
import { clockTime, print, printable, type Terminal } from './terminal.js';

const channelCount = (channels: number) => `${channels} ${channels === 1 ? 'channel' : 'channels'}`;

function asJson(file: string, info: FileInfo): string {
  const { container, codec, lossy, streamFormat, frames, duration, track, tracks, measurement } = info;
  const { tags, chapters, pictures, bext, cues } = info;
  const { sampleFormat, sampleRate, channels, channelMask } = streamFormat;
  const markers = cues.map(({ frame, time, label }) => ({ frame, seconds: Time.asSeconds(time), label }));
  const images = pictures.map(({ bytes, ...picture }) => ({ ...picture, bytes: bytes.length }));
  const format = { sampleFormat, sampleRate, channels, channelMask };
  return JSON.stringify(
    {
      file,
      container,
      codec,
      lossy,
      ...format,
      frames,
      duration: Time.asSeconds(duration),
      track,
      tracks,
      tags,
      chapters: chapters.map(({ title, start, end }) => ({
        title,
        start: Time.asSeconds(start),
        end: Time.asSeconds(end),
      })),
      pictures: images.length > 0 ? images : undefined,
      bext,
      cues: markers,
      ...measurement,
      silenceDb: info.silences?.thresholdDb,
      silences: info.silences?.pauses.map(({ start, end }) => ({
        start: Time.asSeconds(start),
        end: Time.asSeconds(end),
        duration: Time.asSeconds(end - start),
      })),
    },
    null,
    2,
  );
}

function levelRows(measurement: Measurement): string[][] {
  const { peakDb, truePeakDb, rmsDb, loudnessLufs, loudnessRangeLu, frequencyHz } = measurement;
  const level = (value: number, unit: string) => `${value > -Infinity ? value.toFixed(2) : '-inf'} ${unit}`;
  return [
    ['peak', level(peakDb, 'dB')],
    ['true peak', level(truePeakDb, 'dBTP')],
    ['rms', level(rmsDb, 'dB')],
    ['loudness', level(loudnessLufs, 'LUFS')],
    ['range', level(loudnessRangeLu, 'LU')],
    ['frequency', `${frequencyHz.toFixed(1)} Hz, by zero crossings`],
  ];
}

function silenceRows({ thresholdDb, pauses }: Silences): string[][] {
  return [
    ['silences', `${pauses.length} under ${thresholdDb} dB`],
    ...pauses.map(({ start, end }) => [
      'silence',
      `${clockTime(start, 3)} to ${clockTime(end, 3)} (${Time.asSeconds(end - start).toFixed(2)} s)`,
    ]),
  ];
}

function trackRow({ track, codec, readable, sampleRate, channels, language, title }: TrackInfo, isRead: boolean) {
  const facts = [codec, sampleRate && `${sampleRate} Hz`, channels && channelCount(channels), language, title];
  const remark = isRead ? ' (shown above)' : readable ? '' : ' (cannot be read)';
  return [`track ${track}`, facts.filter(Boolean).join(', ') + remark];
}

/** Like any output, it replaces an earlier file only once it is whole, and never its own input. */
async function savePicture(svg: string, path: string, input: string): Promise<void> {
  const [target, source] = await Promise.all([path, input].map((each) => stat(each).catch(() => undefined)));
  if (target && target.ino === source?.ino && target.dev === source.dev) {
    throw new FileError('OUTPUT_IS_INPUT', {
      problem: 'The waveform would replace the audio file.',
      fix: 'Write to another file.',
    });
  }
  await run(link(new StreamSource({ stream: [svg] })).to(new FileSink({ path })));
}

function asText(file: string, info: FileInfo): string {
  const { container, codec, streamFormat, frames, duration, track, tracks, measurement } = info;
  const { tags, chapters, pictures, bext, cues } = info;
  const { sampleFormat, sampleRate, channels } = streamFormat;
  const rows = [
    ['file', file],
    ['container', container],
    ['codec', codec],
    ['format', `${sampleFormat}, ${sampleRate} Hz, ${channelCount(channels)}`],
    ['frames', frames],
    ['duration', clockTime(duration, 3)],
    ...(tracks.length > 1 ? tracks.map((each) => trackRow(each, each.track === track)) : []),
    ...(measurement ? levelRows(measurement) : []),
    ...Object.entries(tags).map(([name, text]) => [`tag ${name}`, text]),
    ...pictures.map(({ mimeType, bytes }) => ['picture', `${mimeType}, ${bytes.length} bytes`]),
    // A WAV file's chapters are its cues, which have rows of their own.
    ...(cues.length > 0 ? [] : chapters).map(({ title, start }) => [
      'chapter',
      `${clockTime(start, 3)} ${title}`.trim(),
    ]),
    ...Object.entries(bext ?? {}).flatMap(([name, value]) => (value ? [[`bext ${name}`, value]] : [])),
    ...cues.map(({ time, label }) => ['cue', `${clockTime(time, 3)} ${label ?? ''}`.trim()]),
    ...(info.silences ? silenceRows(info.silences) : []),
  ].map((row) => row.map((cell) => printable(String(cell))));
  const width = Math.min(
    rows.reduce((widest, [name]) => Math.max(widest, name.length), 0),
    30,
  );
  return rows.map(([name, value]) => `${name.padEnd(width)}  ${value}`).join('\n');
}

interface InfoFlags {
  readonly json?: boolean;
  readonly measure?: boolean;
  readonly silences?: boolean;
  readonly waveform?: string;
  readonly keepGaps?: boolean;
}

export function infoCommand(terminal: Terminal): Command {
  const options: Record<string, unknown> = {};
  const setting = (flag: Flag<FileClip>) => optionFor(flag, (value) => Object.assign(options, { [flag.key]: value }));
  return new Command('info')
    .summary('describe a file')
    .description("Shows a file's container, codec, format, length, tags and chapters.")
    .argument('<file>', 'the file to describe, or - for standard input')
    .option('--json', 'print JSON, with times in seconds')
    .option('--measure', 'also measure the peak, true peak, RMS, loudness, its range, and frequency')
    .option('--silences', 'also list the pauses of a quarter of a second or more')
    .addOption(setting(SILENCE_FLAG).implies({ silences: true }))
    .option('--waveform <file.svg>', 'draw the waveform')
    .option(KEEP_GAPS_FLAG.spelling, KEEP_GAPS_FLAG.help)
    .addOption(setting(RAW_FLAG))
    .addOption(setting(SOUND_TRACK_FLAG))
    .addHelpText(
      'after',
      '\nExamples:\n  drumhead info talk.mp3\n  drumhead info talk.wav --measure --json\n  drumhead info talk.wav --silences\n  drumhead info talk.wav --waveform talk.svg',
    )
    .action(async (file: string, { json, measure, silences, waveform, keepGaps }: InfoFlags) => {
      const info = await probe(file === '-' ? process.stdin : file, {
        ...options,
        keepGaps,
        measure,
        silences,
        waveform: waveform !== undefined,
      });
      if (waveform !== undefined) await savePicture(info.waveform ?? '', waveform, file);
      for (const { message } of info.warnings) terminal.warn(message);
      await print((json ? asJson : asText)(file, info));
    });
}
