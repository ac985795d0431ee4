// The main job, from nothing: makes a tune and a bed of chords, quickens the tune, and mixes the two into demo.wav.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { link, run, StreamSource, Time } from '@drumhead/core';
import { AudioMixer, Decoder, FileSink, FileSource, probe, toBytes, WavEncoder, Wsola } from '@drumhead/elements';

const hertzOf = (note) => 440 * 2 ** ((note - 69) / 12);
const wave = (hertz, seconds) => Math.sin(2 * Math.PI * hertz * seconds);

/** Like a music box: a note and a short-lived overtone, both dying away. */
function chime(note, seconds) {
  const strike = Math.min(seconds / 0.002, 1);
  const overtone = 0.3 * wave(4 * hertzOf(note), seconds) * Math.exp(-18 * seconds);
  return 0.35 * strike * (wave(hertzOf(note), seconds) * Math.exp(-4 * seconds) + overtone);
}

const TUNE = [72, 76, 79, 76, 81, 79, 76, 72, 77, 81, 84, 81, 79, 74, 71, 74, 72];
const tuneAt = (seconds) =>
  TUNE.reduce((sum, note, beat) => sum + (seconds >= beat / 2 ? chime(note, seconds - beat / 2) : 0), 0);

const CHORDS = [
  [48, 55, 64],
  [45, 52, 60],
  [41, 53, 57],
  [43, 50, 59],
  [48, 55, 64],
];
const CHORD_SECONDS = 1.6;
function bedAt(seconds) {
  const swell = Math.sin((Math.PI * (seconds % CHORD_SECONDS)) / CHORD_SECONDS) ** 0.7;
  return (
    0.25 *
    swell *
    CHORDS[Math.floor(seconds / CHORD_SECONDS)].reduce((sum, note) => sum + wave(hertzOf(note), seconds), 0)
  );
}

function record(path, sampleRate, seconds, sampleAt) {
  const samples = Int16Array.from(
    { length: sampleRate * seconds },
    (_, frame) => 32_767 * sampleAt(frame / sampleRate),
  );
  const streamFormat = { type: 'rawAudio', sampleFormat: 's16le', sampleRate, channels: 1 };
  return run(
    link(new StreamSource({ stream: [toBytes(samples)], streamFormat }))
      .to(new WavEncoder())
      .to(new FileSink({ path })),
  );
}

const output = resolve(process.argv[2] ?? 'demo.wav');
const folder = await mkdtemp(join(tmpdir(), 'drumhead-demo-'));
try {
  const [tune, bed] = [join(folder, 'tune.wav'), join(folder, 'bed.wav')];
  await Promise.all([record(tune, 44_100, 10, tuneAt), record(bed, 22_050, 7.9, bedAt)]);

  const mixer = new AudioMixer({ streamFormat: { channels: 2 } });
  await run([
    link(new FileSource({ path: tune }))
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
} finally {
  await rm(folder, { recursive: true });
}
console.log(`Wrote ${output} (${Time.pretty((await probe(output)).duration)})`);
