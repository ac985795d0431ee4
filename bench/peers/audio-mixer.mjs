// Mixes files with the npm package audio-mixer, which divides by their number.
import { Mixer } from 'audio-mixer';
import { readWav, writeWav } from '../wav.mjs';

const BLOCK_SAMPLES = 16_384;
const files = process.argv.slice(2).map(readWav);
const [{ channels, sampleRate, samples }] = files;
const mixer = new Mixer({ channels, sampleRate, bitDepth: 16 });
const inputs = files.map(() => mixer.input({}));
mixer.close();

function* mixed() {
  for (let at = 0; at < samples.length; at += BLOCK_SAMPLES) {
    for (const [index, file] of files.entries()) {
      const block = file.samples.subarray(at, at + BLOCK_SAMPLES);
      inputs[index].write(Buffer.from(block.buffer, block.byteOffset, block.byteLength));
    }
    yield mixer.read();
  }
}

writeWav('out.wav', { channels, sampleRate }, mixed());
