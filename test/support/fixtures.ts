import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder of recordings and reference figures that are not ours to ship. Tests that need it are skipped without it. */
export const FIXTURES = process.env.DRUMHEAD_FIXTURES;
export const fixture = (...path) => join(FIXTURES ?? '', ...path);
export const fixtureList = (...path) => (FIXTURES ? JSON.parse(readFileSync(fixture(...path), 'utf8')) : []);

/** Tests against ffmpeg and SoX are skipped where those are missing, except in CI. */
export const PEERS = Boolean(process.env.CI) || ['ffmpeg', 'sox'].every((tool) => !spawnSync(tool, ['-h']).error);

/** Returns a way to name files in a folder that lasts for one test. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'drumhead-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (...path) => join(folder, ...path);
}

export const ffmpeg = (args, input) =>
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { input, maxBuffer: 2 ** 30 });

export const ffprobe = (path, ...args) =>
  JSON.parse(execFileSync('ffprobe', ['-v', 'error', '-of', 'json', ...args, path], { encoding: 'utf8' }));

/** Decodes a file to floats with a peer, and gives whatever that had to say about it. */
export function readWith(peer, path) {
  const args = peer === 'sox' ? [path, '-t', 'f32', '-'] : ['-v', 'warning', '-i', path, '-f', 'f32le', '-'];
  const { stdout, stderr } = spawnSync(peer, args, { maxBuffer: 2 ** 30 });
  // ffmpeg remarks on any mono or stereo WAV file of the plain kind.
  const complaints = stderr.toString().replace(/^Guessed Channel Layout.*\n/gm, '');
  return { samples: new Float32Array(new Uint8Array(stdout).buffer), complaints };
}
