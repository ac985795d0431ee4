import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import { frameBytes, toBytes, toFloat32 } from '@drumhead/elements';
import { samplesOf } from '@drumhead/testing';
import { ffmpeg } from '../../../test/support/fixtures.js';
import { ByteReader } from '../src/codecs/byte-reader.js';
import { Decoding } from '../src/codecs/decoding.js';
import { decode } from '../src/codecs/headerless.js';
import { chords, cut } from './signals.js';

const words = (text) => text.split(' ').filter(Boolean);

/**
 * Has ffmpeg write stereo chords at 16 kHz into many files, in one process. `recipes` has the flags for each name, and the
 * second input is a video. Those in `decoded` are also read back, by a second process.
 */
export function madeByFfmpeg(frames, recipes, decoded = []) {
  const folder = mkdtempSync(joinPath(tmpdir(), 'drumhead-'));
  const path = (name) => joinPath(folder, name);
  try {
    const inputs = `-f f32le -ar 16000 -ac 2 -i - -f lavfi -i testsrc=s=16x16:r=25:d=${frames / 16_000}`;
    const outputs = Object.entries(recipes).flatMap(([name, flags]) => [
      ...words(`${flags.includes('-map') ? '' : '-map 0'} ${flags} -fflags +bitexact`),
      path(name),
    ]);
    ffmpeg([...words(inputs), ...outputs], toBytes(chords(frames, 2, 16_000)));
    const copies = decoded.flatMap((name, index) => [...words(`-map ${index}:a:0 -f f32le`), path(`${name}.f32`)]);
    if (decoded.length > 0) ffmpeg([...decoded.flatMap((name) => ['-i', path(name)]), ...copies]);
    const samplesIn = (name) => toFloat32(new Uint8Array(readFileSync(path(`${name}.f32`))));
    return {
      bytes: Object.fromEntries(Object.keys(recipes).map((name) => [name, readFileSync(path(name))])),
      samples: Object.fromEntries(decoded.map((name) => [name, samplesIn(name)])),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Reads bytes as a file, or as a pipe that brings so many at a time. It has the samples of the last part. */
export async function readBytes(bytes, { pipe, ...options } = {}) {
  const result = { parts: [], frames: 0, counted: 0, readBytes: 0, warnings: [] };
  const readAt = async (position, length) => {
    result.readBytes += bytes.subarray(position, position + length).length;
    return bytes.subarray(position, position + length);
  };
  const chunks = pipe && cut(bytes, pipe).values();
  const reader = pipe
    ? new ByteReader({ next: async () => chunks.next().value })
    : ByteReader.at({ size: bytes.length, readAt }, 0);
  const warn = (code) => result.warnings.push(code);
  const file = new Decoding(reader, { name: 'It', totalBytes: pipe ? undefined : bytes.length, warn, ...options });
  let pieces = [];
  for await (const item of decode(file, undefined)) {
    if (typeof item === 'number') {
      result.counted += item;
    } else if (item instanceof Uint8Array) {
      pieces.push(Buffer.from(item));
      result.frames += item.length / frameBytes(result.parts.at(-1).streamFormat);
    } else {
      result.parts.push(item);
      pieces = [];
    }
  }
  const stream = { ...result.parts.at(-1), payload: new Uint8Array(Buffer.concat(pieces)) };
  return {
    ...result,
    ...stream,
    frames: result.frames + result.counted,
    tracks: file.tracks,
    samples: () => samplesOf(stream),
  };
}

/** The largest difference between samples, as far as both have some. */
export function worstDifference(first, second) {
  let worst = 0;
  for (let at = 0; at < Math.min(first.length, second.length); at++)
    worst = Math.max(worst, Math.abs(first[at] - second[at]));
  return worst;
}
