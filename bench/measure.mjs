// Times whole processes.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const node = (script) => [process.execPath, fileURLToPath(new URL(script, import.meta.url))];
export const DRUMHEAD = node('../dist/cli/bin.js');
export const ROUNDS = Number(process.env.ROUNDS ?? 5);

export const isInstalled = (program) => !spawnSync(program, ['--version'], { input: '' }).error;
const HAS_GNU_TIME = spawnSync('time', ['-f', '%M', 'true']).status === 0;

// With this set, every start of Node reads a file of certificates first, which takes longer than all the rest of it.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

/** Some peers never end on some jobs. */
const LIMIT_SECONDS = 120;
const HAS_TIMEOUT = isInstalled('timeout');

/**
 * Runs a command, whose output is named `out` with any extension. A run that takes too long is ended, and counts as
 * infinitely slow. Peak memory is known only where GNU time is installed.
 */
export function measure(command) {
  // Freeing an earlier output would count against whoever replaces it.
  for (const name of readdirSync('.')) if (name.startsWith('out.')) rmSync(name);
  const timed = HAS_GNU_TIME ? ['time', '-f', '%M', '-o', 'peak', ...command] : command;
  // Node's own limit ends only the process that it started, which would be `time`. `timeout` ends its children too.
  const [program, ...args] = HAS_TIMEOUT ? ['timeout', '-s', 'KILL', `${LIMIT_SECONDS}`, ...timed] : timed;
  const timeout = HAS_TIMEOUT ? undefined : 1000 * LIMIT_SECONDS;
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { env, timeout, encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  if (seconds >= LIMIT_SECONDS) return { seconds: Infinity, megabytes: Number.NaN };
  if (status !== 0) throw new Error(`${command.join(' ')} failed.\n${stderr}`);
  return {
    seconds,
    stdout,
    stderr,
    megabytes: existsSync('peak') ? Number(readFileSync('peak', 'utf8')) / 1024 : Number.NaN,
  };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const summary = (runs) => ({
  seconds: median(runs.map(({ seconds }) => seconds)),
  megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
});
