import { Mp3Encoder, OggOpusEncoder, OggVorbisEncoder, WebmEncoder } from '@drumhead/elements';
import { expect, test, vi } from 'vitest';
import { decode, encodeFile } from './files.js';
import { chords, formatOf, streamOf } from './signals.js';

const missing = vi.hoisted(() => () => Promise.reject(new Error('Cannot find package')));
vi.mock('mpg123-decoder', missing);
vi.mock('opus-decoder', missing);
vi.mock('@wasm-audio-decoders/ogg-vorbis', missing);

test.each([
  ['mpg123-decoder', Mp3Encoder],
  ['@wasm-audio-decoders/ogg-vorbis', OggVorbisEncoder],
  ['opus-decoder', OggOpusEncoder],
  ['opus-decoder', WebmEncoder],
])('if %s fails to load, it is blamed and the audio is not', async (name, Encoder) => {
  const { bytes } = await encodeFile(new Encoder(), streamOf(chords(3000, 1), formatOf('s16le', 48_000, 1)));
  await expect(decode(bytes)).rejects.toMatchObject({
    code: 'LIBRARY_FAILED',
    message: expect.stringContaining(`The package ${name} could not be loaded`),
  });
});
