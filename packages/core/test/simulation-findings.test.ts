// Small, fixed cases of faults that were first seen in the simulation or in a review of the runtime.

import { anyFormat, child, link, Source } from '@drumhead/core';
import { describe, expect, test } from 'vitest';
import {
  BYTES,
  begin,
  buffers,
  chain,
  deferred,
  filter,
  MANUAL,
  ms,
  ON_REQUEST,
  PUSH,
  sink,
  source,
  start,
  thrownBy,
  turns,
} from './support.js';

describe('a source that stop() did not wait for', () => {
  test.each(['handleSetup', 'handlePlaying'])('ends an output that is linked while it is in %s', async (callback) => {
    const blocker = deferred();
    // A probe would override handleStopRequest, and a stop waits for that.
    class Stuck extends Source {
      output = this.outputPad({ accepts: anyFormat(), ...ON_REQUEST, ...PUSH });

      [callback]() {
        return blocker.promise;
      }
    }
    const stuck = new Stuck();
    const [first, later] = [sink(), sink()];
    const pipeline = begin(chain(stuck, first));
    await turns();
    pipeline.spec(link(stuck).to(later));
    const done = pipeline.stop();
    await turns();
    const ends = [first, later].map((each) => each.seen('EndOfStream'));
    blocker.resolve();
    expect(ends).toEqual([['input ended'], ['input ended']]);
    await done;
  });
});

test('a drain waits for the stream work of an input that has been removed', async () => {
  const [upload, uploaded] = [deferred(), []];
  function handleBuffer(_pad, { payload }) {
    this.runInBackground('Uploading', () => upload.promise.then(() => this.signal.aborted || uploaded.push(payload)));
  }
  const [guest, store] = [source(PUSH), sink(ON_REQUEST, { handleBuffer })];
  const pipeline = await start(chain(guest, store));
  guest.output.send({ payload: 1 });
  await turns();
  await pipeline.removeChildren(guest);

  const removal = pipeline.removeChildren(store, { drain: true });
  await turns();
  upload.resolve();
  await removal;
  expect(uploaded).toEqual([1]);
});

test('removing a link that the crash of its other end has just cut is no error', async () => {
  const [guest, mixer] = [source(), sink(ON_REQUEST)];
  const pipeline = await start(child(mixer));
  pipeline.spec(link(guest).viaIn('input', { id: 'guest' }).to(mixer), { crashGroup: 'guest' });
  await pipeline.runUntilIdle();
  const remove = () => pipeline.removeLink(mixer, { name: 'input', id: 'guest' });

  guest.crash(new Error('The guest has hung up.'));
  await expect(remove()).resolves.toBeUndefined();

  // Once the parent has been told of the crash, the mistake is its own.
  await pipeline.runUntilIdle();
  expect(thrownBy(remove).code).toBe('PAD_NOT_LINKED');
});

test('a drain delivers what was sent on a link that was still being made when the drain began', async () => {
  const first = source(PUSH);
  const slow = filter(
    { output: ON_REQUEST },
    {
      handlePadAdded: (pad) => pad.sendFormat(BYTES),
      handleBuffer(_pad, buffer) {
        this.runInBackground('Answering', () =>
          this.sleep(ms(5)).then(() => this.broadcast({ kind: 'buffer', buffer })),
        );
      },
    },
  );
  const last = sink({ ...MANUAL, ...ON_REQUEST });
  const pipeline = await start(chain(first, slow));
  first.output.send(buffers(3));
  pipeline.spec(link(slow).viaIn('input', { id: 'late' }).to(last));
  const removal = pipeline.removeChildren([first, slow], { drain: true });
  await pipeline.advance(ms(10));
  for (const pad of last.input) pad.demand(3);
  await removal;
  expect(last.seen('Buffer')).toEqual(['0', '1', '2']);
  expect(last.seen('EndOfStream')).toEqual(['input:late ended']);
});

describe('stream work that begins more stream work', () => {
  /** Takes five steps, each of which begins the next as a piece of work of its own. */
  function inSteps(element, finish, left = 5) {
    const step = async () => {
      await element.sleep(ms(1));
      if (left > 1) inSteps(element, finish, left - 1);
      else finish();
    };
    element.runInBackground('One step', step, { kind: 'stream' });
  }

  async function sendOneBuffer(...rest) {
    const first = source(PUSH);
    const pipeline = await start(chain(first, ...rest), { autoFinish: true });
    first.output.send({ payload: 1 });
    first.output.end();
    await pipeline.runUntilDone();
  }

  test('is waited for by the end of a filter', async () => {
    const last = sink();
    function handleBuffer(_pad, buffer) {
      inSteps(this, () => this.output.send(buffer));
    }
    await sendOneBuffer(filter({}, { handleBuffer }), last);
    expect(last.seen('Buffer')).toEqual(['1']);
  });

  test('is waited for by the end of a sink', async () => {
    const uploaded = [];
    function handleBuffer(_pad, { payload }) {
      inSteps(this, () => uploaded.push(payload));
    }
    await sendOneBuffer(sink({}, { handleBuffer }));
    expect(uploaded).toEqual([1]);
  });
});
