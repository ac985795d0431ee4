import { Time } from '@drumhead/core';
import { type FileInfo, type HeaderlessFormat, probe } from '@drumhead/elements';
import { Command } from 'commander';
import { optionFor, RAW_FLAG } from './flags.js';
import { clockTime, printable, type Terminal } from './terminal.js';

function asJson(
  file: string,
  { container, codec, lossy, streamFormat, frames, duration, tags, bext, cues }: FileInfo,
): string {
  const { sampleFormat, sampleRate, channels, channelMask } = streamFormat;
  const markers = cues.map(({ frame, time, label }) => ({ frame, seconds: Time.asSeconds(time), label }));
  const format = { sampleFormat, sampleRate, channels, channelMask };
  return JSON.stringify(
    { file, container, codec, lossy, ...format, frames, duration: Time.asSeconds(duration), tags, bext, cues: markers },
    null,
    2,
  );
}

function asText(
  file: string,
  { container, codec, streamFormat, frames, duration, tags, bext, cues }: FileInfo,
): string {
  const { sampleFormat, sampleRate, channels } = streamFormat;
  const rows = [
    ['file', file],
    ['container', container],
    ['codec', codec],
    ['format', `${sampleFormat}, ${sampleRate} Hz, ${channels} ${channels === 1 ? 'channel' : 'channels'}`],
    ['frames', frames],
    ['duration', clockTime(duration, 3)],
    ...Object.entries(tags).map(([name, text]) => [`tag ${name}`, text]),
    ...Object.entries(bext ?? {}).flatMap(([name, value]) => (value ? [[`bext ${name}`, value]] : [])),
    ...cues.map(({ time, label }) => ['cue', `${clockTime(time, 3)} ${label ?? ''}`.trim()]),
  ].map((row) => row.map((cell) => printable(String(cell))));
  const width = Math.min(
    rows.reduce((widest, [name]) => Math.max(widest, name.length), 0),
    30,
  );
  return rows.map(([name, value]) => `${name.padEnd(width)}  ${value}`).join('\n');
}

export function infoCommand(terminal: Terminal): Command {
  let raw: HeaderlessFormat | undefined;
  const setRaw = (value: unknown) => {
    raw = value as HeaderlessFormat;
  };
  return new Command('info')
    .summary('describe a file')
    .description("Shows a file's container, codec, format, length and tags.")
    .argument('<file>', 'the file to describe, or - for standard input')
    .option('--json', 'print JSON, with times in seconds')
    .addOption(optionFor(RAW_FLAG, setRaw))
    .addHelpText('after', '\nExamples:\n  drumhead info talk.mp3\n  drumhead info talk.wav --json')
    .action(async (file: string, { json }: { json?: boolean }) => {
      const info = await probe(file === '-' ? process.stdin : file, { raw });
      for (const { message } of info.warnings) terminal.warn(message);
      process.stdout.write(`${(json ? asJson : asText)(file, info)}\n`);
    });
}
