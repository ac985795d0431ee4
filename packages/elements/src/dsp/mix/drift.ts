// An input that keeps its own time runs a little fast or slow. That shows in how early its buffers come, and best in
// the earliest of them, which jitter has not touched. It is made up for by playing a few frames more or fewer.

const WINDOW_SECONDS = 2;
/** The most that the pace is bent: four hundredths of a semitone. */
const MOST_BEND = 1 / 400;
/** No clock is further off than this. Such a change is a burst or a stall. */
const MOST_DRIFT = 1 / 100;

export class Drift {
  readonly #window: number;
  readonly #tolerance: number;
  #elapsed = 0;
  /** The largest lead in this window, in the one before, and in the first. */
  #lead = -Infinity;
  #lastLead = -Infinity;
  #usualLead: number | undefined;
  #owed = 0;

  /** It lets a stream be `tolerance` frames early or late before it acts. */
  constructor(sampleRate: number, tolerance: number) {
    this.#window = WINDOW_SECONDS * sampleRate;
    this.#tolerance = tolerance;
  }

  /** A buffer has come this many frames before it had to. */
  observe(lead: number): void {
    this.#lead = Math.max(this.#lead, lead);
  }

  /** The most that `slip` may give. */
  mostSlip(frames: number): number {
    return Math.ceil(frames * MOST_BEND);
  }

  /** How many frames more, or fewer, to take from the input for the next `frames` of the mix. */
  slip(frames: number): number {
    this.#elapsed += frames;
    if (this.#elapsed >= this.#window) this.#endWindow();
    const most = this.mostSlip(frames);
    const slip = frames > 2 * most ? Math.min(Math.max(this.#owed, -most), most) : 0;
    this.#owed -= slip;
    this.#lead -= slip;
    this.#lastLead -= slip;
    return slip;
  }

  #endWindow(): void {
    if (this.#lead > -Infinity) this.#usualLead ??= this.#lead;
    const error = this.#lead - (this.#usualLead ?? 0);
    const steady = Math.abs(this.#lead - this.#lastLead) < MOST_DRIFT * this.#window;
    if (steady && Math.abs(error) > this.#tolerance) this.#owed = Math.round(error);
    [this.#elapsed, this.#lead, this.#lastLead] = [0, -Infinity, this.#lead];
  }
}

/** Resamples a block to a length that is very near its own, along cubic curves. */
export function bend(samples: Float64Array, channels: number, frames: number): Float64Array {
  const bent = new Float64Array(frames * channels);
  const last = samples.length / channels - 1;
  const offsetOf = (frame: number) => Math.min(Math.max(frame, 0), last) * channels;
  for (let frame = 0; frame < frames; frame++) {
    const position = (frame * (last + 1)) / frames;
    const whole = Math.floor(position);
    const x = position - whole;
    for (let channel = 0; channel < channels; channel++) {
      const a = samples[offsetOf(whole - 1) + channel];
      const b = samples[offsetOf(whole) + channel];
      const c = samples[offsetOf(whole + 1) + channel];
      const d = samples[offsetOf(whole + 2) + channel];
      bent[frame * channels + channel] =
        b + 0.5 * x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)));
    }
  }
  return bent;
}
