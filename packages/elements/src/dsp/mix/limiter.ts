// A look-ahead limiter. Each frame needs some reduction, mostly none. The envelope holds every need for the length of
// the look-ahead and then decays; the reduction applied is the envelope's mean over the look-ahead that follows a
// frame. That mean is never below the frame's need, and it moves in ramps, so there is neither an over nor a click.
//
// The mean is kept as a sum of whole numbers. So it returns to exactly zero, and blocks make no difference to it.
//
// A true peak depends on the frames around it, so all of those need its reduction. The envelope holds it for that many
// frames more, and the audio is held back for as many.

import { PEAK_REACH, TruePeaks } from '../effects/true-peak.js';
import { type Address, Kind } from '../kernels.js';
import type { Block } from '../memory.js';
import type { Clipper, Totals } from './clipper.js';

export const LOOK_AHEAD_SECONDS = 0.005;
const RELEASE_SECONDS = 0.06;
/** True peaks are held 0.05 dB under the ceiling, since they are estimates, and a moving gain shifts them. */
const TRUE_PEAK_MARGIN = 0.9943;
/** The size of the kernel's state, before the envelope's latest values. */
const STATE_BYTES = 40;

export interface LimiterSettings {
  /** Whether the ceiling also holds between the samples. */
  readonly truePeak?: boolean;
  /** Divides the look-ahead and the release. A faster limiter keeps more loudness, and distorts more. */
  readonly speed?: number;
}

export class Limiter implements Clipper {
  /** The largest magnitude to let through. It may be changed at any time. */
  ceiling = 1;
  /** How many frames it holds back. */
  readonly delayFrames: number;
  readonly #totals: Totals;
  readonly #lookAhead: number;
  readonly #decay: number;
  readonly #peaks: TruePeaks | undefined;
  readonly #state: Block;
  readonly #gains: Block;
  readonly #widenedPeaks: Block;
  #reducing = false;
  #seen = 0;

  constructor(totals: Totals, { truePeak = false, speed = 1 }: LimiterSettings = {}) {
    const { arena, channels, sampleRate } = totals;
    this.#totals = totals;
    this.#lookAhead = Math.ceil((LOOK_AHEAD_SECONDS / speed) * sampleRate);
    this.delayFrames = this.#lookAhead + (truePeak ? 2 * PEAK_REACH : 0);
    this.#decay = Math.exp(-speed / (RELEASE_SECONDS * sampleRate));
    this.#peaks = truePeak ? new TruePeaks(arena, channels) : undefined;
    [this.#state, this.#gains, this.#widenedPeaks] = [arena.block(), arena.block(), arena.block()];
  }

  /** With `end`, it leaves the frames from there on for later, since something before it is still working on them. */
  settle(end = this.#totals.queue.end): number {
    if (end > this.#seen) this.#run(this.#totals.queue.addressOf(this.#seen), end - this.#seen);
    this.#seen = Math.max(this.#seen, end);
    return end - this.delayFrames;
  }

  finish(): void {
    this.#run(undefined, this.delayFrames);
    this.#reducing = false;
  }

  /** Takes in the frames after those that it has seen, or silence for `undefined`, and settles as many earlier ones. */
  #run(samples: Address | undefined, frames: number): void {
    const { arena, channels, layout } = this.#totals;
    const { kernels } = arena;
    const count = frames * channels;
    const [lowest, highest] = [-this.ceiling, Math.min(this.ceiling, layout.highest)];
    const peakCeiling = TRUE_PEAK_MARGIN * highest;
    const peaks = this.#peaks?.each(samples, frames, peakCeiling);
    const isOver = () => samples !== undefined && kernels.countOutside(samples, count, lowest, highest) > 0;
    if (!this.#reducing && peaks === undefined && !isOver()) return;

    const needs = this.#gains.reserve(8 * frames);
    arena.bytes.fill(0, needs, needs + 8 * frames);
    if (samples !== undefined) kernels.raiseNeeds(samples, frames, channels, lowest, highest, needs);
    if (peaks !== undefined) {
      const widened = this.#widenedPeaks.reserve(8 * count);
      kernels.decodeDoubles(peaks, widened, count, Kind.f32);
      kernels.raiseNeeds(widened, frames, channels, -peakCeiling, peakCeiling, needs);
    }
    this.#reduce(needs, frames);
  }

  #reduce(needs: Address, frames: number): void {
    const { arena, queue, channels } = this.#totals;
    const [length, delay, decay] = [this.#lookAhead + 1, this.delayFrames, this.#decay];
    const state = this.#state.reserve(STATE_BYTES + 8 * length);
    if (!this.#reducing) arena.bytes.fill(0, state, state + STATE_BYTES + 8 * length);
    // A need below this part of the envelope is met for the whole delay, even as the envelope decays.
    const covered = decay ** (delay + 1);
    arena.kernels.needsToGains(needs, frames, state, length, delay, decay, covered);
    this.#reducing = arena.doubles[state / 8] > 0;

    const first = this.#seen - delay;
    const gone = Math.max(queue.start - first, 0);
    if (gone < frames)
      arena.kernels.scaleFrames(queue.addressOf(first + gone), frames - gone, channels, needs + 8 * gone);
  }
}
