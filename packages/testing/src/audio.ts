// Reads samples by itself, slowly and plainly, so that it can be the judge of the code that does so quickly.

import { OptionError, option, readOptions, type StreamFormat, Time } from '@drumhead/core';
import { AssertionError, describe } from './describe.js';

/** Raw audio and its format. The result of {@link runElement} is one. */
export interface TestAudio {
  readonly streamFormat: StreamFormat | undefined;
  readonly payload: Uint8Array;
}

/** Options of {@link assertSameAudio}. */
export interface AudioComparison {
  /** How far a sample may be off, where full scale is 1. By default 0. */
  readonly tolerance?: number;
}

const audioRule = option.custom<TestAudio>('{ streamFormat, payload }', (value) => 'payload' in Object(value));

interface Layout {
  readonly sampleRate: number;
  readonly channels: number;
  readonly sampleBytes: number;
  readonly read: (view: DataView, offset: number) => number;
}

/** Undefined for anything but raw audio. */
export function layoutOf(format: StreamFormat | undefined): Layout | undefined {
  const { type, sampleFormat, sampleRate, channels } = Object(format);
  const [, kind, bits, order] = /^([suf])(8|16|24|32|64)(le|be)?$/.exec(sampleFormat) ?? [];
  if (type !== 'rawAudio' || !kind) return undefined;
  const sampleBytes = Number(bits) / 8;
  const littleEndian = order === 'le';
  const half = 2 ** (Number(bits) - 1);
  const read = (view: DataView, offset: number) => {
    if (kind === 'f') return view[sampleBytes === 4 ? 'getFloat32' : 'getFloat64'](offset, littleEndian);
    let value = 0;
    for (let byte = 0; byte < sampleBytes; byte++) {
      value = value * 256 + view.getUint8(offset + (littleEndian ? sampleBytes - 1 - byte : byte));
    }
    return (kind === 'u' ? value - half : value >= half ? value - 2 * half : value) / half;
  };
  return { sampleRate, channels, sampleBytes, read };
}

function requireLayout(audio: TestAudio): Layout {
  const { streamFormat } = audioRule.check(audio, 'The audio');
  const layout = layoutOf(streamFormat);
  if (layout) return layout;
  const problem = `Expected raw audio, but the format is ${describe(streamFormat)}.`;
  throw new OptionError('INVALID_OPTION', { problem, fix: 'Decode it first.' });
}

/** The interleaved samples of raw audio in any sample format, scaled so that full scale is 1. */
export function samplesOf(audio: TestAudio): Float64Array {
  const { sampleBytes, channels, read } = requireLayout(audio);
  const { buffer, byteOffset, byteLength } = audio.payload;
  if (byteLength % (sampleBytes * channels) !== 0) {
    throw new AssertionError(`${byteLength} bytes are not a whole number of ${sampleBytes * channels}-byte frames.`);
  }
  const view = new DataView(buffer, byteOffset, byteLength);
  return new Float64Array(byteLength / sampleBytes).map((_, index) => read(view, index * sampleBytes));
}

/**
 * Compares audio with other audio, whose sample format may differ, or with interleaved samples on a scale of 1.
 * A failure shows the first frame that differs, among its neighbours.
 */
export function assertSameAudio(
  actual: TestAudio,
  expected: TestAudio | ArrayLike<number>,
  options?: AudioComparison,
): void {
  const { tolerance } = readOptions('assertSameAudio', options, { tolerance: option.number({ min: 0 }).default(0) });
  const { sampleRate, channels } = requireLayout(actual);
  if (!('length' in expected)) {
    const other = requireLayout(expected);
    if (other.sampleRate !== sampleRate || other.channels !== channels) {
      const shape = `${other.channels} channels at ${other.sampleRate} Hz`;
      throw new AssertionError(`Expected ${shape}, but got ${channels} at ${sampleRate} Hz.`);
    }
  }
  const got = samplesOf(actual);
  const wanted = 'length' in expected ? Float64Array.from(expected) : samplesOf(expected);
  const differs = (sample: number, index: number) =>
    !(Object.is(sample, wanted[index]) || Math.abs(sample - wanted[index]) <= tolerance);
  const first = got.findIndex(differs);
  if (first < 0 && got.length === wanted.length) return;

  const frame = Math.floor((first < 0 ? got.length : first) / channels);
  const row = (samples: Float64Array, at: number) =>
    [...samples.subarray(at * channels, (at + 1) * channels)]
      .map((sample) => Number(sample.toPrecision(9)))
      .join(', ') || 'nothing';
  const frames = Math.max(got.length, wanted.length) / channels;
  const around = [-2, -1, 0, 1, 2].map((step) => frame + step).filter((at) => at >= 0 && at < frames);
  throw new AssertionError(
    [
      `The audio first differs at frame ${frame} (${Time.pretty(Time.seconds(frame / sampleRate))}), channel ${Math.max(first, 0) % channels}.`,
      `Expected ${wanted.length / channels} frames and got ${got.length / channels}; ${got.filter(differs).length} samples are off by more than ${tolerance}.`,
      ...around.map((at) => `${at === frame ? '>' : ' '} ${at}: got ${row(got, at)}; expected ${row(wanted, at)}`),
    ].join('\n'),
  );
}
