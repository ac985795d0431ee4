import { type Clip, type RenderOptions, render } from '@drumhead/elements';
import { Command } from 'commander';
import { OUTPUT_FLAGS, optionFor, TRACK_FLAGS } from './flags.js';
import { interruptibly } from './signals.js';
import type { Terminal } from './terminal.js';

type Track = { file: string } & Record<string, unknown>;

const MIX_EXAMPLES = `
Track options apply to the file before them. "-" is standard input or output.

Examples:
  drumhead mix voice.wav music.mp3 -o episode.wav
  drumhead mix -i voice.wav --tempo 1.25 --speech -i music.mp3 --gain -12 --at 2s -o episode.mp3
  drumhead mix host.wav --pan -0.4 guest.wav --pan 0.4 --channels 2 -o talk.flac`;

const CONVERT_EXAMPLES = `
It changes nothing that it is not asked to change. "-" is standard input or output.

Examples:
  drumhead convert talk.flac -o talk.mp3 --bitrate 128
  drumhead convert lecture.mp3 -o quick.wav --tempo 1.8 --speech
  drumhead convert song.wav -o phone.wav --rate 8000 --channels 1 --sample-format mulaw
  drumhead convert call.ul --raw mulaw:8000:1 -o - | some-player`;

/** Adds the flags that `mix` and `convert` share, and runs the render. `current` is the track that a flag is for. */
function renderCommand(
  name: string,
  terminal: Terminal,
  tracks: () => Track[],
  current: (flag: string) => Record<string, unknown>,
): Command {
  const command = new Command(name);
  const options: Record<string, unknown> = {};
  const setOnce = (target: Record<string, unknown>, key: string, value: unknown, complaint: string) => {
    if (key in target && target[key] !== value) command.error(`error: ${complaint}`);
    target[key] = value;
  };

  command.requiredOption('-o, --output <file>', 'the file to write', (file) => {
    setOnce(options, 'output', file, 'there can be only one output.');
    return file;
  });
  command.optionsGroup('Track options:');
  for (const flag of TRACK_FLAGS) {
    const [long] = flag.spelling.split(' ');
    command.addOption(
      optionFor(flag, (value) => setOnce(current(long), flag.key, value, `${long} is given twice for one file.`)),
    );
  }
  command.optionsGroup('Output options:');
  for (const flag of OUTPUT_FLAGS) {
    const [long] = flag.spelling.split(' ');
    command.addOption(
      optionFor(flag, (value) => setOnce(options, flag.key, value, `${long} contradicts an earlier flag.`)),
    );
  }

  return command.action(async () => {
    const all = tracks();
    if (all.length === 0) command.error('error: name at least one file to read.');
    if (all.filter(({ file }) => file === '-').length > 1)
      command.error('error: standard input can be read only once.');
    if (options.output === '-' && process.stdout.isTTY)
      command.error('error: the output is a terminal. Redirect it, or name a file.');
    const clips: Clip[] = all.map((track) => ({ ...track, file: track.file === '-' ? process.stdin : track.file }));
    const output = options.output === '-' ? process.stdout : (options.output as RenderOptions['output']);
    await interruptibly((signal) =>
      render(clips, {
        ...options,
        output,
        signal,
        logger: terminal,
        onProgress: (progress) => terminal.progress(progress),
      }).finally(() => terminal.clear()),
    );
  });
}

export function mixCommand(terminal: Terminal): Command {
  const tracks: Track[] = [];
  const current = (flag: string) =>
    tracks.at(-1) ?? command.error(`error: ${flag} comes before any file. Put it after the file that it is for.`);
  const command: Command = renderCommand('mix', terminal, () => tracks, current);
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
  const command: Command = renderCommand(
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
