// Runs the benchmarks that need no server, each in a process of its own.
import { execFileSync } from 'node:child_process';
import { node } from './measure.mjs';

for (const name of [
  'peers',
  'quality',
  'costs',
  'seeking',
  'hop',
  'scale',
  'threads',
  'live',
  'calls',
  'voice',
  'records',
]) {
  const [program, script] = node(`${name}.mjs`);
  execFileSync(program, [script], { stdio: 'inherit' });
}
