import type { Clipper, Totals } from './clipper.js';

/** A run is cut at this length, or silence and constant offsets would be held for ever. It is half a wave at 5 Hz. */
const LONGEST_RUN_SECONDS = 0.1;

interface Run {
  start: number;
  negative: boolean;
  peak: number;
}

/** Scales down each half-wave that leaves the range, so that its peak is just at the limit. Channels are separate. */
export class RunScaler implements Clipper {
  readonly #totals: Totals;
  readonly #runs: Run[];
  readonly #longestRun: number;
  #seen = 0;

  constructor(totals: Totals) {
    this.#totals = totals;
    this.#runs = Array.from({ length: totals.channels }, () => ({ start: 0, negative: false, peak: 0 }));
    this.#longestRun = Math.ceil(LONGEST_RUN_SECONDS * totals.sampleRate);
  }

  settle(): number {
    const { arena, queue, channels } = this.#totals;
    const samples = arena.doubles;
    this.#runs.forEach((run, channel) => {
      let at = queue.addressOf(this.#seen) / 8 + channel;
      for (let position = this.#seen; position < queue.end; position++, at += channels) {
        if (!Number.isFinite(samples[at])) samples[at] = 0;
        const total = samples[at];
        const turned = run.negative ? total > 0 : total < 0;
        if (turned || position - run.start === this.#longestRun) this.#close(run, channel, position);
        if (turned) run.negative = !run.negative;
        run.peak = Math.max(run.peak, Math.abs(total));
      }
    });
    this.#seen = queue.end;
    return Math.min(...this.#runs.map(({ start }) => start));
  }

  finish(): void {
    for (const [channel, run] of this.#runs.entries()) this.#close(run, channel, this.#seen);
  }

  #close(run: Run, channel: number, end: number): void {
    const { arena, queue, channels, layout } = this.#totals;
    const limit = run.negative ? 1 : layout.highest;
    const steps = 2 ** (8 * layout.bytes - 1);
    const samples = arena.doubles;
    const last = queue.addressOf(end) / 8;
    for (let at = queue.addressOf(run.start) / 8 + channel; run.peak > limit && at < last; at += channels) {
      samples[at] = layout.float
        ? samples[at] / run.peak
        : truncatedShare(samples[at] * steps, limit * steps, run.peak * steps) / steps;
    }
    run.start = end;
    run.peak = 0;
  }
}

/** `total * limit / peak` towards zero. A product too large for a double could leave the peak a step short. */
function truncatedShare(total: number, limit: number, peak: number): number {
  if (Math.abs(total) === peak) return Math.sign(total) * limit;
  const wide = peak * limit > Number.MAX_SAFE_INTEGER && Number.isInteger(total) && Number.isInteger(peak);
  return wide ? Number((BigInt(total) * BigInt(limit)) / BigInt(peak)) : Math.trunc((total * limit) / peak);
}
