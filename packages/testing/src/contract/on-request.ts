// Where a test does not list the on-request pads, the contract has to guess how they are meant to be linked. A correct
// element may limit their number, or need ids, options or data that only its author knows. So each guess is tried with
// a plain run, and is dropped if the element refuses it.

import { DrumheadError, Time } from '@drumhead/core';
import { AssertionError } from '../describe.js';
import type { DeclaredPad } from '../pads.js';
import { type Trial, whole } from './trial.js';

/** Two instances are enough to show what goes wrong between instances. */
const INSTANCES = 2;

/** Links one on-request pad in each direction that has no link yet, unless the element finishes without that. */
export async function withNeededPads(trial: Trial): Promise<Trial> {
  let { wiring } = trial;
  const needed = (['input', 'output'] as const).flatMap((direction) =>
    wiring[`${direction}s`].length > 0 ? [] : (wiring.unlistedPads().find((pad) => pad.direction === direction) ?? []),
  );
  if (needed.length === 0 || (await finishesSoon(trial))) return trial;
  for (const pad of needed) wiring = wiring.with(pad);
  return trial.rewired(wiring, false);
}

function finishesSoon(trial: Trial): Promise<boolean> {
  const attempt = trial.stage({}, async ({ pipeline, feeders, push }) => {
    push(whole);
    for (const feeder of feeders) feeder.end();
    await pipeline.advance(Time.seconds(10));
    return pipeline.pipeline.playback === 'stopped';
  });
  return attempt.catch(() => false);
}

/**
 * Returns a trial with up to two instances of every on-request pad, or undefined if the element takes no more links.
 * If a plain run shows a fault with one of them, that is returned as the `failure`.
 */
export async function withMorePads(trial: Trial): Promise<{ trial: Trial; failure?: Error } | undefined> {
  let widest = trial;
  for (const pad of trial.wiring.unlistedPads()) {
    const linked = trial.wiring.instancesOf(pad);
    // An id from the test means that ids matter to the element, and another one cannot be made up.
    if (linked.some(({ props }) => props.id !== undefined)) continue;
    for (let count = linked.length; count < INSTANCES; count++) {
      let wider = widest;
      try {
        wider = trial.rewired(widest.wiring.with(pad), true);
        await wider.run();
        widest = wider;
      } catch (error) {
        if (isFault(error, pad, linked.length > 0)) return { trial: wider, failure: error as Error };
        break;
      }
    }
  }
  return widest === trial ? undefined : { trial: widest };
}

/** Tells a fault from a refusal. `proven` says that one instance of the pad has worked with the same kind of link. */
function isFault(error: unknown, { direction }: DeclaredPad, proven: boolean): boolean {
  if (error instanceof AssertionError) return proven || direction === 'output';
  if (!(error instanceof DrumheadError)) return false;
  return error.code === 'SEND_AFTER_END' || error.code === 'NO_STREAM_FORMAT' || (proven && isAccident(error));
}

/** Whether a crash looks like a mistake in the element's code, and not like an error that it threw on purpose. */
export function isAccident({ code, cause }: DrumheadError): boolean {
  return code === 'COMPONENT_CRASHED' && (cause instanceof TypeError || cause instanceof ReferenceError);
}
