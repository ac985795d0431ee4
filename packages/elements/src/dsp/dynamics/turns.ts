// An average over a few seconds would smear the step between a loud speaker and a quiet one, so that the quiet one lost
// the first and the last words of each turn. So the blocks are first split where their level steps.

import type { Block } from './sound-blocks.js';

/** A step is a change of the mean power by this factor or more, which is about 8 LU. */
const STEP_RATIO = 6;
/** A soft syllable or a breath is no turn. A loud sound is one at once, since it must not be raised. */
export const SHORTEST_QUIET_TURN = 10;
const SHORTEST_LOUD_TURN = 2;
/** Turns mostly change in a pause, so a split there is favoured by this much for each block of the pause, up to four. */
const PAUSE_BONUS = 1.5;

/** Where the level most likely steps, or 0 if it does not. */
function stepIn(blocks: readonly Block[]): number {
  const total = blocks.reduce((sum, { power }) => sum + power, 0);
  let [step, leastCost, before] = [0, Infinity, 0];
  for (let at = 1; at < blocks.length; at++) {
    before += blocks[at - 1].power;
    const rest = blocks.length - at;
    const [early, late] = [before / at, Math.max(total - before, 0) / rest];
    if (early < STEP_RATIO * late && late < STEP_RATIO * early) continue;
    if ((early < late ? at : rest) < SHORTEST_QUIET_TURN || Math.min(at, rest) < SHORTEST_LOUD_TURN) continue;
    // This is the negative log-likelihood of the powers, if each side's are spread exponentially about its mean.
    const misfit = at * Math.log(early) + rest * Math.log(late);
    const cost = misfit - PAUSE_BONUS * Math.min(blocks[at].index - blocks[at - 1].index - 1, 4);
    if (cost < leastCost) [step, leastCost] = [at, cost];
  }
  return step;
}

/** The blocks around the one at `position` that have no step of level between them. */
export function turnAround(blocks: readonly Block[], position: number): readonly Block[] {
  const step = stepIn(blocks);
  if (step === 0) return blocks;
  return position < step
    ? turnAround(blocks.slice(0, step), position)
    : turnAround(blocks.slice(step), position - step);
}
