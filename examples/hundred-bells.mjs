// A MixerBin with 100 inputs: bells that ring one after another, up a scale and from left to right.
// node hundred-bells.mjs [OUT]
import { link, run, StreamSource, Time } from '@drumhead/core';
import { FileSink, MixerBin, WavEncoder } from '@drumhead/elements';
import { chime, sampled } from './sounds.mjs';

const BELLS = 100;
const PENTATONIC = [60, 62, 64, 67, 69, 72, 74, 76, 79, 81];
const output = process.argv[2] ?? 'bells.wav';

// Ten mixers of ten inputs each, and one more that joins them.
const mixer = new MixerBin({ maxInputsPerNode: 10, mixerOptions: { streamFormat: { channels: 2 } } });

const bells = Array.from({ length: BELLS }, (_, index) => {
  const bell = sampled((seconds) => chime(seconds, PENTATONIC[index % PENTATONIC.length]), 1);
  const options = { offset: Time.milliseconds(100 * index), gainDb: -3, pan: (2 * index) / (BELLS - 1) - 1 };
  return link(new StreamSource(bell)).viaIn('input', { options }).to(mixer);
});

await run([
  bells,
  link(mixer)
    .to(new WavEncoder())
    .to(new FileSink({ path: output })),
]);
console.log(`Wrote ${output}`);
