// Random graphs with random children on threads, disturbed at a random moment. The seed fixes the graph and the
// disturbance, but not how the threads interleave, so this asserts only what must hold for every interleaving.

import { link } from '@drumhead/core';
import { expect, test } from 'vitest';
import { random } from '../../elements/test/signals.js';
import { begin, MANUAL, range, sink, warnings } from './support.js';
import { Counter, Funnel, Relay, Tee, Wrapper } from './worker-children.mjs';
import { far } from './worker-support.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 12);
const COUNT = 3000;

test.each(range(RUNS, SEED))('every sink gets its stream in order, and a true end (seed %i)', async (seed) => {
  const next = random(seed * 7919);
  const below = (count) => Math.floor(next() * count);
  const pick = (...choices) => choices[below(choices.length)];
  const place = (Class, options) => (below(3) === 0 ? new Class(options) : far(Class, options, pick('a', 'b')));
  const queue = () => pick({}, { autoDemandSize: 1 + below(8) }, { maxQueuedBytes: 1 });

  const tee = place(Tee);
  const branches = range(3).map(() => {
    const demand = (pad) => pad.ended || pad.demand(1);
    const end = pick(
      () => sink(),
      () => sink(MANUAL, { handlePlaying: () => demand(end.input), handleBuffer: demand }),
    )();
    return { end, filters: range(below(3)).map(() => place(pick(Relay, Funnel, Wrapper))) };
  });
  const [victim] = branches;
  const [act, moment] = [pick('stop', 'drain', 'remove', 'terminate', 'nothing'), below(COUNT)];
  const disturb = {
    stop: () => pipeline.stop(),
    drain: () => pipeline.removeChildren([...victim.filters, victim.end], { drain: true }),
    remove: () => pipeline.removeChildren([...victim.filters, victim.end]),
    terminate: () => pipeline.terminate(),
    nothing() {},
  }[act];
  const trigger = sink({}, { handleBuffer: (_pad, { payload }) => void (payload === moment && disturb()) });
  const pipeline = begin(
    [
      link(place(Counter, { count: COUNT }))
        .to(tee)
        .to(trigger),
      branches.map(({ filters, end }) =>
        [...filters, end].reduce((chain, each) => chain.viaIn('input', queue()).to(each), link(tee)),
      ),
    ],
    { autoFinish: true },
  );
  await pipeline.done;

  expect(warnings(pipeline)).toEqual([]);
  for (const branch of branches) {
    const [got, ending] = [branch.end.seen('Buffer').map(Number), branch.end.seen('EndOfStream').join()];
    const disturbed = branch === victim && (act === 'drain' || act === 'remove');
    expect(got).toEqual(range(got.length));
    if (act === 'terminate' || (disturbed && act === 'remove')) {
      expect(ending !== 'input ended' || got.length === COUNT).toBe(true);
    } else {
      expect(ending).toBe('input ended');
      if (!disturbed) expect(got.length).toBe(act === 'stop' ? trigger.seen('Buffer').length : COUNT);
    }
  }
});
