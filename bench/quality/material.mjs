// The sounds that quality.mjs stretches. A sound is a list of channels, each an array of samples at `RATE`.
import { noise } from '../inputs.mjs';

export const RATE = 44_100;
const TURN = 2 * Math.PI;
const framesOf = (seconds) => Math.round(seconds * RATE);
const silence = (seconds) => new Float64Array(framesOf(seconds));

/** The frequency of a MIDI note. */
const hzOf = (note) => 440 * 2 ** ((note - 69) / 12);

/** Seeded numbers between two bounds. */
function dice(seed) {
  const next = noise(seed);
  return (least, most) => least + ((most - least) * (next() + 1)) / 2;
}

/** Adds `seconds` of a signal, which is given the time since `start`. */
function add(samples, start, seconds, signal) {
  const first = framesOf(start);
  const frames = Math.min(framesOf(seconds), samples.length - first);
  for (let frame = 0; frame < frames; frame++) samples[first + frame] += signal(frame / RATE);
}

/** Rises from 0 to 1 over `edge` seconds, and falls again as `seconds` end. */
const gate = (time, seconds, edge) => Math.min(time / edge, (seconds - time) / edge, 1);

/** The first harmonics of a sawtooth. */
function saw(phase, harmonics) {
  let sum = 0;
  for (let number = 1; number <= harmonics; number++) sum += Math.sin(number * phase) / number;
  return sum;
}

function normalized(channels) {
  const peak = Math.max(...channels.map((samples) => samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0)));
  return channels.map((samples) => samples.map((sample) => (0.5 * sample) / peak));
}

/** Notes that are held for three seconds, and the frequencies of all their partials. */
export function heldNotes(notes) {
  const [samples, harmonics] = [silence(3), 8];
  for (const note of notes) add(samples, 0, 3, (time) => saw(TURN * hzOf(note) * time + note, harmonics));
  const partialsHz = notes.flatMap((note) => Array.from({ length: harmonics }, (_, index) => (index + 1) * hzOf(note)));
  return { channels: normalized([samples]), partialsHz };
}

/** Each gives the signal of one note. */
const INSTRUMENTS = {
  /** Its higher partials are a little sharp, and die away sooner. */
  piano: (hz) => (time) => {
    let sum = 0;
    for (let number = 1; number <= 8; number++) {
      const partialHz = hz * number * Math.sqrt(1 + 4e-4 * number ** 2);
      sum += (Math.sin(TURN * partialHz * time) * Math.exp(-time * (2 + number))) / number;
    }
    return sum;
  },
  strings: (hz) => (time) => 0.4 * saw(TURN * hz * time + 0.0015 * hz * Math.sin((30 + hz / 100) * time), 12),
  bass: (hz) => (time) => saw(TURN * hz * time, 3) * Math.exp(-3 * time),
};

/** Eight seconds of stereo: chords on `instrument`, a tune on the piano, a bass, and a hi-hat if `drums` is set. */
export function piece({ seed, instrument, beatSeconds, drums }) {
  const [channels, roll, hiss] = [[silence(8), silence(8)], dice(seed), noise(seed)];
  const play = (name, note, start, seconds) => {
    const [signal, right] = [INSTRUMENTS[name](hzOf(note)), roll(0.2, 0.8)];
    const shaped = (time) => signal(time) * gate(time, seconds, name === 'strings' ? 0.06 : 0.004);
    add(channels[0], start, seconds, (time) => (1 - right) * shaped(time));
    add(channels[1], start, seconds, (time) => right * shaped(time));
  };
  for (let start = 0; start < 8; start += 2 * beatSeconds) {
    const root = Math.floor(roll(48, 60));
    const chord = [root, root + Math.floor(roll(3, 5)), root + 7];
    for (const note of chord) play(instrument, note, start, 2 * beatSeconds);
    play('bass', root - 12, start, 2 * beatSeconds);
    for (const beats of [0, 0.5, 1, 1.5]) {
      const at = start + beats * beatSeconds;
      play('piano', chord[Math.floor(roll(0, 3))] + 12, at, beatSeconds);
      if (drums) for (const samples of channels) add(samples, at, 0.1, (time) => 0.5 * hiss() * Math.exp(-60 * time));
    }
  }
  return { channels: normalized(channels) };
}

/** A filter with two poles, whose frequency may change at every sample. */
function resonator(bandwidthHz) {
  const radius = Math.exp((-Math.PI * bandwidthHz) / RATE);
  let [last, beforeLast] = [0, 0];
  return (sample, hz) => {
    const feedback = 2 * radius * Math.cos((TURN * hz) / RATE);
    const output = (1 - feedback + radius ** 2) * sample + feedback * last - radius ** 2 * beforeLast;
    [last, beforeLast] = [output, last];
    return output;
  };
}

/** Ten seconds of syllables around a pitch. Each is a hiss and then a vowel, whose pitch and formants glide. */
export function talk({ seed, pitchHz }) {
  const [samples, roll, hiss] = [silence(10), dice(seed), noise(seed)];
  const pose = () => [pitchHz * roll(0.8, 1.25), roll(300, 800), roll(900, 2200), roll(2400, 3200)];
  for (let start = 0.1; start < 9.5; start += roll(0, 1) < 0.2 ? 0.25 : 0.01) {
    const [consonant, hissHz, teeth] = [roll(0.02, 0.09), roll(2500, 6000), resonator(1500)];
    add(samples, start, consonant, (time) => 0.05 * teeth(hiss(), hissHz) * gate(time, consonant, 0.008));
    const [vowel, from, to, formants] = [roll(0.08, 0.25), pose(), pose(), [80, 110, 160].map(resonator)];
    let cycles = 0;
    add(samples, start + consonant, vowel, (time) => {
      const [hz, ...formantsHz] = from.map((value, index) => value + ((to[index] - value) * time) / vowel);
      cycles += hz / RATE;
      const source = (0.3 * saw(TURN * cycles, 30) + 0.03 * hiss()) * gate(time, vowel, 0.025);
      return formants.reduce((sample, filter, index) => filter(sample, formantsHz[index]), source);
    });
    start += consonant + vowel;
  }
  return { channels: normalized([samples]) };
}

/** Forty bursts of noise at uneven times over two soft, low notes, and the frames at which they start. */
export function drumming(seed) {
  const [roll, hiss, starts] = [dice(seed), noise(seed), [0.3]];
  while (starts.length < 40) starts.push(starts.at(-1) + roll(0.2, 0.35));
  const seconds = starts.at(-1) + 0.3;
  const samples = silence(seconds);
  for (const note of [45, 52]) add(samples, 0, seconds, (time) => 0.1 * Math.sin(TURN * hzOf(note) * time));
  for (const start of starts) {
    const decaySeconds = roll(0.003, 0.008);
    add(samples, start, 0.08, (time) => hiss() * Math.exp(-time / decaySeconds));
  }
  return { channels: normalized([samples]), hits: starts.map(framesOf) };
}
