import type { Measurement } from '../dsp/effects/levels.js';
import type { Normalization } from '../values/level.js';

/** Nearer than this to the target is as near as a meter can tell. */
const TOLERANCE_LU = 0.05;
const MOST_CORRECTIONS = 4;

/** Measures the mix at a gain: as it is, or after its clipping. */
export type Measure = (gainDb: number, clipped: boolean) => Promise<Measurement>;

/**
 * The gain that brings a mix to the target, which takes one pass. Only if that gain drives it into clipping, which costs
 * loudness, are there more passes to make up for that.
 */
export async function normalizingGain(
  target: Normalization,
  clips: boolean,
  measure: Measure,
  warn: (message: string) => void,
): Promise<number> {
  const { peakDb, loudnessLufs } = await measure(0, false);
  let gainDb = 'peakDb' in target ? target.peakDb - peakDb : target.loudnessLufs - loudnessLufs;
  if (!(Math.abs(gainDb) < 1000)) {
    warn(
      `The mix is ${peakDb > -Infinity ? 'too short or too quiet to have a loudness' : 'silent'}, so its level is left as it is.`,
    );
    return 0;
  }
  if ('peakDb' in target || !clips || peakDb + gainDb <= 0) return gainDb;

  let last = { gainDb: -peakDb, loudness: loudnessLufs - peakDb };
  for (let correction = 0; ; correction++) {
    const loudness = (await measure(gainDb, true)).loudnessLufs;
    const shortfall = target.loudnessLufs - loudness;
    if (Math.abs(shortfall) < TOLERANCE_LU) return gainDb;
    if (correction === MOST_CORRECTIONS) {
      warn(`The mix reaches only ${loudness.toFixed(1)} LUFS, as its peaks have to be held down.`);
      return gainDb;
    }
    const slope = Math.min(Math.max((loudness - last.loudness) / (gainDb - last.gainDb), 0.2), 1);
    last = { gainDb, loudness };
    gainDb += shortfall / slope;
  }
}
