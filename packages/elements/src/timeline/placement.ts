import { Time } from '@drumhead/core';
import { timeToFrames } from '../audio/raw-audio.js';
import type { PcmFormat } from '../dsp/process.js';
import { quoted, TimelineError } from '../errors.js';
import { type CheckedClip, removesSilence } from './fields.js';
import type { Recording } from './recording.js';

/** What placing a clip needs: the format of the mix, and the files that have been looked at. */
interface PlacingContext {
  readonly format: PcmFormat;
  readonly library: { recordingOf(clip: CheckedClip): Recording; warn(code: string, message: string): void };
}

/** A clip with its times in frames: `from` and `to` in those that its `cuts` leave of its audio, the rest in the mix's. */
export interface Placed {
  readonly clip: CheckedClip;
  readonly audio: Recording | readonly Placed[];
  readonly start: number;
  readonly from: number;
  /** The end of the loop, or of all that is read, the release included. */
  readonly to: number;
  /** Where its release begins. It is Infinity for a clip that goes on until the others end, and for an uncut pipe. */
  readonly gate: number;
  /** With the release. For a pipe it is corrected once that has ended. */
  length: number;
  readonly endless: boolean;
}

export const isGroup = (audio: Placed['audio']): audio is readonly Placed[] => Array.isArray(audio);

/** Where the last of those that end by themselves does so. It is Infinity if there are only others. */
export function lastEnd(placed: readonly Placed[]): number {
  const end = placed.reduce(
    (latest, { endless, start, length }) => (endless ? latest : Math.max(latest, start + length)),
    -1,
  );
  return end >= 0 ? end : placed.length > 0 ? Infinity : 0;
}

export const releaseOf = ({ envelope }: CheckedClip, format: PcmFormat): number =>
  envelope?.release ? timeToFrames(envelope.release, format) : 0;

/** How long a clip sounds if its endless loops have to end at `bound`. */
export const lengthWithin = ({ endless, clip, start, length }: Placed, bound: number, format: PcmFormat): number =>
  endless ? (bound > start ? bound - start + releaseOf(clip, format) : 0) : length;

/** The same for the end of all of them. */
export function extentOf(placed: readonly Placed[], format: PcmFormat, bound = lastEnd(placed)): number {
  return placed.reduce(
    (latest, each) =>
      each.endless && each.start < bound ? Math.max(latest, bound + releaseOf(each.clip, format)) : latest,
    bound,
  );
}

export const nameOf = ({ file }: CheckedClip): string => (typeof file === 'string' ? quoted(file) : 'a clip');

/** The frames of its audio that a clip plays, before any silence is removed. */
export interface Part extends Pick<Placed, 'audio' | 'from' | 'to'> {
  /** The length of all the audio. */
  readonly total: number;
}

export function partOf(clip: CheckedClip, context: PlacingContext, nested = false): Part {
  const { format, library } = context;
  const audio = clip.clips?.map((child) => place(child, context, true)) ?? library.recordingOf(clip);
  const [own, total] = isGroup(audio) ? [format, extentOf(audio, format)] : [audio.format, audio.frames];
  const fadesAtItsEnd = clip.fadeOut > 0n && clip.duration === undefined && clip.to === undefined;
  if (!isGroup(audio) && total === Infinity && (nested || clip.loop || fadesAtItsEnd || removesSilence(clip))) {
    const message =
      'a stream cannot loop, fade out, have silence removed or be in a group, as its length is not known. Save it to a file.';
    throw new TimelineError('INVALID_TIMELINE', undefined, [{ place: 'clip.file', message }]);
  }
  const from = timeToFrames(clip.from, own);
  // A group may be given a longer end than it has, as a bar that loops needs.
  const to = clip.to === undefined ? total : Math.min(timeToFrames(clip.to, own), isGroup(audio) ? Infinity : total);
  if (from > 0 && from >= to && typeof clip.file === 'string') {
    library.warn(
      'EMPTY_CLIP',
      `${quoted(clip.file)} has ended by ${Time.pretty(clip.from)}, so nothing of it is played from there.`,
    );
  }
  return { audio, from, to, total };
}

/** A clip that removes silence must have been given its `cuts`. */
export function place(clip: CheckedClip, context: PlacingContext, nested = false): Placed {
  const { format, library } = context;
  const part = partOf(clip, context, nested);
  const { audio, from } = part;
  const removed = clip.cuts?.at(-1)?.removed ?? 0;
  const [to, total] = [part.to - removed, part.total - removed];
  const own = isGroup(audio) ? format : audio.format;
  const piped = !isGroup(audio) && total === Infinity;

  const pace = clip.tempo * clip.speed;
  const lengthOf = (frames: number) =>
    Math.round((Math.round(Math.max(frames, 0) / pace) * format.sampleRate) / own.sampleRate);
  const loops = clip.loop && to > from;
  const gate = Math.min(
    loops ? Infinity : lengthOf(to - from),
    clip.duration === undefined ? Infinity : timeToFrames(clip.duration, format),
  );
  const release = releaseOf(clip, format);
  const readTo =
    loops || release === 0
      ? to
      : Math.max(to, Math.min(total, to + Math.ceil(((release + 1) * pace * own.sampleRate) / format.sampleRate)));
  const length = Math.min(gate + release, loops ? Infinity : lengthOf(readTo - from));
  const fade = [clip.fadeIn, clip.fadeOut].find((time) => timeToFrames(time, format) > 2 * length);
  if (fade && length > 0) {
    const message = `A fade of ${Time.pretty(fade)} is far longer than ${nameOf(clip)}, which stays faint. A plain number is seconds.`;
    library.warn('LONG_FADE', message);
  }
  return {
    clip,
    audio,
    start: timeToFrames(clip.at, format),
    from,
    to: readTo,
    gate,
    length,
    endless: gate === Infinity && !piped,
  };
}
