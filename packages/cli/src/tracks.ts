// Files and their flags are a short way to write a timeline.

import type { Time } from '@drumhead/core';
import type { Timeline } from '@drumhead/elements';
import type { Command } from 'commander';
import { addFlags, TRACK_FLAGS } from './flags.js';
import { printable, type Terminal } from './terminal.js';

export type Track = { file: string; from?: Time; to?: Time } & Record<string, unknown>;

export function addTrackFlags(command: Command, trackOf: (flag: string) => Record<string, unknown>): void {
  addFlags(command, 'Track options:', TRACK_FLAGS, trackOf, 'is given twice for one file');
}

/** Lets a command take any number of files, each followed by its flags. The list is filled as they are parsed. */
export function addTracks(command: Command, terminal: Terminal): Track[] {
  const tracks: Track[] = [];
  let followsOutput = false;
  command.on('option:output', () => {
    followsOutput = true;
  });
  command.option('-i, --input <file>', 'a file to mix; the -i may be left out', (file) => {
    followsOutput = false;
    return tracks.push({ file });
  });
  addTrackFlags(command, (flag) => {
    const track =
      tracks.at(-1) ?? command.error(`error: ${flag} comes before any file. Put it after the file that it is for.`);
    if (followsOutput && tracks.length > 1)
      terminal.warn(`${flag} applies to ${printable(track.file)} alone, not to the output.`);
    return track;
  });
  return tracks;
}

export function timelineOf(command: Command, tracks: readonly Track[]): Timeline {
  const refuse = (problem: string) => command.error(`error: ${problem}`);
  if (tracks.length === 0) refuse('name at least one file to read.');
  if (tracks.filter(({ file }) => file === '-').length > 1) refuse('standard input can be read only once.');
  if (tracks.every(({ loop, duration }) => loop && duration === undefined))
    refuse('every file loops, so it would never end. Give one a --duration.');
  for (const { file, from = 0n, to, silenceDb, trimSilence, maxPause } of tracks) {
    if (file === '') refuse('a file name is empty.');
    if (to !== undefined && to <= from) refuse(`--to must be later than --from, for ${printable(file)}.`);
    if (silenceDb !== undefined && !trimSilence && maxPause === undefined)
      refuse(`--silence only sets a threshold. Add --trim-silence or --max-pause, for ${printable(file)}.`);
  }
  return { clips: tracks.map((track) => ({ ...track, file: track.file === '-' ? process.stdin : track.file })) };
}

/** Commander gathers plain arguments apart from flags, but here their order matters. So each is made a flag. */
export function withExplicitInputs(command: Command, args: readonly string[]): string[] {
  const takesValue = (arg: string) =>
    command.options.some(({ required, short, long }) => required && (arg === short || arg === long));
  const result: string[] = [];
  for (let index = 0, flagsEnded = false; index < args.length; index++) {
    const arg = args[index];
    if (arg === '--' && !flagsEnded) flagsEnded = true;
    else if (flagsEnded || arg === '-' || !arg.startsWith('-')) result.push('--input', arg);
    else result.push(arg, ...(takesValue(arg) ? args.slice(++index, index + 1) : []));
  }
  return result;
}
