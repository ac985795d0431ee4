// What quality.mjs measures. Each takes a sound from material.mjs, the first channel of its stretched form, and the
// tempo. Lower is better.
import { RATE } from './material.mjs';
import { powerSpectrum } from './spectrum.mjs';

const MS = RATE / 1000;
const decibels = (ratio) => 10 * Math.log10(ratio);
const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

/** The share of the energy that lies more than 7 Hz from every partial, in dB. Clicks, warble and detuning raise it. */
export function strayEnergy({ partialsHz }, output) {
  const size = 32_768;
  const powers = powerSpectrum(output, output.length / 2, size);
  const isStray = (_, bin) => partialsHz.every((hz) => Math.abs((bin * RATE) / size - hz) > 7);
  return decibels(sum(powers.filter(isStray)) / sum(powers));
}

/**
 * How far the output's spectrogram is from that of the input read at the new pace, in dB. Magnitudes are compressed by
 * a square root, so that quiet partials count. It takes the constant delay that suits the stretcher best.
 */
export function spectralDistance({ channels: [input] }, output, tempo) {
  const spectrogram = (samples, centres) =>
    centres.map((centre) => powerSpectrum(samples, centre, 2048).map((power) => Math.sqrt(Math.sqrt(power))));
  const centres = Array.from({ length: 100 }, (_, index) => ((index + 1) * input.length) / 101);
  const wanted = spectrogram(input, centres);
  const energy = sum(wanted.map((column) => sum(column.map((value) => value ** 2))));
  const errors = [-45, -30, -20, -10, 0, 10, 20, 30, 45].map((delayMs) => {
    const moved = centres.map((centre) => centre / tempo + delayMs * MS);
    const columnError = (column, index) => sum(column.map((value, bin) => (value - wanted[index][bin]) ** 2));
    return sum(spectrogram(output, moved).map(columnError));
  });
  return decibels(Math.min(...errors) / energy);
}

/** The energy of the highs in each millisecond. Second differences leave out the notes under the hits. */
function envelopeOf(samples) {
  const energies = new Float64Array(Math.ceil(samples.length / MS));
  for (let frame = 2; frame < samples.length; frame++) {
    energies[Math.floor(frame / MS)] += (samples[frame] - 2 * samples[frame - 1] + samples[frame - 2]) ** 2;
  }
  return energies;
}

/** For each hit, the envelope of the input and of the output from halfway to the hit before to halfway to the next. */
function envelopesByHit({ channels: [input], hits }, output, tempo) {
  const bounds = [0, ...hits.slice(1).map((frame, index) => (frame + hits[index]) / 2), input.length];
  const [before, after] = [input, output].map(envelopeOf);
  const part = (envelope, index, pace) => envelope.subarray(bounds[index] / pace / MS, bounds[index + 1] / pace / MS);
  return hits.map((_, index) => ({ original: part(before, index, 1), heard: part(after, index, tempo) }));
}

/** How often the envelope comes within 10 dB of the original's peak, each time from at least 6 dB below that. */
function countStrikes({ original, heard }) {
  const threshold = Math.max(...original) / 10;
  let [strikes, sounding] = [0, false];
  for (const energy of heard) {
    if (!sounding && energy > threshold) strikes++;
    sounding = energy > (sounding ? threshold / 4 : threshold);
  }
  return strikes;
}

const percentOfHits = (test) => (sound, output, tempo) =>
  100 * mean(envelopesByHit(sound, output, tempo).map((hit) => Number(test(countStrikes(hit)))));

export const doubledHits = percentOfHits((strikes) => strikes > 1);
export const lostHits = percentOfHits((strikes) => strikes === 0);

/**
 * The energy in the 30 ms before the hits, as a share of their own, in dB. A hit starts 2 ms before it first comes
 * within 6 dB of its peak. Lost hits are left out.
 */
export function preEcho(sound, output, tempo) {
  const hits = envelopesByHit(sound, output, tempo).filter((hit) => countStrikes(hit) > 0);
  const shares = hits.map(({ original, heard }) => {
    const peak = Math.max(...heard);
    const start = Math.max(heard.findIndex((energy) => energy > peak / 4) - 2, 0);
    return sum(heard.subarray(Math.max(start - 30, 0), start)) / sum(original);
  });
  return decibels(mean(shares));
}
