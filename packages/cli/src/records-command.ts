// A client of the service for the shell. It loads the server's package only when it runs.

import { Time } from '@drumhead/core';
import { PortAudioSink } from '@drumhead/elements';
import type { RecordSummary, ServiceClient } from '@drumhead/server';
import { Command, InvalidArgumentError, Option } from 'commander';
import { addOutputFlags } from './flags.js';
import { outputOf } from './render-commands.js';
import { renderRecord } from './render-record.js';
import { readPem } from './service-commands.js';
import { untilInterrupted } from './signals.js';
import { print, printable, type Terminal } from './terminal.js';
import { path, time, value, whole } from './values.js';

const EXAMPLES = `
If the service has a token, put it in DRUMHEAD_TOKEN.

Examples:
  drumhead records start show
  drumhead records play show rain.mp3 --loop --gain -12
  drumhead records listen show -o sample.wav --duration 10
  drumhead records list --host mixer.example.com --tls
  drumhead records stop show`;

interface ConnectionFlags {
  readonly host?: string;
  readonly port?: number;
  readonly tls?: boolean;
  readonly tlsCa?: string;
}

/** Runs work with a client of the service that the flags name. */
async function withClient(command: Command, work: (client: ServiceClient) => Promise<unknown>): Promise<void> {
  const { host, port, tls, tlsCa } = { ...command.parent?.opts<ConnectionFlags>(), ...command.opts<ConnectionFlags>() };
  // gRPC makes Node print a deprecation for TLS to a bare address, which our user can do nothing about.
  process.noDeprecation = true;
  const { connect } = await import('@drumhead/server');
  const client = await connect({
    host,
    port,
    token: process.env.DRUMHEAD_TOKEN || undefined,
    tls: tls || tlsCa ? { ca: tlsCa && (await readPem(tlsCa)) } : undefined,
  });
  try {
    await work(client);
  } catch (error) {
    const { code, problem, fix } = Object(error);
    if (code === 'UNAUTHENTICATED') throw new Error('The service needs its token. Put that in DRUMHEAD_TOKEN.');
    // What a service says is another's text.
    throw problem ? new Error(printable([problem, fix].filter(Boolean).join(' ')), { cause: error }) : error;
  } finally {
    client.close();
  }
}

const portOption = () => new Option('--port <n>', 'by default SERVER_PORT, or else 4096').argParser(whole(1, 65_535));

/** These may stand before or after the name of the subcommand. */
const withConnectionFlags = (command: Command, port = portOption()) =>
  command
    .option('--host <address>', 'where the service is (default: 127.0.0.1)')
    .addOption(port)
    .option('--tls', 'connect with TLS')
    .option('--tls-ca <file>', 'the same, trusting this certificate, as PEM', path);

function linesOf({ recordId, state, startedAt, file, sounds, failure }: RecordSummary): string[] {
  return [
    `${recordId}  ${state.toLowerCase()}  ${startedAt}  ${file}`,
    ...sounds.map(({ asset, volumeDb }) => `  ${asset}  ${Number(volumeDb.toFixed(2))} dB`),
    ...(failure ? [`  ${failure}`] : []),
  ].map(printable);
}

function listCommand(): Command {
  const command = new Command('list').summary('list the records and their sounds').option('--json', 'print JSON');
  return command.action(({ json }: { json?: boolean }) =>
    withClient(command, async (client) => {
      const records = await client.list();
      await print(
        json ? JSON.stringify(records, null, 2) : records.flatMap(linesOf).join('\n') || 'There are no records.',
      );
    }),
  );
}

function callCommand(name: 'start' | 'stop', summary: string): Command {
  const command = new Command(name).summary(summary).argument('<id>', "the record's id");
  return command.action((id: string) =>
    withClient(command, async (client) => print(printable(await client[name](id)))),
  );
}

function wholeSeconds(text: string): number {
  const seconds = Time.asSeconds(time(text));
  if (Number.isInteger(seconds)) return seconds;
  throw new InvalidArgumentError('It must be a whole number of seconds.');
}

interface PlayFlags {
  readonly loop?: boolean;
  readonly gain?: number;
  readonly from?: number;
  readonly sound?: string;
}

function playCommand(): Command {
  const command = new Command('play')
    .summary('play a sound in a record')
    .argument('<id>', "the record's id")
    .argument('<asset>', "a path within the service's --assets, or a URL")
    .option('--loop', 'play it again and again')
    .option('--gain <db>', 'its volume', value('gain'))
    .option('--from <time>', 'where in it to start, in whole seconds', wholeSeconds)
    .option('--sound <evtId>', 'a name for the sound, which replaces one with that name (default: the asset)');
  return command.action((recordId: string, assetUrl: string, { loop, gain, from, sound }: PlayFlags) =>
    withClient(command, async (client) =>
      print(
        printable(
          await client.send({
            type: 'PLAY',
            recordId,
            evtId: sound,
            assetUrl,
            loop,
            volumeDeltaDb: gain,
            seekPositionSec: from,
          }),
        ),
      ),
    ),
  );
}

function listenCommand(terminal: Terminal): Command {
  const command = new Command('listen')
    .summary('hear a record, or save a part of it')
    .description(
      'Plays a record on the speakers, or writes it to -o or to a pipe, until it stops or Ctrl-C is pressed.',
    )
    .argument('<id>', "the record's id")
    .option('-o, --output <file>', 'the file to write, or "-" for standard output', path)
    .option('--duration <time>', 'stop after this long', time);
  const options = addOutputFlags(command, ['format', 'sampleRate', 'channels', 'sampleFormat', 'bitrateKbps']);
  return command.action((id: string, flags: { output?: string; duration?: Time }) => {
    const usual = () =>
      process.stdout.isTTY ? new PortAudioSink({ latency: Time.milliseconds(300) }) : process.stdout;
    const output = flags.output === undefined ? usual() : outputOf(command);
    const settings = { ...options, output, atomic: false, logger: terminal };
    const left = new AbortController();
    const leave = () => left.abort();
    return withClient(command, (client) => {
      const listen = () => renderRecord(client.listen(id, left.signal), flags.duration, settings, terminal);
      return untilInterrupted(leave, listen).finally(leave);
    });
  });
}

export function recordsCommand(terminal: Terminal): Command {
  const command = withConnectionFlags(new Command('records'), portOption().env('SERVER_PORT'))
    .summary('control a running service')
    .description('Starts, hears and stops the records of a service that "drumhead serve" runs.')
    .addHelpText('after', EXAMPLES);
  const commands = [
    listCommand(),
    callCommand('start', 'start a record, and print the name of its file'),
    playCommand(),
    callCommand('stop', 'finish a record, and print where its file is'),
    listenCommand(terminal),
  ];
  for (const each of commands) command.addCommand(withConnectionFlags(each));
  return command;
}
