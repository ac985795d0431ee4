import { FlushRequest, link, MarkReached, PlaybackMark, Tee } from '@drumhead/core';
import { expect, test } from 'vitest';
import { filter, PUSH, sink, source, start } from './support.js';

/** A Tee whose branches answer marks only when the test says so. */
async function branching(count) {
  const answers = [];
  const feed = source(PUSH, { handleEvent: (_pad, { serial, beyond }) => void answers.push([serial, beyond]) });
  const [tee, branches] = [new Tee(), []];
  const pipeline = await start(link(feed).to(tee));
  const after = async (action) => {
    action();
    await pipeline.runUntilIdle();
    return answers.splice(0);
  };
  const add = () => {
    const branch = [filter({}, { handleEvent() {} }), sink()];
    branches.push(branch);
    return after(() => pipeline.spec(link(tee).to(branch[0]).to(branch[1])));
  };
  while (branches.length < count) await add();
  const sendUp = (at, event) => after(() => branches[at][0].input.sendEvent(event));
  return {
    add,
    sendUp,
    remove: (at) => after(() => pipeline.removeChildren(branches[at])),
    flush: () => after(() => feed.output.flush()),
    mark: (serial) => after(() => feed.output.sendEvent(PlaybackMark({ source: 'a', serial }))),
    reach: (at, serial, beyond) => sendUp(at, MarkReached({ source: 'a', serial, beyond })),
  };
}

test('a Tee answers what all of its outputs have reached', async () => {
  const { mark, reach } = await branching(2);
  for (const serial of [1, 2, 3]) await mark(serial);
  expect(await reach(0, 2, 5n)).toEqual([]);
  expect(await reach(1, 1, 9n)).toEqual([[1, 9n]]);
  expect(await reach(1, 2, 7n)).toEqual([[2, 5n]]);
  expect(await reach(1, 3)).toEqual([]);
  expect(await reach(0, 3)).toEqual([[3, undefined]]);
});

test('with no outputs it answers at once', async () => {
  const { mark } = await branching(0);
  expect(await mark(1)).toEqual([[1, undefined]]);
});

test('it does not wait for an output that came later, was removed, or was flushed by itself', async () => {
  const { mark, reach, add, remove, sendUp } = await branching(1);
  await mark(1);
  await add();
  expect(await reach(0, 1)).toEqual([[1, undefined]]);
  await mark(2);
  await reach(0, 2);
  expect(await sendUp(1, FlushRequest())).toEqual([[2, undefined]]);
  await mark(3);
  await reach(0, 3);
  expect(await remove(1)).toEqual([[3, undefined]]);
});

test('an answer from after a flush does not count as having played what the flush discarded', async () => {
  const { mark, reach, flush } = await branching(2);
  for (const serial of [1, 2, 3]) await mark(serial);
  await reach(0, 3);
  await reach(1, 1);
  await flush();
  await mark(4);
  expect(await reach(1, 1, 5n)).toEqual([[1, 5n]]);
  expect(await reach(1, 4)).toEqual([]);
  expect(await reach(0, 4)).toEqual([[4, undefined]]);
});
