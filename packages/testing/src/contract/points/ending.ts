import { ActionError, DrumheadError } from '@drumhead/core';
import { isAccident } from '../on-request.js';
import { type Check, feedOne, subjectTo, type Trial } from '../trial.js';

/** The advice for an element with several inputs that has sent something after the end of an output. */
export const END_LAST =
  'With several inputs, end the outputs once this.inputsEnded, or send nothing more after ending.';

/** Runs the element with nothing on its inputs, and with each of several inputs empty, short and late in turn. */
export const ending: Check = async (trial) => {
  const { inputs } = trial.wiring;
  const checked = subjectTo('ending', inputs);
  if (checked.length === 0) return undefined;
  const empty = await failureOf(
    trial,
    trial.run((input) => (checked.includes(input) ? [] : input.sample.whole())),
  );
  if (empty) return trial.wiring.plain ? empty : trial.about(checked, `With an empty stream, it failed. ${empty}`);

  for (const input of inputs.length > 1 ? checked : []) {
    const ways = [
      ['is empty and the others are not', () => trial.run(feedOne(input, []))],
      ['is shorter than the others', () => trial.run(feedOne(input, input.sample.shortened()))],
      ['ends after the others', () => trial.runWithLate(input, 'end')],
      ['starts after the others', () => trial.runWithLate(input, 'data')],
    ] as const;
    for (const [when, run] of ways) {
      const failure = await failureOf(trial, run());
      if (failure) return trial.about([input], `When this input ${when}, it failed. ${failure}`);
    }
  }
  return undefined;
};

/** An element may refuse an empty or a short stream, with an error of its own. */
async function failureOf(trial: Trial, run: Promise<unknown>): Promise<string | undefined> {
  try {
    await run;
    return undefined;
  } catch (error) {
    if (!(error instanceof DrumheadError)) return (error as Error).message;
    if (error.code === 'COMPONENT_CRASHED') return !trial.guessed || isAccident(error) ? error.message : undefined;
    if (trial.wiring.plain || !(error instanceof ActionError)) return undefined;
    const endedEarly = error.code === 'SEND_AFTER_END' && trial.wiring.inputs.length > 1;
    return endedEarly ? `${error.message} ${END_LAST}` : error.message;
  }
}
