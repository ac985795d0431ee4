// Times whole processes.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const node = (script) => [process.execPath, fileURLToPath(new URL(script, import.meta.url))];
export const DRUMHEAD = node('../dist/cli/bin.js');
export const ROUNDS = Number(process.env.ROUNDS ?? 5);

export const isInstalled = (program) => !spawnSync(program, ['--version'], { input: '' }).error;
const HAS_GNU_TIME = spawnSync('time', ['-f', '%M', 'true']).status === 0;

// With this set, every start of Node reads a file of certificates first, which takes longer than all the rest of it.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

/** Runs a command that writes `out.wav` or `out.flac`. Peak memory is known only where GNU time is installed. */
export function measure(command) {
  // Freeing an earlier output would count against whoever replaces it.
  for (const output of ['out.wav', 'out.flac']) rmSync(output, { force: true });
  const [program, ...args] = HAS_GNU_TIME ? ['time', '-f', '%M', '-o', 'peak', ...command] : command;
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed.\n${stderr}`);
  return { seconds, megabytes: existsSync('peak') ? Number(readFileSync('peak', 'utf8')) / 1024 : Number.NaN };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const summary = (runs) => ({
  seconds: median(runs.map(({ seconds }) => seconds)),
  megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
});
