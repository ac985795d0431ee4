// The AAC-LC decoder, against a plain reference, against ffmpeg, and on damaged packets. `RUNS` adds far more streams.

import { readFileSync, writeFileSync } from 'node:fs';
import { toFloat32 } from '@drumhead/elements';
import { describe, expect, test } from 'vitest';
import { ffmpeg, PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { range } from '../../core/test/support.js';
import { AAC_RATES, readPlainConfig } from '../src/codecs/aac/config.js';
import { PlainAacDecoder } from '../src/codecs/aac/plain-decoder.js';
import { decodePlainly } from './aac-reference.js';
import { adtsFrame, bits, EIGHT_SHORT, LONG_STOP, makeAac, ONLY_LONG } from './aac-streams.js';
import { codes, decode, join, samplesOf } from './files.js';
import { bursts, distance, peak, random, sameBytes } from './signals.js';

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 0)];
const SEEDS = range(1 + Math.floor(RUNS / 1000)).map((run) => SEED + run);

/** What the kernels alone make of some frames. A `Decoder` would hide their refusals, by turning to the library. */
function decodeByKernels(frames, { rateIndex = 4, layout = 2 } = {}) {
  const decoder = new PlainAacDecoder({ rateIndex, layout });
  return toFloat32(new Uint8Array(join(frames.map((frame) => Buffer.from(decoder.decode(frame))))));
}

test.each([
  { layout: 1, rateIndex: 11 },
  { layout: 2, rateIndex: 4, hasChecksum: true },
])('the kernels give what the plain reference gives for %o', (format) => {
  for (const seed of SEEDS) {
    const stream = makeAac({ seed, ...format });
    const expected = decodePlainly(stream);
    expect(distance(decodeByKernels(stream.frames, format), expected) / peak(expected), `seed ${seed}`).toBeLessThan(
      1e-5,
    );
  }
});

describe.skipIf(!PEERS)('the kernels are within 1e-4 of ffmpeg', () => {
  function expectAgreement(bytes, frames, format) {
    const path = scratch()('made.aac');
    writeFileSync(path, bytes);
    const { samples } = readWith('ffmpeg', path);
    expect(distance(decodeByKernels(frames, format), samples) / peak(samples)).toBeLessThan(1e-4);
  }

  const formats = RUNS
    ? range(13).flatMap((rateIndex) => range(7).map((index) => ({ rateIndex, layout: 1 + index })))
    : [2, 6, 7].map((layout, index) => ({ rateIndex: [4, 7, 0][index], layout }));
  test.each(formats)('on every tool of the format for %o', (format) => {
    const { bytes, frames } = makeAac({ seed: SEED + format.rateIndex, ...format });
    expectAgreement(bytes, frames, format);
  });

  test('on windows in an order that the standard forbids', () => {
    const { bytes, frames } = makeAac({
      seed: SEED,
      sequences: [EIGHT_SHORT, ONLY_LONG, LONG_STOP, EIGHT_SHORT, ONLY_LONG],
    });
    expectAgreement(bytes, frames);
  });
});

describe.skipIf(!PEERS)('a Decoder is within 1e-4 of ffmpeg', () => {
  const all = AAC_RATES.flatMap((rate) =>
    ['-ac 1 -b:a 24k', '-b:a 48k', '-q:a 5', '-ac 6'].map((flags) => `-ar ${rate} ${flags}`),
  );
  const others = ['-b:a 40k', '-af aformat=channel_layouts=quad'];
  test.each(RUNS ? [...all, ...others, '-profile:a aac_main'] : others)('on what it writes with %s', async (flags) => {
    const path = scratch()('written.aac');
    ffmpeg([...`-f f32le -ar 44100 -ac 2 -i - -aac_coder fast ${flags}`.split(' '), path], bursts(9000, SEED));
    expect(distance(await samplesOf(readFileSync(path)), readWith('ffmpeg', path).samples)).toBeLessThan(1e-4);
  });
});

test.each([
  ['AAC-LC', '1210', { rateIndex: 4, layout: 2 }],
  ['AAC-LC that is padded', '11b0000000', { rateIndex: 3, layout: 6 }],
  ['AAC-LC that says it is not HE-AAC', '121056e500', { rateIndex: 4, layout: 2 }],
  ['HE-AAC that names its core first', '139056e5a0', undefined],
  ['HE-AAC', '2b920800', undefined],
  ['the main profile', '0a10', undefined],
  ['packets of 960 frames', '1214', undefined],
  ['a layout of its own', '1200', undefined],
  ['nothing', '', undefined],
])('the header of %s is told from others', (_what, hex, expected) => {
  expect(readPlainConfig(Buffer.from(hex, 'hex'))).toEqual(expected);
});

test('streams that take turns with the kernels come out as each does alone', () => {
  const formats = [2, 6, 1].map((layout) => ({ rateIndex: 4, layout }));
  const streams = formats.map((format) => ({ ...makeAac(format), decoder: new PlainAacDecoder(format), parts: [] }));
  for (const index of range(6))
    for (const { frames, decoder, parts } of streams) parts.push(Buffer.from(decoder.decode(frames[index])));
  for (const [index, { frames, parts }] of streams.entries())
    expect(sameBytes(join(parts), decodeByKernels(frames, formats[index]))).toBe(true);
});

describe('a packet that the kernels refuse', () => {
  // Without noise, the two decoders have no state but the overlap.
  const { packets, frames, bytes } = makeAac({ layout: 1, hasNoise: false });
  const withFourth = (fields) => join(frames.with(3, adtsFrame(fields, { layout: 1 })));

  test('is decoded by the library if that can, with no break in the sound', async () => {
    // The library overlooks this bit, which is reserved.
    const { fields, elements } = packets[3];
    elements[0].channels[0].windows.fields[0] = 1;
    expect(new PlainAacDecoder({ rateIndex: 4, layout: 1 }).decode(adtsFrame(fields))).toBeUndefined();
    const whole = await samplesOf(bytes);
    expect(distance(await samplesOf(withFourth(fields)), whole) / peak(whole)).toBeLessThan(1e-5);
  });

  test('is silent and reported if it is damaged, and moves nothing', async () => {
    const [decoded, whole] = [await decode(withFourth([bits(0, 15), '0000111111'])), await samplesOf(bytes)];
    const samples = toFloat32(decoded.payload);
    expect([codes(decoded), peak(samples.subarray(3 * 1024, 4 * 1024))]).toEqual([['DAMAGED'], 0]);
    expect(sameBytes(samples.subarray(5 * 1024), whole.subarray(5 * 1024))).toBe(true);
  });
});

test('no change to a packet makes the kernels trap, or harms another stream', () => {
  const next = random(SEED);
  const below = (limit) => Math.floor(next() * limit);
  const streams = [1, 2, 7].map((layout) => makeAac({ seed: SEED, layout }));
  const before = decodeByKernels(streams[1].frames);
  const outcomes = new Set();
  for (const run of range(RUNS || 1500)) {
    const decoder = new PlainAacDecoder({ rateIndex: below(3) ? 4 : below(13), layout: [1, 2, 7][run % 3] });
    const packet = Buffer.from(streams[run % 3].frames[below(6)].subarray(7, below(4) ? undefined : 8 + below(900)));
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(below(2) ? packet.length : Math.min(packet.length, 400));
      if (below(8)) packet[at] ^= 1 << below(8);
      else packet.fill(below(2) ? 255 : 0, at);
    }
    const samples = decoder.decode(packet);
    outcomes.add(samples ? 'decoded' : 'refused');
  }
  expect(outcomes).toEqual(new Set(['decoded', 'refused']));
  expect(sameBytes(decodeByKernels(streams[1].frames), before)).toBe(true);
});
