import { Time } from '@drumhead/core';
import { loadTimeline, parseTime, parseValue, timelineSchema } from '@drumhead/elements';
import Ajv from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';

const seconds = Time.seconds;
const SPELLINGS = [
  ['time', seconds(2.5), ['2.5', '2.5s', '2.5 S', '2500MS', '2500 ms', '0:02.5', '2s500ms', '2.5 seconds']],
  ['time', seconds(90), ['1m30s', '1M 30S', '1.5m', '1.5 min', '1:30', '00:01:30']],
  ['time', seconds(90.5), ['00:01:30,500', '1:30,5']],
  ['time', seconds(3900), ['1h5m', '1 hour 5 minutes', '65:00']],
  ['gain', 3, ['3', '+3', '+3 dB', '3DB']],
  ['gain', -4.5, ['-4.5', '-4.5db']],
  ['ducking', 12, ['12 dB']],
  ['pan', -1, ['-1', 'Left']],
  ['pace', 1.5, ['1.5', '1.5x', '1.5 X']],
  ['pitch', 3, ['+3', '3 semitones', '3st']],
  ['sampleRate', 48_000, ['48000', '48k', '48 kHz', '48KHZ', '48000 Hz']],
  ['sampleRate', 22_050, ['22.05k']],
  ['sampleRate', 100, ['100Hz']],
  ['channels', 1, ['1', 'mono', 'MONO']],
  ['channels', 2, ['Stereo']],
  ['channels', 6, ['5.1']],
  ['bitrate', 128, ['128', '128k', '128K', '128kbps', '128 kbit/s', '128000 bps']],
  ['level', { loudnessLufs: -16 }, ['-16 LUFS', '-16lufs', '-16 LKFS']],
  ['level', { peakDb: -1 }, ['-1dB', '-1 dBFS']],
].flatMap(([kind, value, texts]) => texts.map((text) => [kind, text, value]));

test.each(SPELLINGS)('the %s %s is read', (kind, text, value) => {
  expect(parseValue(kind, text)).toEqual(value);
});

test('the signs and spaces of pasted text are read', () => {
  expect(parseValue('gain', ' \u22123\u00a0dB ')).toBe(-3);
  expect(parseValue('pace', '2\u00d7')).toBe(2);
});

test.each([
  ['time', '1,5s', 'not a comma'],
  ['time', '1,500', 'thousands or decimals'],
  ['time', '1h30', 'needs its unit'],
  ['time', '00:01:30:15', 'video frames'],
  ['time', '1:5', 'two digits'],
  ['time', '1:75', 'two digits'],
  ['time', '30s1m', 'a time such as'],
  ['time', '', 'a time such as'],
  ['time', '10001h', '10000 hours'],
  ['gain', '50%', 'in decibels'],
  ['gain', '-16 LUFS', 'change of level'],
  ['gain', '61 dB', 'from -120 to 60'],
  ['pace', '150%', 'Write a factor'],
  ['pace', '120 bpm', 'not known'],
  ['sampleRate', '48', 'kHz or in Hz'],
  ['sampleRate', '44.100', 'kHz or in Hz'],
  ['sampleRate', '48,000', 'thousands or decimals'],
  ['channels', '2.5', 'whole number'],
  ['channels', 'constructor', 'whole number'],
  ['bitrate', '128000', 'not in bit/s'],
  ['level', '-16', 'Add dB or LUFS'],
  ['level', '16 LUFS', 'negative'],
])('the %s "%s" is refused with its cause', (kind, text, cause) => {
  expect(() => parseValue(kind, text)).toThrow(cause);
});

test('parseTime gives undefined for what is not a time', () => {
  expect(['1m30s', '1m30', '-1', '10001:00:00'].map((text) => parseTime(text))).toEqual([
    seconds(90),
    undefined,
    undefined,
    undefined,
  ]);
});

test('a timeline and its schema take the same text', async () => {
  const valid = new Ajv({ strict: false }).compile(timelineSchema());
  const clipKeys = { time: 'at', gain: 'gainDb', ducking: 'duckDb', pan: 'pan', pace: 'tempo', pitch: 'pitch' };
  for (const [kind, text, value] of SPELLINGS.filter(([kind]) => kind !== 'bitrate' && kind !== 'level')) {
    const key = clipKeys[kind];
    const written = { version: 1, ...(!key && { [kind]: text }), clips: [{ file: 'a', ...(key && { [key]: text }) }] };
    const { timeline } = await loadTimeline(written);
    expect([valid(written), key ? timeline.clips[0][key] : timeline[kind]], text).toEqual([true, value]);
  }
  expect(valid({ version: 1, clips: [{ file: 'a', gainDb: '3 kHz' }] })).toBe(false);
});

test('a number in a timeline needs no unit, however small it is', async () => {
  expect((await loadTimeline({ sampleRate: 48, clips: [] })).timeline.sampleRate).toBe(48);
});
