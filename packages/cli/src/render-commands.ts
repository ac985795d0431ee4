import type { Time } from '@drumhead/core';
import { type RenderProgress, render, type Timeline } from '@drumhead/elements';
import { Command } from 'commander';
import { type Flag, OUTPUT_FLAGS, optionFor, TRACK_FLAGS } from './flags.js';
import { interruptibly } from './signals.js';
import { printable, type Terminal } from './terminal.js';
import { path } from './values.js';

type Track = { file: string; from?: Time; to?: Time } & Record<string, unknown>;

const MIX_EXAMPLES = `
Track options apply to the file before them. "-" is standard input or output.

Examples:
  drumhead mix voice.wav music.mp3 -o episode.wav
  drumhead mix -i voice.wav --tempo 1.25 --speech -i music.mp3 --gain -12 --at 2s -o episode.mp3
  drumhead mix voice.wav --at 3 bed.mp3 --loop --duck 12 --fade-out 3 --normalize -16LUFS -o show.mp3
  drumhead mix host.wav --pan -0.4 guest.wav --pan 0.4 --channels 2 -o talk.flac`;

const CONVERT_EXAMPLES = `
It changes nothing that it is not asked to change. "-" is standard input or output.

Examples:
  drumhead convert talk.flac -o talk.mp3 --bitrate 128
  drumhead convert lecture.mp3 -o quick.wav --tempo 1.8 --speech
  drumhead convert song.wav -o phone.wav --rate 8000 --channels 1 --sample-format mulaw
  drumhead convert call.ul --raw mulaw:8000:1 -o - | some-player`;

const RENDER_EXAMPLES = `
A timeline is JSON such as { "version": 1, "clips": [{ "file": "voice.wav", "at": "2s" }] }.
Its paths are relative to it, and output options override what it says.

Examples:
  drumhead render episode.json -o episode.mp3 --normalize -16LUFS
  drumhead render beat.json -o beat.wav --rate 48000 --bits 24`;

/** Adds flags, each of which sets an option on whatever `targetOf` gives at that moment. */
function addFlags<Target>(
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
      if (flag.key in target && target[flag.key] !== value) command.error(`error: ${long} ${twice}.`);
      target[flag.key] = value;
    };
    command.addOption(optionFor(flag, set));
  }
}

/** A command that renders a timeline, with the output options. `addTrackFlags` comes first in its help. */
function renderingCommand(
  name: string,
  terminal: Terminal,
  timelineOf: () => Timeline | string,
  addTrackFlags?: (command: Command) => void,
): Command {
  const command = new Command(name);
  const options: Record<string, unknown> = {};
  command.requiredOption('-o, --output <file>', 'the file to write', (file, earlier) =>
    earlier ? command.error('error: there can be only one output.') : path(file),
  );
  addTrackFlags?.(command);
  addFlags(command, 'Output options:', OUTPUT_FLAGS, () => options, 'contradicts an earlier flag');

  return command.action(async () => {
    const [timeline, { output }] = [timelineOf(), command.opts<{ output: string }>()];
    if (output === '-' && process.stdout.isTTY)
      command.error('error: the output is a terminal. Redirect it, or name a file.');
    const reporting = { logger: terminal, onProgress: (progress: RenderProgress) => terminal.progress(progress) };
    const work = (signal: AbortSignal) =>
      render(timeline, { ...options, ...reporting, signal, output: output === '-' ? process.stdout : output });
    await interruptibly((signal) => work(signal).finally(() => terminal.clear()));
  });
}

/** A command whose flags are a short way to write a timeline. `current` is the track that a flag is for. */
function trackCommand(
  name: string,
  terminal: Terminal,
  tracksOf: () => Track[],
  current: (flag: string) => Record<string, unknown>,
): Command {
  const timelineOf = (): Timeline => {
    const tracks = tracksOf();
    const refuse = (problem: string) => command.error(`error: ${problem}`);
    if (tracks.length === 0) refuse('name at least one file to read.');
    if (tracks.filter(({ file }) => file === '-').length > 1) refuse('standard input can be read only once.');
    if (tracks.every(({ loop, duration }) => loop && duration === undefined))
      refuse('every file loops, so it would never end. Give one a --duration.');
    for (const { file, from = 0n, to } of tracks) {
      if (file === '') refuse('a file name is empty.');
      if (to !== undefined && to <= from) refuse(`--to must be later than --from, for ${printable(file)}.`);
    }
    return { clips: tracks.map((track) => ({ ...track, file: track.file === '-' ? process.stdin : track.file })) };
  };
  const command: Command = renderingCommand(name, terminal, timelineOf, (self) =>
    addFlags(self, 'Track options:', TRACK_FLAGS, current, 'is given twice for one file'),
  );
  return command;
}

export function renderCommand(terminal: Terminal): Command {
  const command: Command = renderingCommand('render', terminal, () => command.args[0]);
  return command
    .summary('render a timeline')
    .description('Renders a timeline: a JSON file that says which clips play when, and how.')
    .usage('TIMELINE.json -o OUT [output options]')
    .argument('<timeline>', 'the timeline to read')
    .addHelpText('after', RENDER_EXAMPLES);
}

export function mixCommand(terminal: Terminal): Command {
  const tracks: Track[] = [];
  const current = (flag: string) =>
    tracks.at(-1) ?? command.error(`error: ${flag} comes before any file. Put it after the file that it is for.`);
  const command: Command = trackCommand('mix', terminal, () => tracks, current);
  return command
    .summary('mix several files into one')
    .description('Mixes files of any format, rate and number of channels into one.')
    .usage('(FILE | -i FILE) [track options]... -o OUT [output options]')
    .optionsGroup('Options:')
    .option('-i, --input <file>', 'a file to mix; the -i may be left out', (file) => tracks.push({ file }))
    .addHelpText('after', MIX_EXAMPLES);
}

export function convertCommand(terminal: Terminal): Command {
  const settings: Record<string, unknown> = {};
  const command: Command = trackCommand(
    'convert',
    terminal,
    () => [{ ...settings, file: command.args[0] }],
    () => settings,
  );
  return command
    .summary('change the format, pace or pitch of a file')
    .description('Converts one file, and keeps its tags.')
    .usage('FILE -o OUT [track options] [output options]')
    .argument('<file>', 'the file to read')
    .addHelpText('after', CONVERT_EXAMPLES);
}

/** Commander gathers plain arguments apart from flags, but here their order matters. So each is made a flag. */
export function withExplicitInputs(mix: Command, args: readonly string[]): string[] {
  const takesValue = (arg: string) =>
    mix.options.some(({ required, short, long }) => required && (arg === short || arg === long));
  const result: string[] = [];
  for (let index = 0, flagsEnded = false; index < args.length; index++) {
    const arg = args[index];
    if (arg === '--' && !flagsEnded) flagsEnded = true;
    else if (flagsEnded || arg === '-' || !arg.startsWith('-')) result.push('--input', arg);
    else result.push(arg, ...(takesValue(arg) ? args.slice(++index, index + 1) : []));
  }
  return result;
}
