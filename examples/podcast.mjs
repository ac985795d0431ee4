// An episode at -16 LUFS: music opens, drops under the voice, comes back, and fades out.
// node podcast.mjs [OUT [VOICE MUSIC]]
import { Time } from '@drumhead/core';
import { probe, render } from '@drumhead/elements';
import { chords, mumble, saved } from './sounds.mjs';

const [output = 'episode.wav', voice = await saved(mumble, 5.5, 16_000), music = await saved(chords, 6.4)] =
  process.argv.slice(2);

const [INTRO, OUTRO, TEMPO] = [3, 4, 1.1];
const spoken = Time.asSeconds((await probe(voice)).duration) / TEMPO;
const clips = [
  { file: voice, at: INTRO, tempo: TEMPO, speech: true },
  { file: music, loop: true, duration: INTRO + spoken + OUTRO, gainDb: -6, duckDb: -12, fadeIn: 0.5, fadeOut: 3 },
];
const { duration } = await render({ clips }, { output, normalize: { loudnessLufs: -16 }, logger: console });
console.log(`Wrote ${output} (${Time.pretty(duration)})`);
