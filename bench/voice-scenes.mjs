// Makes labelled audio for voice.mjs. The labels come from the level of a clean recording, and from neither model.

export const RATE = 16_000;
export const FORMAT = { type: 'rawAudio', sampleFormat: 'f32le', sampleRate: RATE, channels: 1 };

const STEP_FRAMES = RATE / 100;
/** A step is loud if it is at most this far below the level that one step in twenty reaches. */
const RANGE_DB = 25;
/** Loud steps with a shorter pause between them belong to one phrase. */
const LEAST_PAUSE_FRAMES = 0.25 * RATE;
/** Anything shorter is a click or a breath, and is left out. */
const LEAST_PHRASE_FRAMES = 0.2 * RATE;
/** This much of the recording is kept on each side of a phrase, so that it begins and ends as it did. */
const MARGIN_FRAMES = 0.1 * RATE;
const PAUSE_FRAMES = 2 * RATE;
/** The level of the noise under every scene, so that no pause is digital silence. */
const FLOOR_DB = 50;

const powerOf = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length;

/** Where the phrases of a clean recording are, in frames. */
function phrasesOf(samples) {
  const powers = Array.from({ length: samples.length / STEP_FRAMES }, (_, step) =>
    powerOf(samples.subarray(step * STEP_FRAMES, (step + 1) * STEP_FRAMES)),
  );
  const least = powers.toSorted((a, b) => b - a)[Math.floor(powers.length / 20)] / 10 ** (RANGE_DB / 10);
  const phrases = [];
  for (const [step, power] of powers.entries()) {
    if (power < least) continue;
    const [from, last] = [step * STEP_FRAMES, phrases.at(-1)];
    if (last && from - last.to < LEAST_PAUSE_FRAMES) last.to = from + STEP_FRAMES;
    else phrases.push({ from, to: from + STEP_FRAMES });
  }
  return phrases.filter(({ from, to }) => to - from >= LEAST_PHRASE_FRAMES);
}

/** The phrases of a recording with a long pause around each, where they now are in seconds, and their mean power. */
export function sceneOf(recording) {
  const spans = phrasesOf(recording);
  const speechFrames = spans.reduce((sum, { from, to }) => sum + to - from, 0);
  const samples = new Float32Array(speechFrames + (spans.length + 1) * PAUSE_FRAMES);
  let [at, power] = [PAUSE_FRAMES, 0];
  const phrases = spans.map(({ from, to }) => {
    const lead = Math.min(from, MARGIN_FRAMES);
    samples.set(recording.subarray(from - lead, to + MARGIN_FRAMES), at - lead);
    power += (powerOf(recording.subarray(from, to)) * (to - from)) / speechFrames;
    const phrase = { from: at / RATE, to: (at + to - from) / RATE };
    at += to - from + PAUSE_FRAMES;
    return phrase;
  });
  return { samples: mixed({ samples, power }, roomNoise(10), FLOOR_DB), phrases, power };
}

/** A scene's samples over a looped background whose mean power is `belowDb` under that of the speech. */
export function mixed({ samples, power }, background, belowDb) {
  const gain = Math.sqrt(power / powerOf(background)) / 10 ** (belowDb / 20);
  return samples.map((sample, frame) => sample + gain * background[frame % background.length]);
}

/** Seeded noise that falls by 6 dB an octave above 500 Hz, much as that of a fan or a road does. */
export function roomNoise(seconds) {
  let [seed, level] = [1, 0];
  return Float32Array.from({ length: seconds * RATE }, () => {
    seed = (seed * 48_271) % (2 ** 31 - 1);
    level += 0.18 * (seed / 2 ** 30 - 1 - level);
    return level;
  });
}
