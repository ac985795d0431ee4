// Which frames of a pause are removed, and where that leaves the others.

import { applyGains } from '../effects/curves.js';
import { SimpleEffect } from '../effects/effect-process.js';
import { CUT_SECONDS } from '../effects/ramp.js';
import type { PcmFormat } from '../process.js';
import { layoutOf } from '../sample-format.js';
import type { Pause } from './pause-finder.js';

/** The frames from `start` up to `end` are removed. */
export interface Cut {
  readonly start: number;
  readonly end: number;
}

/** A cut in a list, with the number of frames that it and those before it remove. */
export interface CountedCut extends Cut {
  readonly removed: number;
}

export interface CutRules {
  /** Whether the silence at the start and at the end is removed. */
  readonly edges: boolean;
  /** Infinity leaves pauses as they are. */
  readonly maxPauseSeconds: number;
}

/** What stays of the silence before the first sound, and after the last. */
const LEAD_SECONDS = 0.05;
const TAIL_SECONDS = 0.1;
/** No cut comes closer than this to a sound, so that its fade touches none. */
const MARGIN_SECONDS = 0.02;
/** Of a shortened pause, a third is taken from its end, where the speaker draws breath, but no more than this. */
const LONGEST_LEAD_SECONDS = 0.5;

/** The cut that a pause is due. It removes nothing unless its `end` lies after its `start`. */
export function cutIn(pause: Pause, { edges, maxPauseSeconds }: CutRules, sampleRate: number): Cut {
  const frames = (seconds: number) => Math.round(seconds * sampleRate);
  const [trimsStart, trimsEnd] = [edges && pause.start === 0, edges && pause.isLast];
  const lead = frames(Math.min(maxPauseSeconds / 3, trimsStart ? LEAD_SECONDS : LONGEST_LEAD_SECONDS));
  const tail = Math.min(frames(maxPauseSeconds) - lead, trimsEnd ? frames(TAIL_SECONDS) : Infinity);
  const margin = Math.ceil(MARGIN_SECONDS * sampleRate);
  return {
    start: trimsStart ? 0 : Math.max(pause.start + tail, pause.quietStart + margin),
    end: trimsEnd ? pause.end : Math.min(pause.end - lead, pause.quietEnd - margin),
  };
}

/** How many of the cuts come first by a test that holds up to some cut, and for none after it. */
function countFirst(cuts: readonly CountedCut[], test: (cut: CountedCut) => boolean): number {
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(cuts[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many frames the cuts remove before a frame. */
export function removedBefore(cuts: readonly CountedCut[], frame: number): number {
  const cut = cuts[countFirst(cuts, ({ start }) => start < frame) - 1];
  return cut ? cut.removed - Math.max(cut.end - frame, 0) : 0;
}

/** Where a frame of the shortened audio lay at first, and the index of the next cut after it. */
export function beforeCutting(cuts: readonly CountedCut[], frame: number): { position: number; next: number } {
  const next = countFirst(cuts, ({ end, removed }) => end - removed <= frame);
  return { position: frame + (cuts[next - 1]?.removed ?? 0), next };
}

/** Fades the audio out before a cut, and in after it. */
export class CutFader {
  readonly fadeFrames: number;
  readonly #frameBytes: number;
  readonly #effect: SimpleEffect;
  /** Counted from the next frame that is faded: where the fade in starts, and where the fade out ends. */
  #from = 0;
  #to = 0;
  #faded: Uint8Array[] = [];

  constructor(format: PcmFormat) {
    const { sampleRate, channels, sampleFormat } = format;
    this.fadeFrames = Math.ceil(CUT_SECONDS * sampleRate);
    this.#frameBytes = layoutOf(sampleFormat).bytes * channels;
    const gainAt = (frame: number) =>
      Math.min(Math.min(frame + 0.5 - this.#from, this.#to - frame - 0.5) / this.fadeFrames, 1);
    this.#effect = new SimpleEffect(
      format,
      (frames) => this.#faded.push(frames),
      (samples) => {
        applyGains(samples, channels, gainAt);
        this.#from -= samples.length / channels;
        this.#to -= samples.length / channels;
      },
    );
  }

  /** Takes frames that lie at `position`, between two cuts, and returns them in pieces. Only faded ones are copies. */
  apply(frames: Uint8Array, position: number, previous: Cut | undefined, next: Cut | undefined): Uint8Array[] {
    const [from, to] = [(previous?.end ?? -Infinity) - position, (next?.start ?? Infinity) - position];
    const size = this.#frameBytes;
    const faded = (start: number, end: number) => {
      [this.#from, this.#to] = [from - start, to - start];
      this.#effect.write(frames.subarray(start * size, end * size));
      return this.#faded.splice(0);
    };
    const plainStart = Math.max(from + this.fadeFrames, 0);
    const plainEnd = Math.max(to - this.fadeFrames, plainStart);
    return [...faded(0, plainStart), frames.subarray(plainStart * size, plainEnd * size), ...faded(plainEnd, Infinity)];
  }

  close(): void {
    this.#effect.close();
  }
}
