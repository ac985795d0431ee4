// The main job: quickens a tune, and mixes it with a bed of chords.
// node demo.mjs [OUT]
import { resolve } from 'node:path';
import { link, run, Time } from '@drumhead/core';
import { AudioMixer, Decoder, FileSink, FileSource, probe, WavEncoder, Wsola } from '@drumhead/elements';
import { chords, saved, tune } from './sounds.mjs';

const output = resolve(process.argv[2] ?? 'demo.wav');
const [melody, bed] = await Promise.all([saved(tune, 10), saved(chords, 8, 22_050)]);

const mixer = new AudioMixer({ streamFormat: { channels: 2 } });
await run([
  link(new FileSource({ path: melody }))
    .to(new Decoder())
    .to(new Wsola({ tempo: 1.25 }))
    .viaIn('input', { options: { offset: Time.milliseconds(400), pan: 0.3 } })
    .to(mixer),
  link(new FileSource({ path: bed }))
    .to(new Decoder())
    .viaIn('input', { options: { gainDb: -9, pan: -0.3 } })
    .to(mixer),
  link(mixer)
    .to(new WavEncoder())
    .to(new FileSink({ path: output })),
]);
console.log(`Wrote ${output} (${Time.pretty((await probe(output)).duration)})`);
