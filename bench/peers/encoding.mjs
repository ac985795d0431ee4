// Encoding MP3 and Opus. We run at our defaults, and ffmpeg is given the same settings. `MUSIC` may be the full path of a
// recording to make the input from.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { ffmpeg, makeMusic } from '../inputs.mjs';
import { node } from '../measure.mjs';
import { readWav } from '../wav.mjs';

/** The ratio in dB, once the level is matched: ffmpeg's MP3 is a little quieter than its input. */
function signalToError(original, decoded) {
  assert.equal(decoded.length, original.length);
  let [signal, heard, shared] = [0, 0, 0];
  for (let index = 0; index < original.length; index++) {
    signal += original[index] ** 2;
    heard += decoded[index] ** 2;
    shared += original[index] * decoded[index];
  }
  return -10 * Math.log10(1 - shared ** 2 / (signal * heard));
}

function sameQuality(ours, theirs) {
  const figures = ({ fileBytes, signalToErrorDb }) => `${fileBytes} bytes at ${signalToErrorDb.toFixed(2)} dB`;
  const isSame =
    Math.abs(ours.fileBytes / theirs.fileBytes - 1) < 0.01 &&
    Math.abs(ours.signalToErrorDb - theirs.signalToErrorDb) < 0.2;
  assert.ok(isSame, `${figures(theirs)}, against our ${figures(ours)}`);
}

function encoding({ title, output, sampleRate, options }) {
  return {
    title,
    prepare() {
      makeMusic('song.wav', 180);
      ffmpeg('-i', 'song.wav', '-ar', `${sampleRate}`, 'original.wav');
    },
    ours: 'convert song.wav',
    graph: [...node('peers/encode-graph.mjs'), 'song.wav', output],
    output,
    read(path) {
      ffmpeg('-i', path, 'decoded.wav');
      const signalToErrorDb = signalToError(readWav('original.wav').samples, readWav('decoded.wav').samples);
      return { fileBytes: statSync(path).size, signalToErrorDb };
    },
    agree: sameQuality,
    peers: { ffmpeg: `ffmpeg -nostdin -v error -i song.wav ${options} ${output}` },
  };
}

export const ENCODING_WORKS = {
  // Both use LAME 3.100 at its default quality, which is 3, in joint stereo at a constant bit rate.
  'mp3-encode': encoding({
    title: 'Encode 3 min of MP3 at 192 kbit/s',
    output: 'out.mp3',
    sampleRate: 44_100,
    options: '-c:a libmp3lame -b:a 192k -compression_level 3',
  }),
  // Both resample from 44.1 kHz, and use the defaults of libopus: a constrained variable bit rate, and complexity 9.
  'opus-encode': encoding({
    title: 'Encode 3 min of Opus at 96 kbit/s',
    output: 'out.opus',
    sampleRate: 48_000,
    options: '-c:a libopus -b:a 96k -vbr constrained -compression_level 9',
  }),
};
