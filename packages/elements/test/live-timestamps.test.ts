import { describe, expect, test } from 'vitest';
import { ms, range } from '../../core/test/support.js';
import { caller, liveMix, runsOf, stepsOf, talker, totalOf } from './live.js';
import { formatOf, random } from './signals.js';

const counting = (tick) => range(20, 20 * tick + 1);
const CLAMP = { clipping: 'clamp' };

describe('a wild timestamp', () => {
  test.each([
    ['one is 60 s ahead', (tick) => (tick === 10 ? 60_000 : 0), 2],
    ['one is 60 s behind', (tick) => (tick === 10 ? -60_000 : 0), 2],
    ['all jump 5.1 s ahead', (tick) => (tick >= 10 ? 5100 : 0), 1],
    ['all jump 5.1 s back', (tick) => (tick >= 10 ? -5100 : 0), 1],
    ['all jump a year ahead', (tick) => (tick >= 10 ? 3e10 : 0), 1],
    ['the first few are 60 s ahead', (tick) => (tick < 5 ? 60_000 : 0), 2],
    ['all are 60 s ahead', () => 60_000, 1],
  ])('costs no frame of any input when %s', async (_, jump, count) => {
    const wild = caller((tick) => [[counting(tick), 20 * tick + jump(tick)]]);
    const calm = caller((tick) => [[Array(20).fill(10_000), 20 * tick]]);
    const { advance, heard, told } = await liveMix({}, { wild, calm });
    await advance(1060);
    expect([heard(), told('dropped'), told('underrun'), told('gap')]).toEqual(['10001..11000', [], [], []]);
    expect(told('discontinuity')).toEqual(Array(count).fill({ type: 'discontinuity', id: 'wild' }));
  });

  test.each([60_000, -60_000])('of %i ms after a pause is placed by its arrival', async (pts) => {
    const a = talker();
    const { advance, heard, told, mixer } = await liveMix(CLAMP, { a });
    a.say(range(20, 1), 0);
    await advance(300);
    a.say(range(20, 21), pts);
    await advance(60);
    expect([heard(), told('discontinuity').length, mixer.track('a').silence]).toEqual([
      '1..20 280×0 21..40',
      1,
      ms(280),
    ]);
  });

  test('is believed up to 5 s, and always on an input that is not real-time', async () => {
    const [near, far] = [talker(), talker()];
    const { advance, heard, told } = await liveMix({}, { near, far: [far, { realtime: false }] });
    for (const [feed, pts] of [
      [near, 4900],
      [far, 5500],
    ]) {
      feed.say([5], 0);
      feed.say([7], pts);
    }
    await advance(5560);
    expect([heard(), told('discontinuity')]).toEqual(['1×10 4899×0 1×7 599×0 1×7 19×0', []]);
  });
});

test('a true pause of 8 s stays a pause, and its silence is reported', async () => {
  const a = caller((tick) => (tick < 5 || tick >= 405 ? [[counting(tick), 20 * tick]] : []));
  const { advance, heard, told, mixer } = await liveMix({}, { a });
  await advance(8260);
  expect([heard(), told('discontinuity'), told('underrun')]).toEqual(['1..100 8000×0 8101..8200', [], []]);
  expect([told('gap'), mixer.track('a').silence]).toEqual([[{ type: 'gap', id: 'a', duration: ms(8000) }], ms(8000)]);
});

describe.each([true, false])('rounded timestamps (realtime: %s)', (realtime) => {
  const FINE = formatOf('s16le', 8000);
  async function mixWith(errorAt) {
    const a = caller((tick) => [[range(160, 160 * tick + 1), 20 * tick + errorAt(tick)]], FINE);
    const mix = await liveMix({ streamFormat: FINE }, { a: [a, { realtime }] });
    await mix.advance(260);
    return mix;
  }

  test('within 2 ms of continuous are continuous', async () => {
    const { heard, told } = await mixWith((tick) => [0, 2, -2, 1, -0.5][tick % 5]);
    expect([heard(), told('gap'), told('dropped')]).toEqual(['1..1600', [], []]);
  });

  test('that are 2.25 ms ahead leave a gap', async () => {
    const { heard, told } = await mixWith((tick) => (tick < 5 ? 0 : 2.25));
    expect([heard(), totalOf(told('gap'))]).toEqual(['1..800 18×0 801..1582', 2.25]);
  });
});

test.each(range(12))('every frame that is put in or dropped is counted and reported (seed %i)', async (seed) => {
  const [next, a] = [random(seed + 1), talker()];
  const options = { realtime: seed % 4 > 0, maxDelay: seed % 4 === 3 ? ms(100) : undefined };
  const { advance, stall, mixer, sink, told } = await liveMix({}, { a: [a, options] });
  const pick = (choices) => choices[Math.floor(next() * choices.length)];
  const PACKETS = 60;
  for (let packet = 0, pts = 0; packet < PACKETS; packet++) {
    a.say(Array(20).fill(9000), seed % 3 > 0 ? pts : undefined);
    pts += 20 + (next() < 0.15 ? pick([-30, -7, 1, 15, 90, 60_000 * Number(options.realtime), -60_000]) : 0);
    if (next() < 0.05) stall(pick([30, 200]));
    await advance(next() < 0.3 ? pick([0, 0, 0, 0, 0, 70, 150]) : 20);
  }
  a.output.end();
  while (told('finished').length === 0) await advance(100);

  const steps = stepsOf(sink);
  const span = steps.findLastIndex((step) => step !== 0) + 1 - steps.findIndex((step) => step !== 0);
  const reported = [[...told('underrun'), ...told('gap')], told('dropped'), told('shortened')].map(totalOf);
  const { silence, dropped, shortened } = mixer.track('a');
  expect([silence, dropped, shortened]).toEqual(reported.map((each) => ms(each)));
  expect(span, runsOf(steps)).toBe(20 * PACKETS + reported[0] - reported[1] - reported[2]);
  if (shortened === 0n) expect(steps.filter((step) => step !== 0).length).toBe(20 * PACKETS - reported[1]);
});
