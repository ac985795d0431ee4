// The element is run twice: once with the end right behind the last buffer, and once with the end held back until all
// has gone quiet. What only the second run gives is lost in the first. A verdict always rests on something that the
// element did, and never on a timeout, so a busy machine can hide a fault but cannot invent one.

import { DrumheadError, Time } from '@drumhead/core';
import { activeResources, waitForNewTimers, waitForResources } from '../resources.js';
import { type Check, type Feed, type Outcome, subjectTo, type Trial } from '../trial.js';

/** The advice for an element whose answers come after its end. */
export const ANSWER_IN_STREAM =
  'Answer from this.runInBackground(what, work), begun in handleBuffer or handleEndOfStream, so that the end waits ' +
  "for it. It does not wait for a timer, a promise that nobody awaits, or companion work. Work that is begun elsewhere needs { kind: 'stream' }.";
const DECLARE_COMPANION =
  "If the work is meant to last as long as the element, say so: this.runInBackground(what, work, { kind: 'companion' }). " +
  "If the end must wait for it however long it takes, pass { kind: 'stream' }.";

/** How much virtual time passes before the element counts as quiet. */
const QUIET_TIME = Time.seconds(10);
/** A logger is given the text of a warning, and after the pipeline's end there is no event with its code. */
const SENT_AFTER_END = /SEND_AFTER_END|\bsent\b.*\bafter\b.*\bend/;

const inPieces: Feed = ({ sample }) => sample.inPieces(8);
const withoutLastPiece: Feed = (input) => inPieces(input).slice(0, -1);

/** Whether an error is the crash of an element that sent something after its end. */
export const isSendAfterEnd = (error: unknown): error is DrumheadError =>
  error instanceof DrumheadError && error.code === 'SEND_AFTER_END';

/** Returns the problem, if the runtime had to give up on background work to end the run. */
export function abandonedWork({ warnings }: Outcome): string | undefined {
  const warning = warnings.find(({ code }) => code === 'BACKGROUND_WORK_ABANDONED');
  return warning && `Its background work kept the end waiting. ${warning.message} ${DECLARE_COMPANION}`;
}

/** Checks that nothing is lost or late at the end, and that no endless work holds the end up. */
export const background: Check = async (trial) => {
  const before = await activeResources();
  const lateSends: string[] = [];
  const logger = { warn: (message: string) => void (SENT_AFTER_END.test(message) && lateSends.push(message)) };
  try {
    const sudden = await trial.stage({ logger }, ({ push, finish }) => {
      push(inPieces);
      return finish();
    });
    const problem = abandonedWork(sudden) ?? (await lostOutput(trial, sudden));
    if (problem) return problem;
    await waitForNewTimers(before);
    lateSends.push(...sudden.warnings.filter(({ code }) => code === 'SEND_AFTER_END').map(({ message }) => message));
  } catch (error) {
    if (!isSendAfterEnd(error)) throw error;
    lateSends.push(error.message);
  }
  return lateSends.length > 0 ? `It sent data after its end. ${lateSends[0]} ${ANSWER_IN_STREAM}` : undefined;
};

/** Measures each output in bytes, where a payload that is not bytes counts as one. */
const sizesOf = (outputs: readonly Pick<Outcome['outputs'][number], 'buffers'>[]) =>
  outputs.map(({ buffers }) =>
    buffers.reduce((sum, { payload }) => sum + (ArrayBuffer.isView(payload) ? payload.byteLength : 1), 0),
  );

async function lostOutput(trial: Trial, sudden: Outcome): Promise<string | undefined> {
  const { inputs, outputs } = trial.wiring;
  if (trial.guessed || subjectTo('background', inputs).length === 0 || outputs.length === 0) return undefined;
  const atOnce = sizesOf(sudden.outputs);
  const silent = atOnce.every((size) => size === 0);
  const whenQuiet = await sizesAfterQuiet(trial, inPieces, silent);
  const longer = subjectTo('background', outputs)
    .map((output) => outputs.indexOf(output))
    .filter((at) => whenQuiet[at] > atOnce[at]);
  if (longer.length === 0) return undefined;

  // A pause may rightly bring output of its own, such as a marker. That is no loss if the last buffer was answered in
  // time, and if the extra output does not grow with the input.
  const lessAtOnce = sizesOf((await trial.run(withoutLastPiece)).outputs);
  const lessWhenQuiet = await sizesAfterQuiet(trial, withoutLastPiece, false);
  const at = longer.find(
    (at) => lessAtOnce[at] >= atOnce[at] || whenQuiet[at] - atOnce[at] > lessWhenQuiet[at] - lessAtOnce[at],
  );
  if (at === undefined) return undefined;
  const problem = 'Part of its output comes only if the end is held back, and is lost when the end follows at once.';
  return trial.about([outputs[at]], `${problem} ${ANSWER_IN_STREAM}`);
}

/**
 * Runs the element with the end held back, and measures its outputs. A size is NaN where nothing can be concluded: for
 * an output that keeps sending as time passes, and for an element that treats a long pause as an error.
 */
async function sizesAfterQuiet(trial: Trial, feed: Feed, expectOutput: boolean): Promise<number[]> {
  const { outputs } = trial.wiring;
  // An element that is meant to drop the end may well do so by a timer of its own, so no virtual time passes for it.
  const quietTime = trial.skip.includes('tail') ? 0n : QUIET_TIME;
  const sizes = trial.stage({}, async ({ pipeline, sinks, push, finish }) => {
    await pipeline.runUntilIdle();
    const before = await activeResources();
    push(feed);
    await pipeline.advance(quietTime);
    await waitForResources(before, () => expectOutput && sinks.every(({ buffers }) => buffers.length === 0));
    await pipeline.runUntilIdle();
    const settled = sizesOf(sinks);
    await pipeline.advance(quietTime);
    const later = sizesOf(sinks);
    const final = sizesOf((await finish()).outputs);
    return final.map((size, at) => (later[at] > settled[at] ? Number.NaN : size));
  });
  return sizes.catch((error) => {
    if (isSendAfterEnd(error)) throw error;
    return outputs.map(() => Number.NaN);
  });
}

/** Whether the element runs to its end without a crash when the end is held back until all has gone quiet. */
export async function survivesLateEnd(trial: Trial): Promise<boolean> {
  const sizes = await sizesAfterQuiet(trial, inPieces, false).catch(() => []);
  return sizes.some((size) => !Number.isNaN(size));
}
