// Finds the gain that brings audio to a loudness under a ceiling. Where peaks have to be limited, that takes loudness
// away, and only measuring the result tells how much. So the gain that makes up for it is found by the secant method.

import type { Dips } from '../dsp/effects/dips.js';
import type { LimitedGain } from '../dsp/effects/gain-process.js';
import type { Figures } from './aim.js';
import type { Material } from './material.js';

/** Past this, more gain only raises the pauses. */
const MOST_MAKE_UP_DB = 30;
/** With more make-up than this, the limiter gets faster, since a slow one would take away all that is added. */
const GENTLE_MAKE_UP_DB = 2;
const DB_PER_DOUBLED_SPEED = 2;
const MOST_SPEED = 32;
const TOLERANCE_LU = 0.02;
/** A step this small lands well within 0.1 LU, so on long audio it is taken without another pass. */
const TRUSTED_STEP_DB = 0.35;
/** An aim that is missed by more than this is lost anyway, and as much again is given up to limit less. */
const HOPELESS_LU = 0.3;
const MOST_PASSES = 10;

/** A gain, with the figures that it gives. */
export interface Solution extends Figures {
  readonly gain: LimitedGain;
  /** The part of the gain that makes up for the limiter. */
  readonly makeUpDb: number;
  /** The loudness that each further decibel is thought to add. */
  readonly slope: number;
}

export interface SearchOptions {
  /** Whether a pass takes long enough to be worth sparing. */
  readonly isLong?: boolean;
  /** The solution for a similar aim, from which to start. */
  readonly guess?: Solution | undefined;
  readonly dips?: Dips;
}

/** The gain that reaches a loudness with no limiter. It allows for the blocks that it moves past the gate. */
export function plainGain(material: Material, loudnessLufs: number): number {
  const measured = material.measurement.loudnessLufs;
  if (measured === -Infinity) return 0;
  let gainDb = loudnessLufs - measured;
  for (let round = 0; round < 4; round++) {
    const shortfall = loudnessLufs - material.loudnessAt(gainDb);
    if (Number.isFinite(shortfall)) gainDb += shortfall;
  }
  return gainDb;
}

const clamp = (value: number, lowest: number, highest: number) => Math.min(Math.max(value, lowest), highest);

/** The more that the limiter takes, the more it takes of any make-up too. This is about what speech and music show. */
const firstSlope = (shortfall: number) => 1 / (1 + 0.55 * clamp(shortfall, 0, 3));

function speedFor(makeUpDb: number): number {
  return Math.min(2 ** (Math.max(makeUpDb - GENTLE_MAKE_UP_DB, 0) / DB_PER_DOUBLED_SPEED), MOST_SPEED);
}

/** The solution nearest to the aim's loudness, under its ceiling. A ceiling of Infinity means no limiter. */
export async function findGain(
  material: Material,
  aim: Figures,
  { isLong, guess, dips }: SearchOptions = {},
): Promise<Solution> {
  const plainDb = plainGain(material, aim.loudnessLufs);
  const solutionAt = (makeUpDb: number, slope: number, loudnessLufs: number): Solution => {
    const gainDb = plainDb + makeUpDb;
    const limiter =
      aim.truePeakDb < Infinity ? { truePeak: true, ceilingDb: aim.truePeakDb, speed: speedFor(makeUpDb) } : undefined;
    const truePeakDb = Math.min(material.measurement.truePeakDb + gainDb, aim.truePeakDb);
    return { gain: { gainDb, limiter, dips }, makeUpDb, slope, loudnessLufs, truePeakDb };
  };
  const isUntouched = material.measurement.truePeakDb + plainDb <= aim.truePeakDb && (dips?.isEmpty ?? true);
  if (isUntouched || material.measurement.loudnessLufs === -Infinity)
    return solutionAt(0, 1, material.loudnessAt(plainDb));

  const missOf = ({ loudnessLufs }: Figures) => Math.abs(aim.loudnessLufs - loudnessLufs);
  let { makeUpDb, slope } = guess ?? { makeUpDb: 0, slope: 1 };
  /** The answer lies between these. The loudness does not always rise with the gain, so steps are kept within them. */
  let [tooLittle, tooMuch] = [-Infinity, Infinity];
  const tried: Solution[] = [];
  while (tried.length < MOST_PASSES) {
    const loudnessLufs = await material.loudnessAfter(solutionAt(makeUpDb, slope, aim.loudnessLufs).gain);
    const shortfall = aim.loudnessLufs - loudnessLufs;
    const last = tried.at(-1);
    if (last) slope = clamp((loudnessLufs - last.loudnessLufs) / (makeUpDb - last.makeUpDb) || 0, 0.1, 1);
    else if (!guess) slope = firstSlope(shortfall);
    tried.push(solutionAt(makeUpDb, slope, loudnessLufs));
    if (Math.abs(shortfall) < TOLERANCE_LU || (shortfall > 0 && makeUpDb === MOST_MAKE_UP_DB)) break;
    const step = shortfall / slope;
    if (isLong && Math.abs(step) < TRUSTED_STEP_DB) return solutionAt(makeUpDb + step, slope, aim.loudnessLufs);
    if (shortfall > 0) tooLittle = makeUpDb;
    else tooMuch = makeUpDb;
    makeUpDb = Math.min(makeUpDb + step, MOST_MAKE_UP_DB);
    if (makeUpDb <= tooLittle || makeUpDb >= tooMuch) makeUpDb = (tooLittle + tooMuch) / 2;
  }
  const least = Math.min(...tried.map(missOf));
  const allowed = least > HOPELESS_LU ? least + HOPELESS_LU : least;
  return tried.sort((a, b) => a.makeUpDb - b.makeUpDb).find((each) => missOf(each) <= allowed) ?? tried[0];
}
