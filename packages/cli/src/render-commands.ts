import { type RenderProgress, render, type Timeline } from '@drumhead/elements';
import { Command } from 'commander';
import { addOutputFlags } from './flags.js';
import { interruptibly } from './signals.js';
import type { Terminal } from './terminal.js';
import { addTrackFlags, addTracks, timelineOf } from './tracks.js';
import { path } from './values.js';

const MIX_EXAMPLES = `
Track options apply to the file before them. "-" is standard input or output.

Examples:
  drumhead mix voice.wav music.mp3 -o episode.wav
  drumhead mix -i voice.wav --tempo 1.25 --speech -i music.mp3 --gain -12 --at 2s -o episode.mp3
  drumhead mix voice.wav --at 3 bed.mp3 --loop --duck 12 --fade-out 3 --normalize -16LUFS -o show.mp3
  drumhead mix host.m4a --level -16 guest.webm --level -16 -o talk.mp3
  drumhead mix host.wav --pan -0.4 guest.wav --pan 0.4 --channels 2 -o talk.flac`;

const CONVERT_EXAMPLES = `
It changes nothing that it is not asked to change. "-" is standard input or output.

Examples:
  drumhead convert talk.flac -o talk.mp3 --bitrate 128
  drumhead convert lecture.mp3 -o quick.wav --tempo 1.8 --speech
  drumhead convert talk.wav --trim-silence --max-pause 0.8s -o tight.wav
  drumhead convert talk.mp4 --normalize -16LUFS -o louder.mp4
  drumhead convert song.wav -o phone.wav --rate 8000 --channels 1 --sample-format mulaw
  drumhead convert call.ul --raw mulaw:8000:1 -o - | some-player`;

const RENDER_EXAMPLES = `
A timeline is JSON such as { "version": 1, "clips": [{ "file": "voice.wav", "at": "2s" }] }.
Its paths are relative to it, and output options override what it says.

Examples:
  drumhead render episode.json -o episode.mp3 --normalize -16LUFS
  drumhead render beat.json -o beat.wav --rate 48000 --bits 24`;

export function requireOutput(command: Command): Command {
  return command.requiredOption('-o, --output <file>', 'the file to write', (file, earlier) =>
    earlier ? command.error('error: there can be only one output.') : path(file),
  );
}

export function outputOf(command: Command): string | NodeJS.WriteStream {
  const { output } = command.opts<{ output: string }>();
  if (output !== '-') return output;
  return process.stdout.isTTY
    ? command.error('error: the output is a terminal. Redirect it, or name a file.')
    : process.stdout;
}

/** Gives a command the output options, and has it render a timeline. */
function rendering(command: Command, terminal: Terminal, timeline: () => Timeline | string): Command {
  const options = addOutputFlags(command);
  const reporting = { logger: terminal, onProgress: (progress: RenderProgress) => terminal.progress(progress) };
  const work = (signal: AbortSignal) =>
    render(timeline(), { ...options, ...reporting, signal, output: outputOf(command) });
  return command.action(() => interruptibly((signal) => work(signal).finally(() => terminal.clear())));
}

export function renderCommand(terminal: Terminal): Command {
  const command = requireOutput(new Command('render'));
  return rendering(command, terminal, () => command.args[0])
    .summary('render a timeline')
    .description('Renders a timeline: a JSON file that says which clips play when, and how.')
    .usage('TIMELINE.json -o OUT [output options]')
    .argument('<timeline>', 'the timeline to read')
    .addHelpText('after', RENDER_EXAMPLES);
}

export function mixCommand(terminal: Terminal): Command {
  const command = requireOutput(new Command('mix'));
  const tracks = addTracks(command, terminal);
  return rendering(command, terminal, () => timelineOf(command, tracks))
    .summary('mix several files into one')
    .description('Mixes files of any format, rate and number of channels into one.')
    .usage('(FILE | -i FILE) [track options]... -o OUT [output options]')
    .addHelpText('after', MIX_EXAMPLES);
}

export function convertCommand(terminal: Terminal): Command {
  const command = requireOutput(new Command('convert'));
  const settings: Record<string, unknown> = {};
  addTrackFlags(command, () => settings);
  return rendering(command, terminal, () => timelineOf(command, [{ ...settings, file: command.args[0] }]))
    .summary('change the format, pace or pitch of a file')
    .description('Converts one file, and keeps its tags, cover art and chapters.')
    .usage('FILE -o OUT [track options] [output options]')
    .argument('<file>', 'the file to read')
    .addHelpText('after', CONVERT_EXAMPLES);
}
