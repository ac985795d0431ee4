// How well each model of VoiceDetector finds speech. It reads the files speech-* and music-* in the folder audio/real
// of DRUMHEAD_FIXTURES. docs/voice-detection.md explains the figures.
// node voice.mjs [MODEL...]
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DebugSink, iterate, link, run, StreamSource, Time } from '@drumhead/core';
import {
  AudioConverter,
  Decoder,
  FileSource,
  RawEncoder,
  Reblocker,
  SpeechEnd,
  SpeechStart,
  toBytes,
  VoiceDetector,
} from '@drumhead/elements';
import { median } from './measure.mjs';
import { FORMAT, mixed, RATE, roomNoise, sceneOf } from './voice-scenes.mjs';

const PACKET_SECONDS = 0.02;
const MULAW = { sampleFormat: 'mulaw', sampleRate: 8000, channels: 1 };

async function load(path) {
  const { type: _, ...format } = FORMAT;
  const chain = link(new FileSource({ path })).to(new Decoder()).to(new AudioConverter(format));
  const payloads = [];
  for await (const { payload } of iterate(chain)) payloads.push(payload);
  return new Float32Array(new Uint8Array(Buffer.concat(payloads)).buffer);
}

/** The stretches of speech that a model reports, and how much audio it had been given when it reported each start. */
async function detect(samples, model, isTelephone) {
  const size = PACKET_SECONDS * RATE;
  const stream = Array.from({ length: samples.length / size }, (_, at) =>
    toBytes(samples.slice(at * size, (at + 1) * size)),
  );
  let chain = link(new StreamSource({ stream, streamFormat: FORMAT }));
  if (isTelephone)
    chain = chain
      .to(new AudioConverter({ sampleRate: MULAW.sampleRate }))
      .to(new RawEncoder({ companding: 'mulaw' }))
      .to(new Decoder({ raw: MULAW }))
      .to(new Reblocker({ blockDuration: Time.seconds(PACKET_SECONDS) }));
  const reports = [];
  let packets = 0;
  function handleEvent(event) {
    if (SpeechStart.is(event)) reports.push({ from: Time.asSeconds(event.time), known: packets * PACKET_SECONDS });
    if (SpeechEnd.is(event)) reports.at(-1).to = Time.asSeconds(event.time);
  }
  await run(chain.to(new VoiceDetector({ model })).to(new DebugSink({ handleBuffer: () => packets++, handleEvent })));
  return reports;
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const lengthOf = (spans) => sum(spans.map(({ from, to }) => to - from));
const overlap = (a, b) => Math.max(0, Math.min(a.to, b.to) - Math.max(a.from, b.from));

/** Compares the reports on one scene with its phrases. */
function score(reports, { phrases, samples }) {
  const found = sum(phrases.flatMap((phrase) => reports.map((report) => overlap(phrase, report))));
  // A phrase has no delay if it is missed, or if a false start came before it.
  const delays = phrases.flatMap((phrase) => {
    const report = reports.find((each) => overlap(phrase, each) > 0);
    return report?.known > phrase.from ? Math.round(1000 * (report.known - phrase.from)) : [];
  });
  const speech = lengthOf(phrases);
  const falseStarts = reports.filter(({ known }) => !phrases.some(({ from, to }) => known > from && known < to + 0.2));
  return {
    speech,
    found,
    pause: samples.length / RATE - speech,
    wrong: lengthOf(reports) - found,
    falseStarts: falseStarts.length,
    phrases: phrases.length,
    delays,
  };
}

function rowOf(scores) {
  const total = (key) => sum(scores.map((each) => each[key]));
  const percent = (part, whole) => `${((100 * total(part)) / total(whole)).toFixed(1)}%`;
  const delays = scores.flatMap((each) => each.delays);
  return {
    found: percent('found', 'speech'),
    false: percent('wrong', 'pause'),
    'false starts': total('falseStarts'),
    'median delay': median(delays),
    'longest delay': Math.max(...delays),
    'within 200 ms': `${delays.filter((delay) => delay <= 200).length} of ${total('phrases')}`,
  };
}

if (!process.env.DRUMHEAD_FIXTURES) {
  console.log('Voice detection is not measured, since DRUMHEAD_FIXTURES names no folder of recordings.');
  process.exit();
}
const folder = join(process.env.DRUMHEAD_FIXTURES, 'audio', 'real');
const namesOf = (kind) => readdirSync(folder).filter((name) => name.startsWith(`${kind}-`));
const scenes = await Promise.all(namesOf('speech').map(async (name) => sceneOf(await load(join(folder, name)))));
const conditions = [
  { name: 'clean' },
  { name: '8 kHz mu-law', isTelephone: true },
  { name: 'noise, 10 dB down', background: roomNoise(60), belowDb: 10 },
  { name: 'noise, as loud', background: roomNoise(60), belowDb: 0 },
];
for (const name of namesOf('music'))
  conditions.push({ name: `${name}, 10 dB down`, background: await load(join(folder, name)), belowDb: 10 });

const speech = lengthOf(scenes.flatMap(({ phrases }) => phrases));
const pauses = sum(scenes.map(({ samples }) => samples.length / RATE)) - speech;
console.log(`The recordings give ${speech.toFixed(0)} s of speech and ${pauses.toFixed(0)} s of pauses`);
for (const model of process.argv.length > 2 ? process.argv.slice(2) : ['spectral', 'silero']) {
  const rows = {};
  for (const { name, background, belowDb, isTelephone } of conditions) {
    const scores = [];
    for (const scene of scenes) {
      const samples = background ? mixed(scene, background, belowDb) : scene.samples;
      scores.push(score(await detect(samples, model, isTelephone), scene));
    }
    rows[name] = rowOf(scores);
  }
  console.log(`VoiceDetector with the model '${model}'; delays are in ms`);
  console.table(rows);
}
