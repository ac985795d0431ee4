// A look-ahead limiter. Each frame needs some reduction, mostly none. The envelope holds every need for the length of
// the look-ahead and then decays; the reduction applied is the envelope's mean over the look-ahead that follows a
// frame. That mean is never below the frame's need, and it moves in ramps, so there is neither an over nor a click.
//
// The mean is kept as a sum of whole numbers. So it returns to exactly zero, and blocks make no difference to it.

import type { Clipper, Totals } from './clipper.js';

export const LOOK_AHEAD_SECONDS = 0.005;
const RELEASE_SECONDS = 0.06;
/** A reduction that leaves nothing. */
const FULL = 2 ** 30;
/** A reduction of a ten-thousandth of a decibel, which may be dropped at once. */
const NEGLIGIBLE = FULL * 1e-5;

export class Limiter implements Clipper {
  /** The largest magnitude to let through. It may be changed at any time. */
  ceiling = 1;
  readonly #totals: Totals;
  readonly #lookAhead: number;
  readonly #decay: number;
  /** The envelope's latest values, as a ring. */
  readonly #recent: Float64Array;
  #sum = 0;
  #envelope = 0;
  #holdFrames = 0;
  #seen = 0;

  constructor(totals: Totals) {
    this.#totals = totals;
    this.#lookAhead = Math.ceil(LOOK_AHEAD_SECONDS * totals.sampleRate);
    this.#decay = Math.exp(-1 / (RELEASE_SECONDS * totals.sampleRate));
    this.#recent = new Float64Array(this.#lookAhead + 1);
  }

  settle(): number {
    const { end } = this.#totals.queue;
    if (this.#sum > 0 || this.#anyOver()) this.#run(end);
    this.#seen = end;
    return end - this.#lookAhead;
  }

  finish(): void {
    if (this.#sum > 0) this.#run(this.#seen + this.#lookAhead);
    this.#recent.fill(0);
    this.#sum = this.#envelope = this.#holdFrames = 0;
  }

  #anyOver(): boolean {
    const { arena, queue, channels, layout } = this.#totals;
    const count = (queue.end - this.#seen) * channels;
    return (
      arena.kernels.countOutside(
        queue.addressOf(this.#seen),
        count,
        -this.ceiling,
        Math.min(this.ceiling, layout.highest),
      ) > 0
    );
  }

  #run(until: number): void {
    const { arena, queue, channels, layout } = this.#totals;
    const samples = arena.doubles;
    const [lowest, highest] = [-this.ceiling, Math.min(this.ceiling, layout.highest)];
    const [recent, lookAhead, decay] = [this.#recent, this.#lookAhead, this.#decay];
    // A need below this part of the envelope is met for the whole look-ahead, even as the envelope decays.
    const covered = decay ** (lookAhead + 1);
    let [sum, envelope, holdFrames] = [this.#sum, this.#envelope, this.#holdFrames];
    let slot = this.#seen % recent.length;
    let at = queue.addressOf(this.#seen) / 8;

    for (let position = this.#seen; position < until; position++, at += channels) {
      let excess = 1;
      for (let index = at; position < queue.end && index < at + channels; index++) {
        if (!Number.isFinite(samples[index])) samples[index] = 0;
        excess = Math.max(excess, samples[index] / lowest, samples[index] / highest);
      }
      const need = FULL * (1 - 1 / excess);
      if (need > envelope * covered) {
        envelope = Math.max(envelope, need);
        holdFrames = lookAhead;
      } else if (holdFrames > 0) holdFrames--;
      else envelope = envelope > NEGLIGIBLE ? envelope * decay : 0;

      sum += Math.ceil(envelope) - recent[slot];
      recent[slot] = Math.ceil(envelope);
      if (++slot === recent.length) slot = 0;
      if (sum === 0 || position - lookAhead < queue.start) continue;
      const gain = 1 - sum / (recent.length * FULL);
      const settled = at - lookAhead * channels;
      for (let index = settled; index < settled + channels; index++) samples[index] *= gain;
    }
    [this.#sum, this.#envelope, this.#holdFrames] = [sum, envelope, holdFrames];
  }
}
