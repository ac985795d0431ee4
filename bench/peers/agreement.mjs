// Whether a peer did the same job as we did. Each check takes the two files, and throws if it did not.
import assert from 'node:assert/strict';

const decibels = (ratio) => 10 * Math.log10(ratio);

function meanOf(length, valueAt) {
  let sum = 0;
  for (let index = 0; index < length; index++) sum += valueAt(index);
  return sum / length;
}

const power = ({ samples }) => meanOf(samples.length, (index) => samples[index] ** 2);

/** How fast the wave turns, which follows its pitch and not its pace. */
function brightness(file) {
  const { samples, channels } = file;
  return meanOf(samples.length - channels, (index) => (samples[index + channels] - samples[index]) ** 2) / power(file);
}

function sameShape(ours, theirs, slack) {
  assert.deepEqual([theirs.channels, theirs.sampleRate], [ours.channels, ours.sampleRate]);
  const [expected, actual] = [ours.samples.length, theirs.samples.length];
  assert.ok(Math.abs(actual - expected) <= slack * expected, `${actual} samples, against our ${expected}`);
}

/** The difference is at least this far below the sound. `scale` undoes a peer's own change of level. */
export const sameWave =
  (leastDb, scale = 1) =>
  (ours, theirs) => {
    sameShape(ours, theirs, 0);
    const error = meanOf(ours.samples.length, (index) => (ours.samples[index] - scale * theirs.samples[index]) ** 2);
    const below = decibels(power(ours) / error);
    assert.ok(below >= leastDb, `the difference is only ${below.toFixed(1)} dB below the sound`);
  };

/** Stretchers cut in different places, so only the length, the level and the pitch can agree. */
export function sameSound(ours, theirs) {
  sameShape(ours, theirs, 0.002);
  const [level, pitch] = [power, brightness].map((measure) => decibels(measure(theirs) / measure(ours)));
  assert.ok(Math.abs(level) < 1, `the level differs by ${level.toFixed(1)} dB`);
  assert.ok(Math.abs(pitch) < 1.5, `the brightness differs by ${pitch.toFixed(1)} dB`);
}
