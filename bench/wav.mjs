// Just enough of 16-bit WAV that the benchmarks need not trust the code that they measure.
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';

export function readWav(path) {
  const bytes = readFileSync(path);
  const [format, data] = [bytes.indexOf('fmt ') + 8, bytes.indexOf('data') + 8];
  return {
    channels: bytes.readUInt16LE(format + 2),
    sampleRate: bytes.readUInt32LE(format + 4),
    samples: new Int16Array(bytes.buffer, bytes.byteOffset + data, (bytes.length - data) >> 1),
  };
}

/** `blocks` is any iterable of 16-bit samples, or of their bytes. */
export function writeWav(path, { channels, sampleRate }, blocks) {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  const file = openSync(path, 'w');
  let size = writeSync(file, header);
  for (const block of blocks) size += writeSync(file, block);
  const words = { 4: size - 8, 16: 16, 20: 1 + (channels << 16), 24: sampleRate, 28: 2 * channels * sampleRate };
  for (const [at, word] of Object.entries({ ...words, 32: 2 * channels + (16 << 16), 40: size - header.length })) {
    header.writeUInt32LE(word, Number(at));
  }
  writeSync(file, header, 0, header.length, 0);
  closeSync(file);
}
