// Audio that is pulled, as async generators of whole frames. Returning from the last of a chain closes all of them.
// Each piece may be overwritten once the next is asked for, so that a long render allocates next to nothing.

import { frameBytes, samePcm } from '../audio/raw-audio.js';
import type { Decoded } from '../codecs/decoding.js';
import { Gatherer } from '../dsp/bytes.js';
import { convert } from '../dsp/converter.js';
import type { Emit, PcmFormat, Process } from '../dsp/process.js';
import { beforeCutting, type CountedCut, CutFader } from '../dsp/silence/cuts.js';

export type Frames = AsyncGenerator<Uint8Array, void, undefined>;

/** A stretcher may make a hundred times what it is given, so it is given little at a time. */
const PIECE_FRAMES = 16_384;
/** What it makes is passed on when there is this much, or no more input at hand. */
const ENOUGH_BYTES = 2 ** 19;

export async function* through(source: Frames, format: PcmFormat, makeProcess: (emit: Emit) => Process): Frames {
  const ready = new Gatherer();
  const process = makeProcess(Object.assign((frames: Uint8Array) => ready.add(frames), { borrows: true }));
  const pieceBytes = PIECE_FRAMES * frameBytes(format);
  try {
    for await (const frames of source) {
      for (let at = 0; at < frames.length; at += pieceBytes) {
        process.write(frames.subarray(at, at + pieceBytes));
        if (ready.length >= ENOUGH_BYTES || at + pieceBytes >= frames.length) yield ready.take();
      }
    }
    process.finish();
    yield ready.take();
  } finally {
    process.close();
  }
}

/** Frames `from` to `to` of a decoded file, in one format whatever its parts have. */
export async function* excerpt(items: Decoded, format: PcmFormat, from: number, to: number): Frames {
  const size = frameBytes(format);
  const ready: Uint8Array[] = [];
  let position = 0;
  const select = (frames: Uint8Array) => {
    ready.push(frames.subarray(Math.max(from - position, 0) * size, Math.max(to - position, 0) * size));
    position += frames.length / size;
  };
  let [part, converter] = [format, convert(format, format, select)];
  /** Frames of a resampled part that were only counted. */
  let counted = 0;
  // A resampler is back at the same phase after each whole second, so it needs stand-ins only for the rest.
  const catchUp = () => {
    if (counted === 0) return;
    position += Math.floor(counted / part.sampleRate) * format.sampleRate;
    converter.write(new Uint8Array((counted % part.sampleRate) * frameBytes(part)));
    counted = 0;
  };
  try {
    for await (const item of items) {
      if (typeof item === 'number') {
        if (part.sampleRate === format.sampleRate) position += item;
        else counted += item;
      } else if (item instanceof Uint8Array) {
        catchUp();
        converter.write(item);
      } else if (!samePcm(part, item.streamFormat)) {
        catchUp();
        converter.finish();
        converter.close();
        [part, converter] = [item.streamFormat, convert(item.streamFormat, format, select)];
      }
      for (const frames of ready.splice(0)) if (frames.length > 0) yield frames;
      if (position >= to) return;
    }
    catchUp();
    converter.finish();
    yield* ready;
  } finally {
    converter.close();
  }
}

/** Passes a file on, and warns of a part that has more than the format which was chosen before it was seen. */
export async function* heldTo(
  format: PcmFormat,
  items: Decoded,
  warn: (code: string, message: string) => void,
): Decoded {
  for await (const item of items) {
    const { channels, sampleRate } =
      typeof item === 'number' || item instanceof Uint8Array ? format : item.streamFormat;
    if (channels > format.channels || sampleRate > format.sampleRate) {
      const shape = (count: number, rate: number) => `${count === 1 ? 'mono' : `${count} channels`} at ${rate} Hz`;
      warn(
        'FORMAT_REDUCED',
        `A part with ${shape(channels, sampleRate)} is reduced to the first part's ${shape(format.channels, format.sampleRate)}.`,
      );
    }
    yield item;
  }
}

/** Plays `from` to `to` for ever, the first time from `start`. */
export async function* looped(
  read: (from: number, to: number) => Frames,
  start: number,
  from: number,
  to: number,
): Frames {
  yield* read(start, to);
  for (let sounded = true; sounded; ) {
    sounded = false;
    for await (const frames of read(from, to)) {
      sounded ||= frames.length > 0;
      yield frames;
    }
  }
}

/** Frames `from` to `to` of what the cuts leave of some audio, with a fade at each side of a cut. */
export async function* withoutCuts(
  read: (from: number, to: number) => Frames,
  format: PcmFormat,
  cuts: readonly CountedCut[],
  from: number,
  to: number,
): Frames {
  if (to <= from) return;
  const [size, fader] = [frameBytes(format), new CutFader(format)];
  let { position, next } = beforeCutting(cuts, from);
  try {
    for await (let frames of read(position, beforeCutting(cuts, to - 1).position + 1)) {
      while (frames.length > 0) {
        const cut = cuts.at(next);
        const isInCut = cut !== undefined && position >= cut.start;
        const runEnd = isInCut ? cut.end : (cut?.start ?? Infinity);
        const run = frames.subarray(0, (runEnd - position) * size);
        if (!isInCut) yield* fader.apply(run, position, cuts[next - 1], cut);
        position += run.length / size;
        frames = frames.subarray(run.length);
        if (position === cut?.end) next++;
      }
    }
  } finally {
    fader.close();
  }
}
