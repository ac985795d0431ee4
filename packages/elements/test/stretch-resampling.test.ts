// A stretcher's resampler changes to a filter bank after 32,768 frames, if its ratio is near a simple fraction.

import { toBytes, toFloat32 } from '@drumhead/elements';
import { expect, test } from 'vitest';
import { wsolaMethod } from '../src/dsp/stretch/methods.js';
import { PITCH_TOLERANCE, simpleRatio } from '../src/dsp/stretch/resampling.js';
import { StretchProcess } from '../src/dsp/stretch/stretch-process.js';
import { cut, formatOf, peak, pitchHz, sameBytes, sine, synthesise } from './signals.js';

const RATE = 44_100;
const wave = sine(1000, RATE);
const stereo = (frames, frameAt) => synthesise(frames, 2, (frame, channel) => wave(frameAt(frame)) / (channel + 1));
const tone = stereo(80_000, (frame) => frame);

/** Each part is a pace, and the pieces of audio that are written at it. */
function play(...parts) {
  const output = [];
  const paceOf = (pace) => ({ tempo: 1, pitch: 0, speed: 1, ...pace });
  const method = wsolaMethod({ preset: 'auto' });
  const process = new StretchProcess(formatOf('f32le', RATE, 2), method, paceOf(parts[0][0]), (bytes) =>
    output.push(bytes),
  );
  for (const [pace, pieces] of parts) {
    process.setPace(paceOf(pace));
    for (const piece of pieces) process.write(toBytes(piece));
  }
  process.finish();
  process.close();
  return toFloat32(Buffer.concat(output));
}

const largestError = (output, expected) =>
  peak(output.map((sample, index) => sample - expected[index]).subarray(400, -400));

test('every semitone of two octaves up or down has a simple fraction, and a ratio just off 1 has none', () => {
  for (let pitch = -24; pitch <= 24; pitch++) {
    const { step, period } = simpleRatio(2 ** (pitch / 12), PITCH_TOLERANCE);
    expect(Math.abs(1200 * Math.log2(step / period) - 100 * pitch)).toBeLessThan(0.0301);
  }
  expect(simpleRatio(1.0001, PITCH_TOLERANCE)).toBeUndefined();
});

test.each([0.8, 1.25, 1.07, Math.SQRT2])('a speed of %d is exact from start to end, with no splice', (speed) => {
  const output = play([{ speed }, [tone]]);
  const expected = stereo(output.length / 2, (frame) => frame * speed);
  // The last is a multiple of 2 ** -24, which drifts by a thousandth of a frame.
  expect(largestError(output, expected)).toBeLessThan(speed === Math.SQRT2 ? 2e-4 : 1e-5);
});

test.each([3, -5, 0.37])('a pitch of %d is right to 0.05 cents, however the input is cut', (pitch) => {
  const output = play([{ pitch }, [tone]]);
  const left = output.filter((_, index) => index % 2 === 0).subarray(20_000, -5000);
  expect(Math.abs(1200 * Math.log2(pitchHz(left, RATE) / 1000) - 100 * pitch)).toBeLessThan(0.05);
  expect(sameBytes(play([{ pitch }, cut(tone, 2 * 331)]), output)).toBe(true);
});

test.each([20_001, 60_001])('a change of speed after %i frames keeps the wave whole', (frames) => {
  const output = play(
    [{ speed: 1.25 }, [tone.subarray(0, 2 * frames)]],
    [{ speed: 1.26 }, [tone.subarray(2 * frames)]],
  );
  expect(output.length / 2).toBe(Math.round(frames / 1.25 + (80_000 - frames) / 1.26));
  // Each sample of a sine follows from its neighbours.
  const factor = 2 * Math.cos((2 * Math.PI * 1255) / RATE);
  const predicted = output.map((_, index) => (output[index - 2] + output[index + 2]) / factor);
  expect(largestError(output, predicted)).toBeLessThan(1e-3);
});

test('a change of speed reads the input that was only copied before it', () => {
  const [before, after] = [tone.subarray(0, 60_000), tone.subarray(60_000)];
  const parts = (pieces) => [
    [{ tempo: 1.5 }, pieces],
    [{ speed: 10, pitch: 24 }, [after]],
  ];
  expect(sameBytes(play(...parts([before])), play(...parts(cut(before, 200))))).toBe(true);
});
