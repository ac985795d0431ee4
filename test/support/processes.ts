import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program to its end. `stdout` is bytes, and `text` the same as a string. */
export async function execute(command, args, { input, started, ...options } = {}) {
  const child = spawn(command, args, options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {});
  if (started) started(child);
  else child.stdin.end(input);
  const [status, signal] = await once(child, 'close');
  const stdout = Buffer.concat(out);
  return { status, signal, stdout, text: stdout.toString(), stderr: Buffer.concat(err).toString() };
}

/** Runs a module that imports the built packages, as a user's program would. */
export const runScript = (source, options) =>
  execute(process.execPath, ['--input-type=module', '--eval', source], { cwd: `${ROOT}/examples`, ...options });
