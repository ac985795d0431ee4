import type { PcmFormat } from '../process.js';

/** Places in a stream are given as slots of this length, counted from its start. */
export const SLOT_SECONDS = 0.02;

/** Short reductions of level, at chosen places. The level moves linearly from each slot's start to the next. */
export class Dips {
  /** For the start of each slot that is not at full level, how far down it is in dB. */
  readonly #depths: ReadonlyMap<number, number>;

  constructor(depths: ReadonlyMap<number, number> = new Map()) {
    this.#depths = depths;
  }

  get isEmpty(): boolean {
    return this.#depths.size === 0;
  }

  /** These dips and further ones, in dB by slot. Each covers its neighbours too, as a codec smears a peak. */
  deepened(further: Iterable<readonly [slot: number, depthDb: number]>): Dips {
    const depths = new Map(this.#depths);
    for (const [slot, depthDb] of further)
      for (let start = slot - 1; start <= slot + 2; start++)
        depths.set(start, Math.max(depths.get(start) ?? 0, (this.#depths.get(start) ?? 0) + depthDb));
    return new Dips(depths);
  }

  /** Applies them to frames, the first of which is at `position`. */
  apply(samples: Float64Array, position: number, { channels, sampleRate }: PcmFormat): void {
    const slotFrames = SLOT_SECONDS * sampleRate;
    const end = position + samples.length / channels;
    const gainAt = (slot: number) => 10 ** (-(this.#depths.get(slot) ?? 0) / 20);
    for (let slot = Math.floor(position / slotFrames); slot * slotFrames < end; slot++) {
      const [from, to] = [gainAt(slot), gainAt(slot + 1)];
      if (from === 1 && to === 1) continue;
      const last = Math.min((slot + 1) * slotFrames, end);
      for (let frame = Math.max(Math.ceil(slot * slotFrames), position); frame < last; frame++) {
        const gain = from + (to - from) * (frame / slotFrames - slot);
        for (let channel = 0; channel < channels; channel++) samples[(frame - position) * channels + channel] *= gain;
      }
    }
  }
}
