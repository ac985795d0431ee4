import { frameBytes } from '../audio/raw-audio.js';
import { convert } from '../dsp/converter.js';
import { LevelerProcess, USUAL_LATENCY_SECONDS, USUAL_LEVELING } from '../dsp/dynamics/leveler-process.js';
import type { PcmFormat } from '../dsp/process.js';
import { methodOf } from '../dsp/stretch/method-choice.js';
import { stretchMethod } from '../dsp/stretch/methods.js';
import { StretchProcess } from '../dsp/stretch/stretch-process.js';
import { type Frames, looped, through, withoutCuts } from './frames.js';
import type { Library } from './library.js';
import { isGroup, type Placed } from './placement.js';
import type { Recording } from './recording.js';
import { orderFor } from './sound-threads.js';

/** What the clips of one mix share. */
export interface MixContext {
  readonly library: Library;
  readonly format: PcmFormat;
}

/** A clip's audio at the mix's rate, before its gain, pan and fades. */
export interface Sound {
  readonly format: PcmFormat;
  /** All of it at once, if it was in the cache. */
  readonly frames: Frames | Uint8Array;
}

const COSTLY_CODECS = new Set(['mp1', 'mp2', 'mp3', 'flac', 'alac', 'aac', 'vorbis', 'opus']);

const isStretched = ({ tempo, pitch, speed }: Placed['clip']) => tempo !== 1 || pitch !== 0 || speed !== 1;

/** Whether a clip's sound takes no more work than reading its file. */
export const isPlayedAsItIs = ({ clip, audio }: Placed, { sampleRate }: PcmFormat): boolean =>
  !isGroup(audio) &&
  !COSTLY_CODECS.has(audio.codec) &&
  audio.format.sampleRate === sampleRate &&
  !isStretched(clip) &&
  clip.level === undefined;

/** The sound from its frame `skip` on. That is exact unless it is long and also stretched, resampled or levelled. */
export function soundOf(placed: Placed, skip: number, context: MixContext, readUncut: Recording['read']): Sound {
  const { clip, audio, from, to } = placed;
  const { cuts = [], level } = clip;
  const { sampleRate } = context.format;
  const own: PcmFormat = isGroup(audio) ? { ...context.format, sampleFormat: 'f64le' } : audio.format;
  const stretched = isStretched(clip);
  const floats: PcmFormat = { ...own, sampleFormat: 'f32le' };
  const unconverted = stretched ? floats : own;
  const resampled = own.sampleRate === sampleRate ? unconverted : { ...floats, sampleRate };
  // A clip is levelled in the channels of the mix, since mono is 3 LU louder once it is in two.
  const format: PcmFormat = level === undefined ? resampled : { ...context.format, sampleFormat: 'f32le' };
  /** How many frames of its own make one of the mix. */
  const step = (clip.tempo * clip.speed * own.sampleRate) / sampleRate;
  const read: typeof readUncut =
    cuts.length > 0 ? (...range) => withoutCuts(readUncut, own, cuts, ...range) : readUncut;

  const play = (offset: number): Frames => {
    let frames =
      clip.loop && to > from ? looped(read, from + (offset % (to - from)), from, to) : read(from + offset, to);
    if (stretched)
      frames = through(
        frames,
        own,
        (emit) =>
          new StretchProcess(
            own,
            { ...stretchMethod(methodOf(clip)), sampleFormat: 'f32le', steady: true },
            clip,
            emit,
          ),
      );
    if (format !== unconverted) frames = through(frames, unconverted, (emit) => convert(unconverted, format, emit));
    if (level === undefined) return frames;
    const settings = { ...USUAL_LEVELING, loudnessLufs: level };
    return through(frames, format, (emit) => new LevelerProcess(format, emit, settings, USUAL_LATENCY_SECONDS));
  };

  const stream = () => play(Math.round(skip * step));
  if (isGroup(audio) || audio.frames === Infinity) return { format, frames: stream() };

  const { cache, threads } = context.library;
  if (clip.loop || !cache.suits(((to - from) / step) * frameBytes(format))) {
    const costly = format !== own || (COSTLY_CODECS.has(audio.codec) && !cache.suits(audio.frames * frameBytes(own)));
    return { format, frames: costly ? threads.make(orderFor(placed, audio, context.format, skip), stream) : stream() };
  }
  // A whole file that needs no work has the same key as its decoded audio.
  const plain = format === own && from === 0 && to === audio.frames;
  const cutting = cuts.length > 0 && [clip.to, clip.trimSilence, clip.maxPause, clip.silenceDb].join();
  const key = plain
    ? `${audio.id}`
    : `${audio.id} ${from} ${to} ${clip.tempo} ${clip.pitch} ${clip.speed} ${methodOf(clip)} ${sampleRate} ${cutting} ${level}`;
  async function* make(): Frames {
    yield (await cache.fill(key, play(0))).subarray(skip * frameBytes(format));
  }
  const cached = cache.get(key)?.subarray(skip * frameBytes(format));
  return { format, frames: cached ?? (plain ? stream() : make()) };
}
