import { EndOfSegment, PlaybackMark, Time } from '@drumhead/core';
import { JitterBuffer, OpusDecoder, OpusEncoder, PacketLoss } from '@drumhead/elements';
import { runElement, samplesOf } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { ms, range } from '../../core/test/support.js';
import { LibopusDecoder } from '../src/codecs/opus/libopus.js';
import { codes } from './files.js';
import { liveMix, talker } from './live.js';
import { decibels, encode, formatOf, rms, sameBytes, sine, synthesise } from './signals.js';

const [PCM, OPUS] = [formatOf('s16le'), { type: 'opus', channels: 1 }];
const event = (sent) => ({ kind: 'event', event: sent });
const tone = (frames) => encode(synthesise(frames, 1, sine(400, 48_000)), 's16le');
const encoded = (input, options, streamFormat = PCM) => runElement(new OpusEncoder(options), { streamFormat, input });
const decoded = (input) => runElement(new OpusDecoder(), { streamFormat: OPUS, input });
const bare = ({ payload }) => ({ payload });
const packetOf = (samples, index) => samples.subarray(960 * index, 960 * (index + 1));

/** Like a vowel whose pitch and level keep changing, so that the past says little of a lost packet. */
function voice(frames) {
  let phase = 0;
  const samples = Float64Array.from({ length: frames }, (_, frame) => {
    phase += (2 * Math.PI * (160 + 50 * Math.sin(frame / 1500))) / 48_000;
    return (0.12 + 0.08 * Math.sin(frame / 900)) * [1, 2, 3, 4].reduce((sum, k) => sum + Math.sin(k * phase) / k, 0);
  });
  return encode(samples, 's16le');
}

const { buffers: PACKETS } = await encoded([tone(19_000)]);

describe('OpusDecoder', () => {
  test.each([
    ['one packet', [10]],
    ['three in a row', [10, 11, 12]],
    ['the first packet', [0]],
    ['the last packet', [20]],
  ])('conceals %s, and keeps the length and the timestamps', async (_, lost) => {
    for (const packets of [PACKETS, PACKETS.map(bare)]) {
      const result = await decoded(packets.map((each, index) => (lost.includes(index) ? event(PacketLoss()) : each)));
      expect(result.buffers.map(({ pts, payload }) => [pts, payload.length / 4])).toEqual(
        range(21).map((index) => [ms(20 * index), 960]),
      );
      expect(result.notifications).toEqual(
        lost.map((index) => ({ type: 'concealed', time: ms(20 * index), duration: ms(20) })),
      );
      if (lost[0] === 10) expect(rms(packetOf(samplesOf(result), 10))).toBeGreaterThan(0.2);
    }
  });

  test.each(['audio', 'voice'])('recovers lost packets from error correction, for %s', async (application) => {
    const lost = [12, 19, 26, 33, 40];
    const signalToError = async (expectedLoss) => {
      const { buffers } = await encoded([voice(48_000)], { application, expectedLoss });
      const whole = samplesOf(await decoded(buffers));
      const heard = samplesOf(
        await decoded(buffers.map((each, at) => (lost.includes(at) ? event(PacketLoss()) : each))),
      );
      const over = (samples) => rms(lost.flatMap((index) => [...packetOf(samples, index)]));
      return decibels(over(whole) / over(whole.map((sample, index) => sample - heard[index])));
    };
    expect(await signalToError(0)).toBeLessThan(4);
    expect(await signalToError(0.05)).toBeGreaterThan(10);
  });

  test.each([
    ['no bytes', []],
    ['no frames', [255, 0, 1]],
    ['too many frames', [255, 255, 255]],
    ['a length that it does not have', [0x19, 1, 2, 3]],
    ['too many bytes', new Array(70_000).fill(0x80)],
  ])('takes a packet with %s for a loss, with one warning', async (_, bytes) => {
    const payload = Uint8Array.from(bytes);
    for (const packets of [PACKETS, PACKETS.map(bare)]) {
      const result = await decoded(packets.map((each, index) => (index % 10 === 0 ? { ...each, payload } : each)));
      expect([samplesOf(result).length, codes(result)]).toEqual([21 * 960, ['DAMAGED']]);
      expect(rms(packetOf(samplesOf(result), 10))).toBeGreaterThan(0.2);
    }
  });

  test('conceals as long as the loss says, and leaves a pause of the sender as a gap', async () => {
    const input = [PACKETS[0], event(PacketLoss({ duration: ms(200) })), { ...PACKETS[1], pts: Time.seconds(9) }];
    const result = await decoded(input);
    expect([samplesOf(result).length, result.buffers.at(-1).pts]).toEqual([12 * 960, Time.seconds(9)]);
  });

  test('sends a concealment before the event that follows the loss', async () => {
    const { log } = await decoded([PACKETS[0], event(PacketLoss()), event(EndOfSegment())]);
    expect(log.slice(-5).map(({ kind, event }) => event?.type ?? kind)).toEqual([
      'buffer',
      'packetLoss',
      'buffer',
      'endOfSegment',
      'end',
    ]);
  });

  test('gives the right length behind a JitterBuffer that orders by timestamp', async () => {
    const input = PACKETS.filter((_, index) => index % 7 !== 3).reverse();
    const { log } = await runElement(new JitterBuffer(), { streamFormat: OPUS, input });
    const ordered = log.filter(({ kind }) => kind === 'buffer' || kind === 'event');
    expect(samplesOf(await decoded(ordered)).length).toBe(21 * 960);
  });

  test('gives the same from more decoders at once than one instance of the library holds', () => {
    const decoders = range(500).map(() => new LibopusDecoder(2));
    const results = decoders.map((decoder) => decoder.decode(PACKETS[0].payload).slice());
    for (const decoder of decoders) decoder.close();
    expect(results.every((result) => result.length === 8 * 960 && sameBytes(result, results[0]))).toBe(true);
  });
});

test('a live mixer drops the concealment of a long outage, so the speaker is on time after it', async () => {
  const caller = talker();
  const { advance, heard, mixer, told } = await liveMix({}, { caller });
  caller.say(new Array(20).fill(7), 0);
  await advance(10_000);
  for (let pts = 20; pts < 10_000; pts += 20) {
    caller.output.sendEvent(PacketLoss());
    caller.say(new Array(20).fill(0), pts);
  }
  caller.say(new Array(20).fill(9), 10_000);
  await advance(200);
  expect([heard(), told('discontinuity')]).toEqual([expect.stringMatching(/^20×7 9980×0 20×9 /), []]);
  expect(mixer.track('caller').dropped).toBeGreaterThan(ms(9900));
});

describe('OpusEncoder', () => {
  test.each(['audio', 'voice'])('with dtx makes the packets of a pause tiny, for %s', async (application) => {
    const tiny = async (dtx) => {
      const { buffers } = await encoded([voice(9600), new Uint8Array(96_000)], { application, dtx });
      expect(samplesOf(await decoded(buffers)).length).toBe(61 * 960);
      return buffers.filter(({ payload }) => payload.length <= 2).length;
    };
    expect(await tiny(false)).toBe(0);
    expect(await tiny(true)).toBeGreaterThan(30);
  });

  test('refuses an expectedLoss that is a percentage', () => {
    expect(() => new OpusEncoder({ expectedLoss: 10 })).toThrow(/expectedLoss must be .*0 to 1, got 10/);
  });

  test.each([48_000, 16_000])('gets all of a segment at %i Hz out before its end, and pads only once', async (rate) => {
    const input = [
      encode(synthesise(rate / 10, 1, sine(400, rate)), 's16le'),
      event(EndOfSegment()),
      event(EndOfSegment()),
    ];
    const { log, buffers } = await encoded(input, {}, formatOf('s16le', rate));
    expect(log.slice(-4).map(({ kind }) => kind)).toEqual(['buffer', 'event', 'event', 'end']);
    const samples = samplesOf(await decoded(buffers));
    expect(samples.length).toBe(6 * 960);
    expect(rms(samples.subarray(4800, 4800 + 312))).toBeGreaterThan(0.25);
  });

  test('never overlaps the packets of two segments, and returns to the timestamps of its input', async () => {
    const segment = (pts) => [{ payload: tone(960), pts: ms(pts) }, event(EndOfSegment())];
    const { buffers } = await encoded([0, 20, 1000].flatMap(segment));
    expect(buffers.map(({ pts }) => pts)).toEqual([0, 20, 40, 60, 1000, 1020].map((each) => ms(each)));
  });

  test('sends a mark behind the packet that completes the audio before it', async () => {
    const encoder = new OpusEncoder();
    const sent = [];
    encoder.handlePlaying = () => {
      const { output } = encoder;
      const [send, sendEvent] = [output.send.bind(output), output.sendEvent.bind(output)];
      output.send = (buffer) => sent.push('packet') && send(buffer);
      output.sendEvent = (mark) => sent.push('mark') && sendEvent(mark);
    };
    const input = [tone(1700), event(PlaybackMark({ source: 'test', serial: 0 })), tone(2000)];
    await runElement(encoder, { streamFormat: PCM, input });
    expect(sent).toEqual(['packet', 'packet', 'packet', 'mark', 'packet', 'packet']);
  });
});
