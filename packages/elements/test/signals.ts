import { toBytes } from '@drumhead/elements';
import { samplesOf } from '@drumhead/testing';

export const formatOf = (sampleFormat, sampleRate = 48_000, channels = 1) => ({
  type: 'rawAudio',
  sampleFormat,
  sampleRate,
  channels,
});

/** Interleaved floats, from a function of the frame and the channel. */
export const synthesise = (frames, channels, sampleAt) =>
  Float32Array.from({ length: frames * channels }, (_, index) =>
    sampleAt(Math.floor(index / channels), index % channels),
  );

export const sine =
  (hz, sampleRate, level = 0.5) =>
  (frame) =>
    level * Math.sin((2 * Math.PI * hz * frame) / sampleRate);

/** Seeded numbers from 0 up to 1. */
export function random(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function noise(seed, level = 0.5) {
  const next = random(seed);
  return () => level * (2 * next() - 1);
}

/** The bytes of stereo floats: tones, with bursts of noise that make an encoder switch to short blocks. */
export function bursts(frames, seed) {
  const hiss = noise(seed);
  const sampleAt = (frame, channel) => 0.3 * Math.sin(frame / (9 + channel)) + hiss() * 0.99 ** (frame % 7000);
  return Buffer.from(Float32Array.from(synthesise(frames, 2, sampleAt)).buffer);
}

/** Something like music: a different chord in each channel, and a little noise. */
export function chords(frames, channels, sampleRate = 48_000) {
  const hiss = noise(1, 0.01);
  return synthesise(
    frames,
    channels,
    (frame, channel) =>
      sine(220 + 110 * channel, sampleRate, 0.3)(frame) + sine(1000 + 170 * channel, sampleRate, 0.2)(frame) + hiss(),
  );
}

/** Writes samples in any format, plainly, as the judge of the kernels. */
export function encode(samples, sampleFormat) {
  const [, kind, bits, order] = /^(.)(\d+)(..)?$/.exec(sampleFormat);
  const width = bits / 8;
  const view = new DataView(new ArrayBuffer(samples.length * width));
  const half = 2 ** (bits - 1);
  samples.forEach((sample, index) => {
    if (kind === 'f') {
      view[`setFloat${bits}`](index * width, sample, order === 'le');
      return;
    }
    const scaled = (sample || 0) * half;
    const rounded = Math.abs(scaled % 1) === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled);
    const value = BigInt(Math.min(Math.max(rounded, -half), half - 1) + (kind === 'u' ? half : 0));
    for (let byte = 0; byte < width; byte++) {
      view.setUint8(
        index * width + (order === 'be' ? width - 1 - byte : byte),
        Number(BigInt.asUintN(8, value >> BigInt(8 * byte))),
      );
    }
  });
  return toBytes(view);
}

/** What `runElement` takes for one stream of these samples. */
export const streamOf = (samples, streamFormat, props = {}) => ({
  streamFormat,
  input: [
    streamFormat.sampleFormat === 'f32le'
      ? toBytes(Float32Array.from(samples))
      : encode(samples, streamFormat.sampleFormat),
  ],
  ...props,
});

export const cut = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );

export const channelOf = (samples, channels, channel) => samples.filter((_, index) => index % channels === channel);
export const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
export const distance = (a, b) =>
  a.length === b.length ? peak(Float64Array.from(a, (value, index) => value - b[index])) : Infinity;
export const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
export const decibels = (ratio) => 20 * Math.log10(ratio);
export const largestStep = (samples) => peak(samples.subarray(1).map((sample, index) => sample - samples[index]));

/** The level of one frequency, under a Hann window. */
export function levelAt(samples, hz, sampleRate) {
  let [real, imaginary] = [0, 0];
  samples.forEach((sample, index) => {
    const weighted = sample * (1 - Math.cos((2 * Math.PI * index) / samples.length));
    real += weighted * Math.cos((2 * Math.PI * hz * index) / sampleRate);
    imaginary += weighted * Math.sin((2 * Math.PI * hz * index) / sampleRate);
  });
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

/** The frequency of a plain tone, from its first and last rise through zero. */
export function pitchHz(samples, sampleRate) {
  const rises = [];
  for (let index = 1; index < samples.length; index++) {
    if (samples[index - 1] < 0 && samples[index] >= 0)
      rises.push(index - samples[index] / (samples[index] - samples[index - 1]));
  }
  return (sampleRate * (rises.length - 1)) / (rises.at(-1) - rises[0]);
}

/** Compares bytes without the cost, or the flood of output, of a deep comparison. */
export const sameBytes = (a, b) => Buffer.compare(toBytes(a), toBytes(b)) === 0;

/** All the samples that a `TestingSink` has been sent. */
export const heardBy = ({ buffers, input }) =>
  samplesOf({ streamFormat: input.streamFormat, payload: Buffer.concat(buffers.map(({ payload }) => payload)) });
