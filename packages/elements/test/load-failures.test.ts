import { OggOpusEncoder, WebmEncoder } from '@drumhead/elements';
import { expect, onTestFinished, test, vi } from 'vitest';
import * as libopus from '../src/codecs/opus/libopus.js';
import { decode, encodeFile, join } from './files.js';
import { chords, formatOf, streamOf } from './signals.js';

const missing = vi.hoisted(() => () => Promise.reject(new Error('Cannot find package')));
vi.mock('mpg123-decoder', missing);

/** At this bit rate Opus is SILK, which needs libopus. */
const fileOf = (Encoder) => async () =>
  (await encodeFile(new Encoder({ bitrateKbps: 8 }), streamOf(chords(3000, 1), formatOf('s16le', 48_000, 1)))).bytes;
/** Silent frames of MPEG layer II, at 32 kbit/s and 48 kHz. */
const layer2 = () => join(Array(4).fill(join('\xff\xfd\x14\xc0', Buffer.alloc(92))));

test.each([
  ['mpg123-decoder', layer2],
  ['opus-encdec', fileOf(OggOpusEncoder)],
  ['opus-encdec', fileOf(WebmEncoder)],
])('if %s fails to load, it is blamed and the audio is not', async (name, make) => {
  // That package's WebAssembly is read as a file, by the first decoder.
  const spy = vi.spyOn(libopus, 'LibopusDecoder').mockImplementation(
    class {
      constructor() {
        throw new Error('Cannot find module');
      }
    },
  );
  onTestFinished(() => spy.mockRestore());
  await expect(decode(await make())).rejects.toMatchObject({
    code: 'LIBRARY_FAILED',
    message: expect.stringContaining(`The package ${name} could not be loaded`),
  });
});
