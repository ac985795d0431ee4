import { frameBytes } from '../audio/raw-audio.js';
import { convert } from '../dsp/converter.js';
import type { PcmFormat } from '../dsp/process.js';
import { stretchMethod } from '../dsp/stretch/methods.js';
import { StretchProcess } from '../dsp/stretch/stretch-process.js';
import { type Frames, looped, through } from './frames.js';
import { isGroup, type Placed, type Stage } from './placement.js';

/** A clip's audio at the mix's rate, before any change of level. */
export interface Sound {
  readonly format: PcmFormat;
  /** All of it at once, if it was in the cache. */
  readonly frames: Frames | Uint8Array;
}

export type ReadGroup = (children: readonly Placed[], from: number, to: number) => Frames;

/** The sound from its frame `skip` on. That is exact unless it is long and also stretched or resampled. */
export function soundOf(placed: Placed, skip: number, stage: Stage, readGroup: ReadGroup): Sound {
  const { clip, audio, from, to } = placed;
  const { sampleRate } = stage.format;
  const own: PcmFormat = isGroup(audio) ? { ...stage.format, sampleFormat: 'f64le' } : audio.format;
  const stretched = clip.tempo !== 1 || clip.pitch !== 0 || clip.speed !== 1;
  const floats: PcmFormat = { ...own, sampleFormat: 'f32le' };
  const format = stretched || own.sampleRate !== sampleRate ? { ...floats, sampleRate } : own;
  /** How many frames of its own make one of the mix. */
  const step = (clip.tempo * clip.speed * own.sampleRate) / sampleRate;

  const play = (offset: number): Frames => {
    const read = isGroup(audio) ? (first: number, last: number) => readGroup(audio, first, last) : audio.read;
    let frames =
      clip.loop && to > from ? looped(read, from + (offset % (to - from)), from, to) : read(from + offset, to);
    if (stretched)
      frames = through(
        frames,
        own,
        (emit) => new StretchProcess(own, { ...stretchMethod(clip.speech), sampleFormat: 'f32le' }, clip, emit),
      );
    const unconverted = stretched ? floats : own;
    return own.sampleRate === sampleRate
      ? frames
      : through(frames, unconverted, (emit) => convert(unconverted, format, emit));
  };

  const { cache } = stage.library;
  if (isGroup(audio) || clip.loop || !cache.suits(((to - from) / step) * frameBytes(format)))
    return { format, frames: play(Math.round(skip * step)) };
  // A whole file that needs no work has the same key as its decoded audio.
  const plain = format === own && from === 0 && to === audio.frames;
  const key = plain
    ? `${audio.id}`
    : `${audio.id} ${from} ${to} ${clip.tempo} ${clip.pitch} ${clip.speed} ${clip.speech} ${sampleRate}`;
  async function* make(): Frames {
    yield (await cache.fill(key, play(0))).subarray(skip * frameBytes(format));
  }
  const cached = cache.get(key)?.subarray(skip * frameBytes(format));
  return { format, frames: cached ?? (plain || audio.frames === Infinity ? play(Math.round(skip * step)) : make()) };
}
