import { link } from '@drumhead/core';
import { LiveAudioMixer, PlayQueue, toBytes } from '@drumhead/elements';
import { TestingSink } from '@drumhead/testing';
import { expect } from 'vitest';
import { chain, ms, start, turns, warnings } from '../../core/test/support.js';
import { runsOf } from './live.js';

export const rawAt = (sampleRate = 8000, channels = 1) => ({ sampleFormat: 's16le', sampleRate, channels });
export const raw = rawAt();

/** So many milliseconds of one value, at 8 kHz. */
export const level = (value, milliseconds) => toBytes(new Int16Array(8 * milliseconds).fill(value));
export const tone = (frames, rate, peak = 8000) =>
  toBytes(Int16Array.from({ length: frames }, (_, at) => peak * Math.sin((2 * Math.PI * 400 * at) / rate)));
export const samplesAt = ({ buffers }) =>
  new Int16Array(new Uint8Array(Buffer.concat(buffers.map(({ payload }) => payload))).buffer);

/** For how many milliseconds the sink has had this value, at 8 kHz. */
export const spanOf = (sink, value) => samplesAt(sink).filter((sample) => sample === value).length / 8;

/** The runs of samples from the first sound to the last. */
export const sounds = (sink) => runsOf(samplesAt(sink)).replace(/^\d+×0 | \d+×0$/g, '');

export const expectNear = (actual, expected, within) => expect(Math.abs(actual - expected)).toBeLessThanOrEqual(within);

export const whole = (played) => ({ played, interrupted: false });
export const unplayed = { played: 0, interrupted: true };

/** Notes how an item ends, so that a test can look without waiting. `played` is in milliseconds. */
export function watch({ finished }, note = () => ({})) {
  const seen = { finished, end: undefined };
  finished.then(
    ({ played, interrupted }) => (seen.end = { played: Number(played) / 1e6, interrupted, ...note() }),
    (error) => (seen.end = { error }),
  );
  return seen;
}

/** A queue that plays through `filters` on virtual time, into a live mixer if `live`, and then into a sink. */
export async function playing({ filters = [], live = false, sink = new TestingSink(), queue = new PlayQueue() } = {}) {
  const mixer = live ? new LiveAudioMixer({ streamFormat: raw, latency: ms(60) }) : undefined;
  const front = chain(queue, ...filters);
  const pipeline = await start(
    mixer ? [front.viaIn('input', { id: 'voice' }).to(mixer), link(mixer).to(sink)] : front.to(sink),
  );
  return {
    queue,
    mixer,
    sink,
    pipeline,
    warnings: () => warnings(pipeline),
    say: (input, options = { raw }, note = undefined) => watch(queue.enqueue(input, options), note),
    pass: (milliseconds) => pass(pipeline, milliseconds),
  };
}

/** Lets virtual time pass a block at a time, with turns between for streams. */
export async function pass(pipeline, milliseconds) {
  await turns(3);
  for (let left = milliseconds; left > 0; left -= 20) {
    await pipeline.advance(ms(20));
    await turns(1);
  }
}
