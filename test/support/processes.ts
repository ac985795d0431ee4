import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, vi } from 'vitest';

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

/** Starts a program that is ended with the test. */
export function background(command, args, options) {
  const child = spawn(command, args, options);
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
  });
  return child;
}

export const eventually = (check) => vi.waitFor(check, { timeout: 45_000, interval: 20 });

export const example = (name) => `${ROOT}examples/${name}.mjs`;

export const BIN = `${ROOT}dist/cli/bin.js`;

/** Starts the command in the background. `log` is what it has said so far, and `ended` how it ends. */
export function launch(args, options) {
  const child = background(process.execPath, [BIN, ...args], options);
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal }));
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  return {
    child,
    ended,
    log: () => log,
    said: (pattern) => eventually(() => pattern.exec(log) ?? expect(log).toMatch(pattern)),
  };
}

/** Has a server listen on loopback until the test ends, and returns its host and port. */
export async function listening(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `127.0.0.1:${server.address().port}`;
}
