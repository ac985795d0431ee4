import type { Time } from '@drumhead/core';
import { type RenderOptions, render, timeToFrames } from '@drumhead/elements';
import type { RecordNews } from '@drumhead/server';
import { printable, type Terminal } from './terminal.js';

type Audio = Extract<RecordNews, { audio: unknown }>['audio'];

/** Up to `duration` of a record. Audio that was missed becomes silence, with a warning, so that the rest keeps its time. */
async function* audioOf(news: AsyncIterable<RecordNews>, duration: Time | undefined, terminal: Terminal) {
  let next: number | undefined;
  let end: number | undefined;
  for await (const item of news) {
    if ('failure' in item) terminal.warn(printable(item.failure.message));
    if (!('audio' in item)) continue;
    const { audio } = item;
    const { samples, frame, sampleRate, channels } = audio;
    const frameBytes = 2 * channels;
    end ??= duration === undefined ? Infinity : frame + timeToFrames(duration, audio);
    if (next !== undefined && frame > next) {
      terminal.warn(`It fell behind, so ${((frame - next) / sampleRate).toFixed(2)} s are silence here.`);
      yield { ...audio, samples: new Uint8Array((Math.min(frame, end) - next) * frameBytes) };
    }
    yield { ...audio, samples: samples.subarray(0, Math.max(end - frame, 0) * frameBytes) };
    next = frame + samples.length / frameBytes;
    if (next >= end) return;
  }
}

/** Renders what a record sends to a listener. If the call fails, it rejects only once the output is whole. */
export async function renderRecord(
  news: AsyncIterable<RecordNews>,
  duration: Time | undefined,
  options: RenderOptions,
  terminal: Terminal,
): Promise<void> {
  const blocks = audioOf(news, duration, terminal);
  const { value: first } = await blocks.next();
  if (!first) return;
  let failure: { readonly error: unknown } | undefined;
  async function* bytesFrom(start: Audio) {
    yield start.samples;
    try {
      for await (const { samples } of blocks) yield samples;
    } catch (error) {
      failure = { error };
    }
  }
  const raw = { sampleFormat: 's16le', sampleRate: first.sampleRate, channels: first.channels } as const;
  await render({ clips: [{ file: bytesFrom(first), raw }] }, options);
  if (failure) throw failure.error;
}
