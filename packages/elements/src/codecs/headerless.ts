import { setImmediate as nextTurn } from 'node:timers/promises';
import { option } from '@drumhead/core';
import { COMPANDINGS, type Companding } from '../dsp/g711.js';
import { channelsRule, sampleRateRule } from '../dsp/process.js';
import { SAMPLE_FORMATS, type SampleFormat } from '../dsp/sample-format.js';
import type { Decoded, Decoding } from './decoding.js';
import { decodeAny } from './recognise.js';
import { g711Coding, pcmCoding, SampleReader } from './sample-data.js';

/** What a stream without a header holds. */
export interface HeaderlessFormat {
  readonly sampleFormat: SampleFormat | Companding;
  readonly sampleRate: number;
  readonly channels: number;
}

export const headerlessRule = option
  .object({
    sampleFormat: option.oneOf([...SAMPLE_FORMATS, ...COMPANDINGS]),
    sampleRate: sampleRateRule,
    channels: channelsRule,
  })
  .optional();

export const trackRule = option.integer({ min: 1 }).optional();

/** Counting sends nothing on, and bytes in memory are never waited for. So it gives up the thread after this much. */
const COUNTED_PER_TURN = { bytes: 2 ** 20, items: 512 };

/** Decodes a file in the given format, or else in the one that its bytes show. */
export async function* decode(file: Decoding, raw: HeaderlessFormat | undefined): Decoded {
  let turn = { start: 0, items: 0 };
  for await (const item of raw ? readHeaderless(file, raw) : decodeAny(file)) {
    if (typeof item === 'number' || item instanceof Uint8Array) {
      file.target.advance(item);
    } else {
      file.target.beginPart(item.streamFormat);
      file.checkpoints.interrupt();
    }
    yield item;
    if (file.unwanted === 0) continue;
    const { position } = file.reader;
    if (++turn.items < COUNTED_PER_TURN.items && position - turn.start < COUNTED_PER_TURN.bytes) continue;
    await nextTurn();
    turn = { start: position, items: 0 };
  }
}

async function* readHeaderless(file: Decoding, raw: HeaderlessFormat): Decoded {
  const { sampleFormat, ...shape } = raw;
  const coding =
    sampleFormat === 'mulaw' || sampleFormat === 'alaw'
      ? g711Coding(sampleFormat, shape)
      : pcmCoding({ ...shape, sampleFormat });
  yield file.describe('raw', coding.codec, coding.format, file.totalBytes && coding.framesIn(file.totalBytes));
  const samples = new SampleReader(file.reader, coding, file.unwanted);
  yield* samples.read(Infinity);
  yield samples.finish();
  if (samples.partial) file.warn('TRUNCATED', 'ends in the middle of a frame. Check the format that was given for it.');
}
