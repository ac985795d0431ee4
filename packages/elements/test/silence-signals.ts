import { noise, sine } from './signals.js';

export const RATE = 8000;
export const frames = (seconds) => Math.round(seconds * RATE);

/** A tone that starts on its crest, so that a fade over its first frames would show. */
export const tone = (seconds, level = 0.3, hz = 400) =>
  Array.from({ length: frames(seconds) }, (_, at) => sine(hz, RATE, level)(at + RATE / hz / 4));
export const quiet = (seconds) => Array(frames(seconds)).fill(0);
/** Noise with this RMS level. */
export const hiss = (seconds, levelDb, seed = 1) =>
  Array.from({ length: frames(seconds) }, noise(seed, Math.sqrt(3) * 10 ** (levelDb / 20)));
export const joined = (...parts) => Float32Array.from(parts.flat());

/** Where the samples are above a level, as [start, end] in seconds, to the nearest 10 ms. */
export function soundsIn(samples, level = 0.05) {
  const sounds = [];
  samples.forEach((sample, at) => {
    if (!(Math.abs(sample) > level)) return;
    if (sounds.length > 0 && at - sounds.at(-1)[1] < 40) sounds.at(-1)[1] = at;
    else sounds.push([at, at]);
  });
  return sounds.map((sound) => sound.map((at) => Math.round((100 * at) / RATE) / 100));
}
