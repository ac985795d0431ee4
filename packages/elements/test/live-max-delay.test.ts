import { expect, test } from 'vitest';
import { ms, range, warnings } from '../../core/test/support.js';
import { caller, liveMix, stepsOf, talker, totalOf } from './live.js';
import { formatOf, heardBy, largestStep, pitchHz } from './signals.js';

const FORMAT = formatOf('s16le', 2000);
const tone = (packet) => range(40, 40 * packet).map((frame) => Math.round(8000 * Math.cos(frame * 0.07 * Math.PI)));
/** Each second has a word of 400 ms and a pause. */
const words = (packet) => (packet % 50 < 20 ? range(40, 40 * (packet % 50) + 1000) : Array(40).fill(0));

/** A sender with no timestamps falls silent after 1 s, and later sends all that it owes at once. */
async function afterBurst(packetAt, options, stallMs = 2000) {
  const burstAt = 50 + stallMs / 20;
  const due = (tick) => (tick === burstAt ? range(burstAt - 49, 50) : tick < 50 || tick > burstAt ? [tick] : []);
  const a = caller((tick) => due(tick).map((packet) => [packetAt(packet)]), FORMAT);
  const mix = await liveMix({ streamFormat: FORMAT, latency: ms(60), clipping: 'clamp' }, { a: [a, options] });
  await mix.advance(1020 + stallMs);
  const track = mix.mixer.track('a');
  return { ...mix, track, delay: () => 60 + Number(track.silence - track.shortened) / 1e6 };
}

test('without maxDelay, a sender that stalls and bursts stays late', async () => {
  const { advance, delay, told } = await afterBurst(words);
  await advance(5000);
  expect([delay(), told('shortened')]).toEqual([2060, []]);
});

test.each([
  [300, 2000],
  [60, 500],
  [6000, 7000],
])('it gets back to a maxDelay of %i ms in the pauses, and leaves every word whole', async (maxDelay, stallMs) => {
  const { advance, delay, sink, told, track } = await afterBurst(words, { maxDelay: ms(maxDelay) }, stallMs);
  await advance(3000);
  expect(delay()).toBeLessThanOrEqual(Math.max(maxDelay, 80));
  expect(delay()).toBeGreaterThan(maxDelay - 40);
  const sound = stepsOf(sink).filter((step) => step !== 0);
  expect(sound.length).toBeGreaterThan(3000);
  expect(sound.every((step, at) => step === 1000 + (at % 800))).toBe(true);
  expect([ms(totalOf(told('shortened'))), track.dropped]).toEqual([track.shortened, 0n]);
});

test('with no pauses it plays up to 10% faster, at the same pitch and without clicks', async () => {
  const { advance, delay, sink, track } = await afterBurst(tone, { maxDelay: ms(300) });
  await advance(5000);
  expect(track.shortened).toBeGreaterThan(ms(450));
  expect(track.shortened).toBeLessThanOrEqual(ms(500));
  const samples = heardBy(sink).subarray(-8000);
  expect(Math.abs(pitchHz(samples, 2000) - 70)).toBeLessThan(0.7);
  expect(largestStep(samples)).toBeLessThan(1.05 * 0.07 * Math.PI * (8000 / 32_768));
  await advance(14_000);
  expect(delay()).toBeLessThanOrEqual(300);
});

test('an input that stays within maxDelay is left as it is', async () => {
  const [plain, limited] = [await afterBurst(tone, {}, 200), await afterBurst(tone, { maxDelay: ms(300) }, 200)];
  for (const { advance } of [plain, limited]) await advance(2000);
  expect([stepsOf(limited.sink), limited.told('shortened')]).toEqual([stepsOf(plain.sink), []]);
});

test('a maxDelay below the latency is refused, and one that can do nothing gets a warning', async () => {
  const { join, pipeline } = await liveMix();
  await join('file', talker(), { maxDelay: ms(100), realtime: false });
  expect(warnings(pipeline)).toEqual(['MAX_DELAY_IGNORED']);
  await expect(join('a', talker(), { maxDelay: ms(30) })).rejects.toThrow(/includes the mixer's latency of 40 ms/);
});
