// Makes the files that the benchmarks work on. They are the same on every run.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeWav } from './wav.mjs';

/** Each file is a phrase of this length, over and over. */
const PHRASE_SECONDS = 10;
const TURN = 2 * Math.PI;

/** White noise from -1 to 1, the same for the same seed. */
export function noise(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 31 - 1;
  };
}

/** Plucked chords and a drum. Eight of these at once stay within full scale. */
export function music(seed) {
  const hiss = noise(seed);
  return (time, channel) => {
    const [beat, since] = [Math.floor(2 * time), time % 0.5];
    const root = 110 * 2 ** (((5 * beat + 7 * seed) % 12) / 12);
    const partials = [1, 1.26, 1.5, 2, 3.02, 5.04];
    const chord = partials.reduce(
      (sum, ratio) => sum + Math.sin(TURN * root * ratio * since + channel * ratio) / ratio,
      0,
    );
    return 0.025 * chord * Math.exp(-2 * since) + 0.03 * hiss() * Math.exp(-60 * since);
  };
}

/** Syllables whose pitch glides, with a breath between them. */
export function speech() {
  const hiss = noise(1);
  return (time) => {
    const phase = TURN * (150 * time + 4 * Math.sin(TURN * 1.3 * time));
    const vowel = [1, 2, 3, 4, 5, 8].reduce((sum, harmonic) => sum + Math.sin(harmonic * phase) / harmonic, 0);
    return 0.2 * vowel * Math.max(Math.sin(TURN * 3 * time) + 0.5, 0) + 0.002 * hiss();
  };
}

export function makeWav(path, { channels, sampleRate, seconds }, signal) {
  const length = Math.min(seconds, PHRASE_SECONDS);
  const phrase = new Int16Array(length * sampleRate * channels).map(
    (_, index) => 32_767 * signal(Math.floor(index / channels) / sampleRate, index % channels),
  );
  writeWav(path, { channels, sampleRate }, Array(seconds / length).fill(phrase));
  return path;
}

/** The recording that `MUSIC` names, or else 30 s of generated music. */
export const musicFile = () =>
  process.env.MUSIC ?? makeWav('phrase.wav', { channels: 2, sampleRate: 44_100, seconds: 30 }, music(1));

export const ffmpeg = (...args) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...args]);

/** Makes a file of stereo music by repeating `musicFile()`, unless it exists. `options` are ffmpeg's, for the output. */
export function makeMusic(path, seconds, options = '-ar 44100') {
  if (existsSync(path)) return path;
  ffmpeg('-stream_loop', '-1', '-i', musicFile(), ...`-vn -t ${seconds} -ac 2 ${options}`.split(' '), path);
  return path;
}

/** Moves into a folder that is removed on the way out. */
export function enterScratch() {
  const folder = mkdtempSync(join(tmpdir(), 'drumhead-bench-'));
  process.chdir(folder);
  process.on('exit', () => rmSync(folder, { recursive: true })).on('SIGINT', () => process.exit(130));
}
