import { warningsOf } from '../../harness.js';
import { activeResources, countOf } from '../resources.js';
import type { Check, Feed } from '../trial.js';

const firstHalf: Feed = ({ sample }) => sample.inPieces(8).slice(0, 4);

/** Terminates the element in the middle of its streams several times, and looks for what it leaves behind. */
export const cleanup: Check = async (trial) => {
  const terminate = () =>
    trial.midStream(firstHalf, trial.wiring.outputs, async ({ pipeline }) => {
      if ((await pipeline.terminate({ force: true })).timedOut) return 'It did not terminate when asked.';
      return warningsOf(pipeline).find(({ code }) => code.startsWith('CLEANUP_'))?.message;
    });
  // The test runner's own timers come and go, but a leak grows with every run.
  const counts = [await activeResources()];
  for (let run = 0; run < 4; run++) {
    const problem = await terminate();
    if (problem) return problem;
    counts.push(await activeResources());
  }
  const count = (run: number, kind: string) => countOf(kind, counts[run]);
  const leaked = counts[4].find((kind) => count(4, kind) - count(0, kind) >= 3 && count(4, kind) > count(2, kind));
  return leaked && `Each run leaves a ${leaked} behind. Register its release with this.resourceGuard.`;
};
