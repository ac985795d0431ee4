// These load the server's package only when they run, so that the other commands start no slower for them.

import { readFile } from 'node:fs/promises';
import type { BatchOptions, BatchWorkerOptions, JobReport, ServeOptions } from '@drumhead/server';
import { Command, Option } from 'commander';
import { interruptibly, untilInterrupted } from './signals.js';
import { print, printable, type Terminal } from './terminal.js';
import { oneOf, path, time, whole } from './values.js';

const SERVE_EXAMPLES = `
Secrets come from the environment: DRUMHEAD_TOKEN, which any host but loopback needs, and for --upload
AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_REGION and, if they are temporary, AWS_SESSION_TOKEN.

Examples:
  drumhead serve --assets sounds --allow-host cdn.example.com
  drumhead serve --host 0.0.0.0 --tls-cert cert.pem --tls-key key.pem --upload https://s3.example.com/calls`;

const BATCH_EXAMPLES = `
Each line is a job: {"output": "a.wav", "timeline": "a.json"}. The timeline may also stand there itself.

Examples:
  drumhead batch jobs.jsonl
  drumhead batch jobs.jsonl --redis redis://queue.example.com`;

const WORKER_EXAMPLES = `
Examples:
  drumhead worker --redis redis://queue.example.com --root /mnt/audio`;

const count = whole(1, 2 ** 40);
const redisOption = (help: string) => new Option('--redis <url>', help);
const THREADS_FLAG = [
  '--threads <n>',
  'how many jobs run at once (default: one for each core)',
  whole(1, 1024),
] as const;
const QUEUE_FLAG = ['--queue <name>', 'the name of the queue (default: drumhead)'] as const;
const metricsPortOption = () =>
  new Option('--metrics-port <n>', 'serve Prometheus metrics on this port')
    .env('DRUMHEAD_METRICS_PORT')
    .argParser(whole(0, 65_535));
const METRICS_HOST_FLAG = ['--metrics-host <address>', 'where to serve them (default: 127.0.0.1)'] as const;

/** Keeps a service going until a signal comes, and then closes it. */
function untilSignalled(start: () => Promise<{ close(): Promise<void> }>): Promise<void> {
  let stop = () => {};
  const stopped = new Promise<void>((resolve) => {
    stop = resolve;
  });
  return untilInterrupted(stop, async () => {
    const service = await start();
    await stopped;
    await service.close();
  });
}

export const readPem = (file: string): Promise<string> =>
  readFile(file, 'utf8').catch(({ code }) => Promise.reject(new Error(`Cannot read "${printable(file)}" (${code}).`)));

interface ServeFlags extends Omit<ServeOptions, 'upload'> {
  readonly allowHost?: string[];
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly upload?: string;
}

export function serveCommand(): Command {
  const command = new Command('serve');
  const start = async ({ allowHost, tlsCert, tlsKey, upload: url, ...flags }: ServeFlags) => {
    const {
      DRUMHEAD_TOKEN: token,
      AWS_ACCESS_KEY_ID: accessKey = '',
      AWS_SECRET_ACCESS_KEY: secretKey = '',
      AWS_SESSION_TOKEN: sessionToken,
      AWS_REGION: region,
    } = process.env;
    if (Boolean(tlsCert) !== Boolean(tlsKey)) command.error('error: --tls-cert and --tls-key go together.');
    if (url && !(accessKey && secretKey))
      command.error('error: --upload needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.');
    const { jsonLogger, serve } = await import('@drumhead/server');
    return serve({
      ...flags,
      token,
      allowedHosts: allowHost,
      tls: tlsCert && tlsKey ? { certificate: await readPem(tlsCert), key: await readPem(tlsKey) } : undefined,
      upload:
        url === undefined
          ? undefined
          : { url, accessKey, secretKey, sessionToken: sessionToken || undefined, region: region || undefined },
      logger: await jsonLogger(),
    });
  };
  return command
    .summary('make live recordings, controlled over gRPC')
    .description('Mixes sounds into live recordings, as clients ask over gRPC. SIGTERM finishes them all.')
    .option('--directory <folder>', 'where the records go', path, 'records')
    .option(
      '--format <name>',
      'opus, wav, flac, m4a, m4b, mp4, aac or webm (default: opus)',
      oneOf('opus', 'wav', 'flac', 'm4a', 'm4b', 'mp4', 'aac', 'webm'),
    )
    .option('--host <address>', 'where to listen (default: 127.0.0.1)')
    .addOption(new Option('--port <n>', 'by default 4096').env('SERVER_PORT').argParser(whole(0, 65_535)))
    .option('--tls-cert <file>', 'a certificate, as PEM', path)
    .option('--tls-key <file>', 'its key', path)
    .option('--assets <folder>', 'a folder that sounds may come from', path)
    .option(
      '--allow-host <host>',
      "an HTTP host that they may come from, '*.example.com' or '*'; repeat it for more",
      (host, others: string[] = []) => [...others, host],
    )
    .option('--upload <url>', 'move finished records to this S3 endpoint and bucket')
    .option('--object-name <pattern>', "their keys, such as '{id}.ogg' (default: {name}, the name of the file)")
    .option('--upload-timeout <time>', 'fail an upload that stands still for this long (default: 30s)', time)
    .option('--compat', "follow live-audio-mixer's rules for events, where ours differ")
    .option('--threads <n>', 'how many threads mix the records (default: one for each core)', whole(1, 1024))
    .option('--max-records <n>', 'how many may run at once (default: 16)', count)
    .option('--max-sounds <n>', 'how many each may have at once (default: 32)', count)
    .option('--max-duration <time>', 'stop a record after this long (default: 24:00:00)', time)
    .option('--max-asset-bytes <n>', 'the most of one asset to store (default: 256 MiB)', count)
    .option('--cache-bytes <n>', 'the room for assets that may be played again (default: 1 GiB)', whole(0, 2 ** 50))
    .option('--fetch-timeout <time>', 'fail a download that stands still for this long (default: 30s)', time)
    .addOption(metricsPortOption())
    .option(...METRICS_HOST_FLAG)
    .addHelpText('after', SERVE_EXAMPLES)
    .action((flags: ServeFlags) => untilSignalled(() => start(flags)));
}

export function batchCommand(terminal: Terminal): Command {
  const onJob = ({ line, output, failure, warnings }: JobReport) => {
    const name = `line ${line}, "${printable(output)}"`;
    for (const warning of warnings) terminal.warn(`${name}: ${warning}`);
    if (failure) terminal.say(`${name} failed: ${failure.message}`);
  };
  const onProgress: BatchOptions['onProgress'] = ({ done, total }) =>
    terminal.bar(done / total, ` ${Math.floor(done)} / ${total} jobs`);
  const batch = async (file: string, flags: BatchOptions, signal: AbortSignal) => {
    const { runBatch } = await import('@drumhead/server');
    const reports = await runBatch(file, { ...flags, signal, logger: terminal, onJob, onProgress }).finally(() =>
      terminal.clear(),
    );
    const [done, skipped, failed] = ['done', 'skipped', 'failed'].map(
      (each) => reports.filter(({ state }) => state === each).length,
    );
    await print(`${done} rendered, ${skipped} up to date, ${failed} failed`);
    if (failed > 0) throw new Error(`${failed} of ${reports.length} jobs failed.`);
  };
  return new Command('batch')
    .summary('render many timelines')
    .description('Renders the jobs of a file on all cores, or on workers. Outputs that are up to date are skipped.')
    .argument('<jobs.jsonl>', 'the jobs, one on each line', path)
    .option(...THREADS_FLAG)
    .option('--force', 'render even what is up to date')
    .addOption(redisOption('hand the jobs to workers through this Redis server'))
    .option(...QUEUE_FLAG)
    .option('--root <folder>', "where the workers' root is on this machine, if not at the same path", path)
    .addHelpText('after', BATCH_EXAMPLES)
    .action((file: string, flags: BatchOptions) => interruptibly((signal) => batch(file, flags, signal)));
}

export function workerCommand(): Command {
  return new Command('worker')
    .summary('render the jobs of batches elsewhere')
    .description('Renders the jobs that "drumhead batch --redis" hands out. SIGTERM lets it finish those that it has.')
    .addOption(redisOption('the Redis server').env('REDIS_URL').makeOptionMandatory())
    .requiredOption('--root <folder>', 'it reads and writes nothing outside this', path)
    .option(...THREADS_FLAG)
    .option(...QUEUE_FLAG)
    .option('--stall-timeout <time>', "take over a silent worker's job after this long (default: 30s)", time)
    .option('--job-timeout <time>', 'fail a job that takes longer than this (default: no limit)', time)
    .addOption(metricsPortOption())
    .option(...METRICS_HOST_FLAG)
    .addHelpText('after', WORKER_EXAMPLES)
    .action((flags: BatchWorkerOptions) =>
      untilSignalled(async () => {
        const { jsonLogger, startBatchWorker } = await import('@drumhead/server');
        return startBatchWorker({ ...flags, logger: await jsonLogger() });
      }),
    );
}
