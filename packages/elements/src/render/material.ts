import { GainProcess, type LimitedGain } from '../dsp/effects/gain-process.js';
import { Levels, type Measurement } from '../dsp/effects/levels.js';
import { Loudness, LoudnessSteps } from '../dsp/effects/loudness.js';
import { Arena } from '../dsp/memory.js';
import type { Emit, PcmFormat, Process } from '../dsp/process.js';

/** Shows all the frames of some audio to `write`. */
export type Scan = (write: (frames: Uint8Array) => void) => Promise<void> | void;

const DISCARD: Emit = Object.assign(() => {}, { borrows: true });

async function runThrough(scan: Scan, process: Process): Promise<void> {
  try {
    await scan((frames) => process.write(frames));
    process.finish();
  } finally {
    process.close();
  }
}

/** Audio that has been measured, and that can be measured again at any gain. */
export class Material {
  readonly measurement: Measurement;
  readonly format: PcmFormat;
  readonly #scan: Scan;
  readonly #levels: Levels;

  private constructor(format: PcmFormat, scan: Scan, levels: Levels) {
    this.measurement = levels.measurement;
    this.format = format;
    this.#scan = scan;
    this.#levels = levels;
  }

  /** Takes one pass, whose frames are also shown to `watch`. */
  static async measure(format: PcmFormat, scan: Scan, watch = DISCARD): Promise<Material> {
    const levels = new Levels();
    await runThrough(scan, levels.open(format, watch));
    return new Material(format, scan, levels);
  }

  /** Its loudness after a gain alone, which takes no pass. */
  loudnessAt(gainDb: number): number {
    return this.#levels.loudnessAt(gainDb);
  }

  /** Takes a pass. */
  async loudnessAfter(gain: LimitedGain): Promise<number> {
    const [arena, loudness] = [new Arena(), new Loudness()];
    const steps = new LoudnessSteps(arena, this.format, (power) => loudness.addStep(power));
    const process = new GainProcess(this.format, DISCARD, gain);
    process.onSettled = (samples, frames) => steps.add(samples, frames);
    await runThrough(this.#scan, process).finally(() => arena.close());
    return loudness.integrated;
  }
}
