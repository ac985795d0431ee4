// A clip that removes silence is read once before it is placed. So its length is known, and it can loop, fade out and
// start anywhere, as any other clip can.

import { setImmediate } from 'node:timers/promises';
import { Time } from '@drumhead/core';
import { frameBytes, framesToTime } from '../audio/raw-audio.js';
import type { PcmFormat } from '../dsp/process.js';
import type { CountedCut } from '../dsp/silence/cuts.js';
import { cutsFor, SilenceSurvey } from '../dsp/silence/silence-survey.js';
import { type CheckedClip, removesSilence } from './fields.js';
import type { Frames } from './frames.js';
import { isGroup, nameOf, type Part, partOf } from './placement.js';
import { readerOf } from './playback.js';
import type { MixContext } from './sound.js';

/** Reading a group may never wait for a file, so the event loop is given a turn after this many bytes. */
const BYTES_PER_TURN = 2 ** 22;

export interface SearchOptions {
  readonly signal: AbortSignal | undefined;
  /** Is told how much of one clip has been read. */
  readonly onProgress?: (read: Time, total: Time) => void;
}

async function surveyOf(source: Frames, format: PcmFormat, total: number, options: SearchOptions) {
  const survey = new SilenceSurvey(format);
  const input = survey.input(format);
  let [bytes, nextTurn] = [0, BYTES_PER_TURN];
  try {
    for await (const frames of source) {
      input.write(frames);
      bytes += frames.length;
      options.onProgress?.(framesToTime(bytes / frameBytes(format), format), framesToTime(total, format));
      if (bytes < nextTurn) continue;
      nextTurn = bytes + BYTES_PER_TURN;
      await setImmediate();
      options.signal?.throwIfAborted();
    }
    return survey;
  } finally {
    input.close();
  }
}

async function cutsOf(clip: CheckedClip, part: Part, context: MixContext, options: SearchOptions) {
  const { audio, from, to } = part;
  const format: PcmFormat = isGroup(audio) ? { ...context.format, sampleFormat: 'f64le' } : audio.format;
  const survey = await surveyOf(readerOf(audio, context)(from, to), format, to - from, options);
  const { thresholdDb, pauses } = survey.finish(clip.silenceDb);
  const maxPauseSeconds = clip.maxPause === undefined ? Infinity : Time.asSeconds(clip.maxPause);
  const cuts = cutsFor(pauses, { edges: clip.trimSilence === true, maxPauseSeconds }, format.sampleRate, from);
  if (cuts[0]?.removed === to - from) {
    const problem = `All of ${nameOf(clip)} is under ${thresholdDb} dB, and is removed as silence.`;
    context.library.warn('EMPTY_CLIP', `${problem} To keep it, lower silenceDb, or --silence.`);
  }
  return cuts;
}

/** Gives its `cuts` to each clip that removes silence, at any depth. Their files must have been inspected. */
export async function findCuts(
  clips: readonly CheckedClip[],
  context: MixContext,
  options: SearchOptions,
  known = new Map<unknown, readonly CountedCut[]>(),
): Promise<void> {
  for (const clip of clips) {
    if (clip.clips) await findCuts(clip.clips, context, options, known);
    if (!removesSilence(clip)) continue;
    const part = partOf(clip, context);
    const { audio, from, to } = part;
    if (to <= from) continue;
    const key = isGroup(audio) ? clip : [audio.id, from, to, clip.trimSilence, clip.maxPause, clip.silenceDb].join();
    const cuts = known.get(key) ?? (await cutsOf(clip, part, context, options));
    known.set(key, cuts);
    Object.assign(clip, { cuts });
  }
}
