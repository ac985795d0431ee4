import { OptionError } from '@drumhead/core';
import { Command, CommanderError } from 'commander';
import { devicesCommand, playCommand, recordCommand } from './device-commands.js';
import { infoCommand } from './info-command.js';
import { recordsCommand } from './records-command.js';
import { convertCommand, mixCommand, renderCommand } from './render-commands.js';
import { batchCommand, serveCommand, workerCommand } from './service-commands.js';
import { Terminal } from './terminal.js';
import { withExplicitInputs } from './tracks.js';
import { withUnitsJoined } from './values.js';

const VERSION = '0.1.0';
const Exit = { success: 0, failure: 1, usage: 2 } as const;

const COMMANDS = [
  mixCommand,
  convertCommand,
  renderCommand,
  infoCommand,
  playCommand,
  recordCommand,
  devicesCommand,
  serveCommand,
  recordsCommand,
  batchCommand,
  workerCommand,
];

const EXAMPLES = `
Examples:
  drumhead mix -i voice.wav --tempo 1.25 -i music.mp3 --gain -12 --at 2s -o episode.wav
  drumhead convert talk.flac -o talk.mp3
  drumhead render episode.json -o episode.mp3 --normalize -16LUFS
  drumhead info talk.mp3 --measure`;

/** Whoever was reading our output has had enough, as `head` does. */
function isClosedPipe(error: unknown): boolean {
  return error instanceof Error && (Reflect.get(error, 'code') === 'EPIPE' || isClosedPipe(error.cause));
}

/** Runs the command, and returns its exit status. */
export async function main(given: readonly string[]): Promise<number> {
  const args = withUnitsJoined(given);
  const terminal = new Terminal();
  const program = new Command('drumhead')
    .description('Mixes, stretches and converts audio.')
    .version(VERSION)
    .enablePositionalOptions()
    .addHelpText('after', EXAMPLES)
    .configureOutput({
      outputError: (message) =>
        terminal.say(
          message
            .replace(/^error: /, '')
            .trim()
            .replace('\n', ' '),
        ),
    })
    .exitOverride();
  for (const create of COMMANDS) {
    const command = create(terminal);
    for (const each of [command, ...command.commands]) each.copyInheritedSettings(program);
    program.addCommand(command);
  }
  const mixing = program.commands.find(
    (command) => command.name() === args[0] && command.options.some(({ long }) => long === '--input'),
  );
  // A failed write is reported where it matters, by the sink. Without a listener it would also end the process.
  process.stdout.on('error', () => {});
  // Nor is the work worth less because nobody reads the warnings.
  process.stderr.on('error', () => {});

  try {
    await program.parseAsync(mixing ? [args[0], ...withExplicitInputs(mixing, args.slice(1))] : args, {
      from: 'user',
    });
    return Exit.success;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.success : Exit.usage;
    if (isClosedPipe(error)) return Exit.success;
    terminal.fail(error);
    return error instanceof OptionError ? Exit.usage : Exit.failure;
  }
}
