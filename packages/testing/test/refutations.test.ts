import { child, link, Sink, Source, Tee } from '@drumhead/core';
import * as Testing from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { begin, filter, ms, ON_REQUEST, parent, probe, sink, source, start, wrap } from '../../core/test/support.js';
import { Relay } from '../../core/test/worker-children.mjs';
import { far } from '../../core/test/worker-support.js';

const { refuteChildPlaying, refuteCrashGroupDown, refuteEndOfStream, refuteStartOfStream } = Testing;
const { TestingPipeline, TestingSink, TestingSource } = Testing;
const SOON = { timeout: ms(1) };
const chainOf = (from = source()) =>
  link('source', from).to('tee', new Tee()).to('bin', wrap(filter())).to('sink', new TestingSink());
const MISSPELT = { code: 'UNKNOWN_PAD', pad: 'inptu', fix: 'Did you mean "input"?' };

describe('a misspelt pad', () => {
  test.each(['StartOfStream', 'EndOfStream', 'ChildPadRemoved'].flatMap((name) => [`assert${name}`, `refute${name}`]))(
    'fails %s, which names the pad that was meant',
    async (name) => {
      const pipeline = await start(chainOf());
      await expect(Reflect.get(Testing, name)(pipeline, 'sink', 'inptu', SOON)).rejects.toMatchObject(MISSPELT);
    },
  );

  test.each(['sink', 'bin/inner'])('of %s is found after the pipeline has finished', async (name) => {
    const pipeline = TestingPipeline.start({ spec: chainOf(new TestingSource({ output: [1] })) });
    await pipeline.done;
    await expect(refuteEndOfStream(pipeline, name, { name: 'inptu' })).rejects.toMatchObject(MISSPELT);
  });

  test("is found after the pipeline's own code has added and removed the child", async () => {
    const root = parent({
      handlePlaying() {
        this.spec(link(source(ON_REQUEST)).to('brief', sink()));
      },
      handleChildPlaying(name) {
        if (name === 'brief') void this.removeChildren(name);
      },
    });
    const pipeline = await start(root);
    await Testing.assertChildTerminated(pipeline, 'brief');
    await expect(refuteStartOfStream(pipeline, 'brief', 'inptu')).rejects.toMatchObject(MISSPELT);
    await refuteStartOfStream(pipeline, 'brief', 'input');
  });

  test('is found on a worker', async () => {
    const pipeline = TestingPipeline.start({
      spec: link(new TestingSource({ output: [1] }))
        .to('far', far(Relay))
        .to(new TestingSink()),
    });
    await pipeline.done;
    await expect(refuteEndOfStream(pipeline, 'far', 'inptu')).rejects.toMatchObject(MISSPELT);
    await expect(refuteChildPlaying(pipeline, 'far/inner')).rejects.toThrow('or a bin on a worker');
  });
});

test.each([
  ['an output', 'tee', 'output', 'WRONG_DIRECTION'],
  ['a source', 'source', undefined, 'UNKNOWN_PAD'],
  ['an id on a static pad', 'sink', { name: 'input', id: 1 }, 'ID_ON_STATIC_PAD'],
  ['the pad of a bin', 'bin', 'input', 'UNKNOWN_PAD'],
  ['a pattern in the place of the pad', 'sink', { reason: 'ended' }, 'MISSING_OPTION'],
])('refuting an end of stream fails for %s, which never reports one', async (_, name, pad, code) => {
  await expect(refuteEndOfStream(await start(chainOf()), name, pad, SOON)).rejects.toMatchObject({ code });
});

test('a pad may be that of any child that has had the name, and an id need not have been linked', async () => {
  const pipeline = await start(child('x', probe(Sink, { inOld: ON_REQUEST })));
  await pipeline.removeChildren('x');
  pipeline.spec(child('x', sink(ON_REQUEST)));
  await expect(refuteEndOfStream(pipeline, 'x', 'inOld')).resolves.toBeUndefined();
  await expect(refuteEndOfStream(pipeline, 'x', { name: 'input', id: 'later' })).resolves.toBeUndefined();
});

describe.each(['refuteChildSetupCompleted', 'refuteChildPlaying', 'refuteChildTerminated'])('%s', (name) => {
  const refute = Reflect.get(Testing, name);

  test.each(['snik', 'Sink', 'snk', 'siink'])('fails for the slip %s', async (typed) => {
    await expect(refute(await start(chainOf()), typed)).rejects.toThrow('Did you mean "sink"?');
  });

  test.each(['late', 'sink2', 'sinkB', 'sinks', 'link'])('passes for %s, which was never added', async (typed) => {
    await expect(refute(await start(chainOf()), typed)).resolves.toBeUndefined();
  });
});

describe('refuteCrashGroupDown', () => {
  test('fails for a misspelt group and for a child, and passes for a group that may yet be made', async () => {
    const pipeline = begin(child('guest', probe(Source)), { specOptions: { crashGroup: 'callers' } });
    await expect(refuteCrashGroupDown(pipeline, 'calers')).rejects.toThrow('Did you mean "callers"?');
    await expect(refuteCrashGroupDown(pipeline, 'guest')).rejects.toThrow('That is a child');
    await refuteCrashGroupDown(pipeline, 'callers');
    await refuteCrashGroupDown(pipeline, 'callers2');
  });

  test("fails for a misspelt group of the pipeline's own that has gone down", async () => {
    const [root, guest] = [parent(), probe(Source)];
    root.spec(child(guest), { crashGroup: 'callers' });
    const pipeline = await start(root);
    guest.crash(new Error('Hung up.'));
    await expect(refuteCrashGroupDown(pipeline, 'calers')).rejects.toThrow('Did you mean "callers"?');
  });
});

test('a misspelt field of a pattern fails a refutation, and a field that is merely absent does not', async () => {
  const pipeline = await start(chainOf(new TestingSource({ output: [1] })));
  await expect(Testing.refuteSinkBuffer(pipeline, 'sink', { paylaod: 1 })).rejects.toThrow('Did you mean "payload"?');
  await Testing.refuteSinkBuffer(pipeline, 'sink', { metadata: { last: true } });
});
