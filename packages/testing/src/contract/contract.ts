import { Component, DrumheadError, LinkError, option } from '@drumhead/core';
import { AssertionError } from '../describe.js';
import { withMorePads, withNeededPads } from './on-request.js';
import { type ContractOptions, type ContractPoint, POINT_NAMES, readContractOptions } from './options.js';
import { ANSWER_IN_STREAM, abandonedWork, isSendAfterEnd, survivesLateEnd } from './points/background.js';
import { END_LAST } from './points/ending.js';
import { POINTS } from './points/index.js';
import { type CheckContext, Trial } from './trial.js';
import { Wiring } from './wiring.js';

const factory = option.custom<() => Component>(
  'a function that makes the element, such as () => new Gain()',
  (value) => typeof value === 'function' && !(value.prototype instanceof Component),
);

/**
 * Checks what every element owes to those around it, and rejects with every point that it breaks. `create` makes a
 * fresh element or bin for each run. Every static pad is linked, and on-request pads are tried with up to two instances
 * unless `inputs` and `outputs` list them. A source must come to an end.
 *
 * @example
 * test('Invert keeps the element contract', () => elementContract(() => new Invert()));
 * await elementContract(() => new AudioInterleaver({ order: ['l', 'r'] }), { inputs: [{ id: 'l' }, { id: 'r' }] });
 */
export async function elementContract(create: () => Component, options?: ContractOptions): Promise<void> {
  const settings = readContractOptions(options);
  const first = option
    .custom<Component>('a component', (value) => value instanceof Component)
    .check(
      factory.check(create, 'elementContract: its first argument')(),
      'elementContract: what the function returns',
    );
  const context = { name: first.constructor.name, segments: settings.segments };
  const failure = (broken: string[], cause?: unknown) =>
    new AssertionError([`${context.name} breaks the element contract.`, ...broken].join('\n'), { cause });
  const trial = await withNeededPads(new Trial(create, Wiring.of(first, settings), settings.skip));
  const points = POINT_NAMES.filter((name) => !settings.skip.includes(name));

  // If a plain run fails, so would every other, and would say nothing new.
  const plain = await trial.run().catch(async (error) => {
    throw failure([await explainFailedRun(trial, error)], error);
  });
  // Likewise, every other run would wait for the same work.
  const abandoned = points.includes('background') && abandonedWork(plain);
  if (abandoned) throw failure([line('background', abandoned)]);

  const problems = await check(trial, points, context);
  const broken = [...problems].map(([name, problem]) => line(name, problem));
  const wider = await withMorePads(trial);
  if (wider) {
    const left = points.filter((name) => !problems.has(name));
    const more = wider.failure
      ? [await explainFailedRun(wider.trial, wider.failure)]
      : [...(await check(wider.trial, left, context))].map(([name, problem]) => line(name, problem));
    if (more.length > 0) broken.push(...more, guessNote(wider.trial));
  }
  if (broken.length > 0) throw failure(broken, wider?.failure);
}

const line = (name: ContractPoint, problem: string) => `✗ ${POINTS[name][0]} (${name}): ${problem}`;

async function check(
  trial: Trial,
  points: readonly ContractPoint[],
  context: CheckContext,
): Promise<Map<ContractPoint, string>> {
  const problems = new Map<ContractPoint, string>();
  for (const name of points) {
    const problem = await POINTS[name][1](trial, context).catch((error: Error) => error.message);
    if (problem) problems.set(name, problem);
  }
  return problems;
}

function guessNote({ wiring: { inputs, outputs } }: Trial): string {
  const labels = [...inputs, ...outputs].map(({ label }) => label).join(', ');
  return `That was with the pads ${labels}. To link others, list them in the options inputs and outputs.`;
}

/** Names the promise that a failed plain run has broken, and adds the advice that fits. */
async function explainFailedRun(trial: Trial, error: Error): Promise<string> {
  const broken = (promise: string, ...advice: string[]) => [`✗ ${promise}: ${error.message}`, ...advice].join(' ');
  if (!(error instanceof DrumheadError)) return broken(POINTS.ending[0]);
  if (error.code === 'NO_STREAM_FORMAT') return broken('sends a format before data');
  if (error.code === 'LINK_OVERFLOW') return broken(POINTS.demand[0]);
  if (isSendAfterEnd(error)) {
    if (trial.wiring.inputs.length > 1) return broken(POINTS.ending[0], END_LAST, ANSWER_IN_STREAM);
    if (!trial.skip.includes('background') && (await survivesLateEnd(trial)))
      return line('background', `It sent data after its end. ${error.message} ${ANSWER_IN_STREAM}`);
  }
  const mayNeedList = error instanceof LinkError && trial.wiring.unlistedPads().length > 0;
  const advice = mayNeedList
    ? ['To choose the on-request pads, list them: { inputs: [{ id }], outputs: [{ id }] }.']
    : [];
  return broken('runs without crashing', ...advice);
}
