// Four bars with swing, and a bass line that is one sample played at several pitches.
// node drum-machine.mjs [OUT [KICK SNARE HAT NOTE]]
import { Time } from '@drumhead/core';
import { render } from '@drumhead/elements';
import * as sounds from './sounds.mjs';

const [output = 'beat.wav', ...given] = process.argv.slice(2);
const [kick, snare, hat, note] = await Promise.all(
  [sounds.kick, sounds.snare, sounds.hat, sounds.chime].map((sound, index) => given[index] ?? sounds.saved(sound, 0.5)),
);

const STEP = 60 / 100 / 4; // A sixteenth at 100 beats a minute, in seconds.
const SWING = 1 / 3; // Every second step comes late by this much of a step.
const timeOf = (step) => STEP * (step + SWING * (step % 2));

const drum = (pattern, clip) =>
  [...pattern].flatMap((mark, step) => (mark === 'x' ? { ...clip, at: timeOf(step) } : []));
const bass = Object.entries({ 2: -12, 6: -12, 10: -9, 14: -5 }).map(([step, semitones]) => ({
  file: note,
  at: timeOf(Number(step)),
  speed: 2 ** (semitones / 12),
  duration: STEP,
  envelope: { attack: '3ms', decay: '60ms', sustain: 0.7, release: '80ms' },
}));

const bar = [
  ...drum('x.......x..x....', { file: kick }),
  ...drum('....x.......x...', { file: snare, gainDb: -2 }),
  ...drum('xxxxxxxxxxxxxxxx', { file: hat, gainDb: -9, pan: 0.4, duration: STEP / 2, fadeOut: '10ms' }),
  ...bass,
];
const { duration } = await render(
  { channels: 2, clips: [{ clips: bar, to: 16 * STEP, loop: true, duration: 4 * 16 * STEP }] },
  { output },
);
console.log(`Wrote ${output} (${Time.pretty(duration)})`);
