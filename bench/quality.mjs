// The quality of our stretchers and of the peers that are installed, on generated sounds. Arguments choose among the
// stretchers and the materials, as in `node bench/quality.mjs wsola atempo chords`.
import { enterScratch } from './inputs.mjs';
import { DRUMHEAD, isInstalled, measure } from './measure.mjs';
import { drumming, heldNotes, piece, RATE, talk } from './quality/material.mjs';
import { doubledHits, lostHits, mean, preEcho, spectralDistance, strayEnergy } from './quality/measures.mjs';
import { readWav, writeWav } from './wav.mjs';

const words = (line) => line.split(' ');
const ours = (tempo, ...flags) => [...DRUMHEAD, ...words(`convert in.wav -o out.wav --tempo ${tempo}`), ...flags];

/** Each gives the command that turns in.wav into out.wav. */
const STRETCHERS = {
  wsola: (tempo) => ours(tempo),
  'speech-stretch': (tempo) => ours(tempo, '--speech'),
  'phase-vocoder': (tempo) => ours(tempo, '--method', 'music'),
  atempo: (tempo) => words(`ffmpeg -nostdin -v error -i in.wav -af atempo=${tempo} out.wav`),
  sox: (tempo) => words(`sox -D in.wav out.wav tempo ${tempo}`),
  'sox-speech': (tempo) => words(`sox -D in.wav out.wav tempo -s ${tempo}`),
  soundtouch: (tempo) => words(`soundstretch in.wav out.wav -tempo=${(100 * (tempo - 1)).toFixed(3)}`),
  sonic: (tempo) => words(`sonic -s ${tempo} in.wav out.wav`),
  rubberband: (tempo) => words(`rubberband -q --fine -T ${tempo} in.wav out.wav`),
};

const TEMPOS = [0.55, 0.8, 1.3, 1.8];
const VOICES = [talk({ seed: 1, pitchHz: 105 }), talk({ seed: 2, pitchHz: 210 })];

/** Each has its `sounds`, and a measure for each of its `columns`. A figure is the mean over sounds and tempos. */
const MATERIALS = {
  tones: { sounds: [28, 37, 50, 63, 78, 93].map((note) => heldNotes([note])), columns: { tones: strayEnergy } },
  chords: {
    sounds: ['43 50 59', '50 53 57', '57 61 64', '55 59 62 65', '68 71 76'].map((notes) =>
      heldNotes(words(notes).map(Number)),
    ),
    columns: { chords: strayEnergy },
  },
  music: {
    sounds: [
      piece({ seed: 1, instrument: 'piano', beatSeconds: 0.47, drums: true }),
      piece({ seed: 2, instrument: 'strings', beatSeconds: 0.71, drums: false }),
    ],
    columns: { music: spectralDistance },
  },
  speech: { sounds: VOICES, columns: { speech: spectralDistance } },
  fast: { sounds: VOICES, tempos: [3, 4, 5.5], columns: { 'fast speech': spectralDistance } },
  attacks: { sounds: [drumming(1)], columns: { 'doubled %': doubledHits, 'lost %': lostHits, 'pre-echo': preEcho } },
};

/** The first channel of what a stretcher makes of a sound. */
function stretched(stretcher, { channels }, tempo) {
  const count = channels.length;
  const interleaved = Int16Array.from({ length: count * channels[0].length }, (_, index) =>
    Math.round(32_768 * channels[index % count][Math.floor(index / count)]),
  );
  writeWav('in.wav', { channels: count, sampleRate: RATE }, [interleaved]);
  measure(STRETCHERS[stretcher](tempo));
  const { samples } = readWav('out.wav');
  return Float64Array.from({ length: samples.length / count }, (_, frame) => samples[frame * count] / 32_768);
}

function figuresOf(stretcher, { sounds, tempos = TEMPOS, columns }) {
  // Debian's build of Sonic mishandles stereo.
  if (stretcher === 'sonic' && sounds[0].channels.length > 1) return Object.keys(columns).map(() => '-');
  const runs = sounds.flatMap((sound) => tempos.map((tempo) => [sound, stretched(stretcher, sound, tempo), tempo]));
  return Object.values(columns).map((measureOf) => mean(runs.map((run) => measureOf(...run))).toFixed(1));
}

const names = process.argv.slice(2);
const known = Object.keys({ ...STRETCHERS, ...MATERIALS });
const unknown = names.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no stretcher or material "${unknown}". Choose from ${known.join(', ')}.`);

/** The keys that the arguments name, or all if they name none. */
function chosen(table) {
  const named = names.filter((name) => name in table);
  return named.length > 0 ? named : Object.keys(table);
}

const materials = chosen(MATERIALS).map((name) => MATERIALS[name]);
const print = (name, cells) => console.log(`  ${name.padEnd(15)}${cells.map((cell) => cell.padStart(12)).join('')}`);

enterScratch();
console.log('Quality of stretching, in dB unless it says otherwise. Lower is better.');
const headings = materials.flatMap(({ columns }) => Object.keys(columns));
print('', headings);
for (const stretcher of chosen(STRETCHERS)) {
  const installed = isInstalled(STRETCHERS[stretcher](1)[0]);
  print(stretcher, installed ? materials.flatMap((material) => figuresOf(stretcher, material)) : ['not installed']);
}
