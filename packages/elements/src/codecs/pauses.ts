// A recorder that receives nothing for a while may write nothing, so that the pause shows only in the timestamps.

import { Time } from '@drumhead/core';
import { frameBytes, framesToTime } from '../audio/raw-audio.js';
import type { PcmFormat } from '../dsp/process.js';
import type { Decoding } from './decoding.js';

/** A longer pause than an hour is more likely a wrong timestamp, which could ask for years of silence. */
const MOST_PAUSE_SECONDS = 3600;
const SILENCE_FRAMES = 4800;

/** Whether a pause of so many frames, `at` frames into the sound, is to become silence. If not, it is reported. */
export function keepsPause(file: Decoding, frames: number, at: number, rate: Pick<PcmFormat, 'sampleRate'>): boolean {
  const tooLong = frames > MOST_PAUSE_SECONDS * rate.sampleRate;
  if (file.keepGaps && !tooLong) return true;
  const pretty = (count: number) => Time.pretty(framesToTime(Math.min(count, Number.MAX_SAFE_INTEGER), rate));
  const pause = `has a pause of ${pretty(frames)} at ${pretty(at)}`;
  const fix = 'To keep pauses as silence, use the option keepGaps, or --keep-gaps.';
  if (file.keepGaps) file.warn('GAP_CLOSED', `${pause}. It is left out, as any others of more than an hour are.`);
  else
    file.warn('GAP_IGNORED', `${pause} that shows only in its timestamps. It is left out, as any others are. ${fix}`);
  return false;
}

export function* silence(frames: number, format: PcmFormat): Generator<Uint8Array> {
  for (let left = frames; left > 0; left -= SILENCE_FRAMES)
    yield new Uint8Array(Math.min(left, SILENCE_FRAMES) * frameBytes(format)).fill(
      format.sampleFormat === 'u8' ? 128 : 0,
    );
}
