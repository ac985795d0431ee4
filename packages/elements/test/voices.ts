import { noise, random, synthesise } from './signals.js';

/** The first three resonances of some vowels, in hertz. */
const VOWELS = [
  [730, 1090, 2440],
  [390, 1990, 2550],
  [570, 840, 2410],
  [530, 1840, 2480],
  [440, 1020, 2240],
];
const SYLLABLES_PER_SECOND = 4;

/** Something like speech: a buzz whose pitch rises and falls, through resonances that move from vowel to vowel. */
export function babble(seconds, sampleRate, pitchHz = 120) {
  const [jitter, breath] = [random(3), noise(4, 0.02)];
  const filters = VOWELS[0].map(() => ({ last: 0, before: 0 }));
  let [phase, wobble, flow] = [0, 1, 0];
  const samples = synthesise(Math.round(seconds * sampleRate), 1, (frame) => {
    const time = frame / sampleRate;
    phase += (wobble * pitchHz * (1 + 0.12 * Math.sin(9 * time) + 0.05 * Math.sin(23 * time))) / sampleRate;
    if (phase >= 1) [phase, wobble] = [phase - 1, 0.995 + 0.01 * jitter()];
    const opening = phase < 0.6 ? (phase / 0.6) ** 2 * (1 - phase / 0.6) : 0;
    let sample = ((opening - flow) * sampleRate) / pitchHz + breath();
    flow = opening;
    const syllable = time * SYLLABLES_PER_SECOND;
    const [from, to] = [0, 1].map((step) => VOWELS[(Math.floor(syllable) + step) % VOWELS.length]);
    filters.forEach((filter, index) => {
      const hz = from[index] + (to[index] - from[index]) * (syllable % 1) ** 3;
      const radius = Math.exp((-Math.PI * (80 + 30 * index)) / sampleRate);
      const [a, b] = [2 * radius * Math.cos((2 * Math.PI * hz) / sampleRate), -radius * radius];
      sample = (1 - a - b) * sample + a * filter.last + b * filter.before;
      [filter.before, filter.last] = [filter.last, sample];
    });
    return (
      sample * (0.25 + 0.75 * Math.sin(Math.PI * syllable) ** 2) * Math.min(time / 0.01, (seconds - time) / 0.01, 1)
    );
  });
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return samples.map((sample) => (0.5 * sample) / peak);
}

/** Joins samples, and pauses that are given in seconds, over a faint hiss. */
export function scene(sampleRate, parts, hissLevel = 0.0005) {
  const runs = parts.map((part) => (typeof part === 'number' ? new Float32Array(Math.round(part * sampleRate)) : part));
  const samples = new Float32Array(runs.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const run of runs) {
    samples.set(run, at);
    at += run.length;
  }
  const hiss = noise(9, hissLevel);
  return samples.map((sample) => sample + hiss());
}
