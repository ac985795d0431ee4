// Sounds for the examples, made from sines so that no recording has to be shipped. Each is a function of the time.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { render, toBytes } from '@drumhead/elements';

const hertzOf = (note) => 440 * 2 ** ((note - 69) / 12);
const wave = (hertz, seconds) => Math.sin(2 * Math.PI * hertz * seconds);
const sumOf = (items, each) => items.reduce((sum, item, index) => sum + each(item, index), 0);

/** Like a music box: a note and a short-lived overtone, both dying away. */
export function chime(seconds, note = 60) {
  const strike = Math.min(seconds / 0.002, 1);
  const overtone = 0.3 * wave(4 * hertzOf(note), seconds) * Math.exp(-18 * seconds);
  return 0.35 * strike * (wave(hertzOf(note), seconds) * Math.exp(-4 * seconds) + overtone);
}

const TUNE = [72, 76, 79, 76, 81, 79, 76, 72, 77, 81, 84, 81, 79, 74, 71, 74, 72];
export const tune = (seconds) =>
  sumOf(TUNE, (note, beat) => (seconds >= beat / 2 ? chime(seconds - beat / 2, note) : 0));

const CHORDS = [
  [48, 55, 64],
  [45, 52, 60],
  [41, 53, 57],
  [43, 50, 59],
];
/** Chords of 1.6 s each. */
export function chords(seconds) {
  const [bar, part] = [Math.floor(seconds / 1.6), (seconds / 1.6) % 1];
  const swell = Math.sin(Math.PI * part) ** 0.7;
  return 0.25 * swell * sumOf(CHORDS[bar % CHORDS.length], (note) => wave(hertzOf(note), seconds));
}

const rattle = (seconds) => sumOf([3517, 4793, 5923, 7411, 8837, 10_301], (hertz) => wave(hertz, seconds)) / 6;
export const kick = (seconds) => 0.8 * wave(50 + 60 * Math.exp(-20 * seconds), seconds) * Math.exp(-14 * seconds);
export const snare = (seconds) => 0.4 * (wave(185, seconds) + rattle(seconds / 3)) * Math.exp(-25 * seconds);
export const hat = (seconds) => 0.4 * rattle(seconds) * Math.exp(-70 * seconds);

/** Stands in for a voice: a buzz at a speaking pitch, in four syllables a second. */
export function mumble(seconds, hertz = 130) {
  const sung = seconds + 0.004 * wave(1.3, seconds);
  return (
    0.25 *
    wave(2, seconds) ** 2 *
    sumOf([1, 0.6, 0.5, 0.3, 0.2], (level, index) => level * wave((index + 1) * hertz, sung))
  );
}

/** A sound as 16-bit mono: the options of a `StreamSource`. */
export function sampled(sound, seconds, sampleRate = 44_100) {
  const samples = Int16Array.from({ length: sampleRate * seconds }, (_, frame) => 32_767 * sound(frame / sampleRate));
  return {
    stream: [toBytes(samples)],
    streamFormat: { type: 'rawAudio', sampleFormat: 's16le', sampleRate, channels: 1 },
  };
}

/** Someone who waits, speaks, thinks for 2 s, speaks again, and is slow to stop the recording. */
export const speaker = (hertz, level) => (seconds) =>
  seconds > 1 && seconds < 8 && Math.abs(seconds - 4.5) > 1 ? level * mumble(seconds, hertz) : 0;

let folder;

/** The path for a file that lasts until the program ends. */
function temporary(name) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), 'drumhead-example-'));
    process.on('exit', () => rmSync(folder, { recursive: true }));
  }
  return join(folder, name);
}

/** Saves a sound as a temporary file, in the format of its name, and returns its path. */
export async function saved(sound, seconds, sampleRate = 44_100, name = `${sound.name}.wav`) {
  const raw = { sampleFormat: 's16le', sampleRate, channels: 1 };
  const file = Readable.from(sampled(sound, seconds, sampleRate).stream);
  await render({ clips: [{ file, raw }] }, { output: temporary(name) });
  return temporary(name);
}

/** Saves a plain orange picture as a temporary PNG file, and returns its path. */
export function savedCover() {
  const png = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR42mN4UKAAAAOkAXEU8XWVAAAAAElFTkSuQmCC';
  writeFileSync(temporary('cover.png'), png, 'base64');
  return temporary('cover.png');
}
