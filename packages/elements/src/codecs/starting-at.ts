import { Time } from '@drumhead/core';
import { frameBytes, framesToTime, timeToFrames, toRawAudio } from '../audio/raw-audio.js';
import type { AudioInfo, Decoded, DecodingOptions } from './decoding.js';

/** Lets a parser count what comes before `time` in a file whose rate is not known yet. A time counts nanoseconds. */
export const startAt = (time: Time | undefined): Pick<DecodingOptions, 'firstFrame' | 'firstFrameRate'> =>
  time ? { firstFrame: Number(time), firstFrameRate: Number(Time.seconds(1)) } : {};

/**
 * A file from the frame that is nearest to `time`. The parts before that are left out, and the one that it lies in is
 * described with the length that remains. `onStart` is told the exact time, which is the file's end if that is sooner.
 */
export async function* startingAt(items: Decoded, time: Time, onStart: (time: Time) => void): Decoded {
  let part: { readonly info: AudioInfo; readonly start: Time; passed: number } | undefined;
  const now = () => (part ? part.start + framesToTime(part.passed, part.info.streamFormat) : 0n);
  const start = ({ info, passed }: NonNullable<typeof part>): AudioInfo => {
    const { totalFrames } = info.streamFormat;
    onStart(now());
    return { ...info, streamFormat: toRawAudio(info.streamFormat, totalFrames && Math.max(totalFrames - passed, 0)) };
  };
  for await (const item of items) {
    if (typeof item === 'object' && !(item instanceof Uint8Array)) {
      part = { info: item, start: now(), passed: 0 };
    } else if (part) {
      const format = part.info.streamFormat;
      const frames = typeof item === 'number' ? item : item.length / frameBytes(format);
      const unwanted = Math.min(Math.max(timeToFrames(time - part.start, format) - part.passed, 0), frames);
      part.passed += unwanted;
      if (typeof item === 'object' && unwanted < frames) {
        yield start(part);
        yield item.subarray(unwanted * frameBytes(format));
        return yield* items;
      }
      yield unwanted;
    }
  }
  if (part) yield start(part);
}
