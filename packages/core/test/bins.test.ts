import { Bin, child, Funnel, formatOf, link, linkBinInput, run, Source, Time } from '@drumhead/core';
import {
  assertChildPadRemoved,
  assertEndOfStream,
  refuteEndOfStream,
  refutePipelineNotified,
  TestingSink,
  TestingSource,
} from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  begin,
  chain,
  crashOf,
  filter,
  MANUAL,
  ms,
  ON_REQUEST,
  PUSH,
  parent,
  payloads,
  probe,
  prompt,
  range,
  sink,
  source,
  start,
  thrownBy,
  wrap,
} from './support.js';

/** A bin that ties each of its inputs to one inner sink, under the same id. */
function collector(inner = sink(ON_REQUEST), callbacks = {}) {
  const bin = probe(
    Bin,
    { input: ON_REQUEST },
    {
      handleInit() {
        this.spec(child('inner', inner));
      },
      handlePadAdded(pad) {
        this.spec(linkBinInput(pad).viaIn('input', { id: pad.id }).to('inner'));
      },
      ...callbacks,
    },
  );
  return { bin, inner, via: (from, id) => link(from).viaIn('input', { id }).to('bin', bin) };
}

test('a link through any number of bins is one link, with the flow control of the elements', async () => {
  const out = new TestingSink({ autodemand: false });
  const pipeline = await start(
    link('from', new TestingSource({ output: range(1000) }))
      .to('bin', wrap(wrap(wrap(filter()))))
      .to('out', out),
  );
  expect(pipeline.stats().links.map(({ from, to, queuedBuffers }) => [from, to, queuedBuffers])).toEqual([
    ['pipeline/from.output', 'pipeline/bin/inner/inner/inner.input', 300],
    ['pipeline/bin/inner/inner/inner.output', 'pipeline/out.input', 100],
  ]);
  out.input.demand(1000);
  await assertEndOfStream(pipeline, 'out');
  expect(payloads(out)).toEqual(range(1000));
});

test('a bin may have no pads, or tie its input straight to its output', async () => {
  const out = new TestingSink();
  const bare = probe(
    Bin,
    { input: {}, output: {} },
    {
      handleInit() {
        this.spec(linkBinInput().toBinOutput());
      },
    },
  );
  await run(
    child(
      probe(
        Bin,
        {},
        {
          handleInit() {
            this.spec(chain(new TestingSource({ output: [1] }), bare, out));
          },
        },
      ),
    ),
  );
  expect(payloads(out)).toEqual([1]);
});

test("a bin's pads have no flow control of their own", () => {
  expect(thrownBy(() => probe(Bin, { input: MANUAL })).code).toBe('UNKNOWN_OPTION');
});

test('a format must suit every bin pad that it crosses, and the error names the one that refused', async () => {
  const bin = wrap(wrap(filter(), { input: { accepts: formatOf('text') } }));
  expect(await crashOf(begin(link(source()).to('bin', bin).to(sink())))).toMatchObject({
    code: 'FORMAT_REJECTED',
    path: 'pipeline/bin/inner',
    pad: 'input',
  });
});

test('a pulling output behind a bin cannot feed a push input either', async () => {
  const error = await crashOf(begin(link(source(PUSH)).to('bin', wrap(filter())).to('out', sink(PUSH))));
  expect(error).toMatchObject({ code: 'PULL_TO_PUSH', message: expect.stringContaining('pipeline/bin/inner.output') });
});

test('queue sizes on the outer link override those on the inner, while options stay on their own side', async () => {
  const from = prompt();
  const inner = filter({ input: { options: ({ depth }) => ({ depth }) } });
  const bin = wrap(
    inner,
    { input: { options: ({ side }) => ({ side }) } },
    { autoDemandSize: 5, options: { depth: 1 } },
  );
  await start(
    link(from)
      .viaIn('input', { autoDemandSize: 9, options: { side: 'out' } })
      .to(bin)
      .to(sink()),
  );
  expect([from.seen('Demand'), bin.input.options, inner.input.options]).toEqual([
    ['1 buffers', '8 buffers'],
    { side: 'out' },
    { depth: 1 },
  ]);
});

test('a spec waits for the setup of the children behind the pads that it links', async () => {
  const [from, inner] = [
    source(),
    filter(
      {},
      {
        handleSetup() {
          return this.sleep(ms(10));
        },
      },
    ),
  ];
  const pipeline = await start(chain(from, wrap(inner), sink()));
  expect(from.playback).toBe('stopped');
  await pipeline.advance(ms(10));
  expect([from.playback, inner.playback]).toEqual(['playing', 'playing']);
});

test('inner children play only once the bin does', async () => {
  const inner = probe(Source);
  const bin = probe(
    Bin,
    {},
    {
      handleInit() {
        this.spec(child(inner));
      },
      handleSetup() {
        this.deferSetup();
      },
    },
  );
  const pipeline = await start(child(bin));
  expect(inner.calls).toEqual(['Init', 'Setup']);
  bin.completeSetup();
  await pipeline.runUntilIdle();
  expect(inner.playback).toBe('playing');
});

test('two bins may be linked by static and on-request pads at once, in either direction', async () => {
  const out = new TestingSink();
  const upper = probe(
    Bin,
    { input: {}, output: {}, side: ON_REQUEST },
    {
      handleInit() {
        this.spec(
          linkBinInput()
            .to('split', filter({ output: ON_REQUEST }))
            .toBinOutput(),
        );
      },
      handlePadAdded(pad) {
        this.spec(link('split').toBinOutput(pad));
      },
    },
  );
  const lower = probe(
    Bin,
    { input: {}, output: {}, inSide: ON_REQUEST },
    {
      handleInit() {
        this.spec(linkBinInput().to('merge', new Funnel()).toBinOutput());
      },
      handlePadAdded(pad) {
        this.spec(linkBinInput(pad).to('merge'));
      },
    },
  );
  await run([
    chain(new TestingSource({ output: [1] }), upper)
      .viaIn('inSide')
      .to(lower)
      .to(out),
    link(upper).viaOut('side').to(lower),
  ]);
  expect(payloads(out)).toEqual([1, 1]);
});

test('what happens inside stops at the bin, and names are private to it', async () => {
  const inner = filter(
    {},
    {
      handleSetup() {
        this.notifyParent('secret');
      },
    },
  );
  const pipeline = await start(
    link('inner', new TestingSource({ output: [1] }))
      .to('bin', wrap(inner))
      .to(sink()),
  );
  await assertEndOfStream(pipeline, 'bin/inner');
  await refuteEndOfStream(pipeline, 'inner');
  await refutePipelineNotified(pipeline, 'bin');
  expect(inner.componentPath).toBe('pipeline/bin/inner');
});

describe('an on-request pad of a bin', () => {
  test('is listed with the others of its spec before the first is announced', async () => {
    const sizes = [];
    const { via } = collector(undefined, {
      handlePadAdded() {
        sizes.push(this.input.size);
      },
    });
    await start([via(source(), 'a'), via(source(), 'b')]);
    expect(sizes).toEqual([2, 2]);
  });

  test('may be tied later, within five seconds', async () => {
    const { bin, inner, via } = collector(undefined, { handlePadAdded() {} });
    const pipeline = await start(via(new TestingSource({ output: [1] }), 'a'));
    await pipeline.advance(ms(4999));
    bin.spec(linkBinInput({ name: 'input', id: 'a' }).to('inner'));
    await pipeline.advance(Time.seconds(10));
    expect(inner.seen('Buffer')).toEqual(['1']);
  });

  test('is an error in the bin if it is not', async () => {
    const pipeline = await start(collector(undefined, { handlePadAdded() {} }).via(source(), 'a'));
    const crash = crashOf(pipeline);
    await pipeline.advance(ms(5000));
    expect(await crash).toMatchObject({ code: 'BIN_PAD_NOT_TIED', path: 'pipeline/bin', pad: 'input:a' });
  });

  test.each([
    ['by its name alone', 'input'],
    ['before it is linked outside', { name: 'input', id: 'other' }],
  ])('cannot be tied %s', async (_, pad) => {
    const { via } = collector(undefined, {
      handlePadAdded() {
        this.spec(linkBinInput(pad).to('inner'));
      },
    });
    expect((await crashOf(begin(via(source(), 'a')))).code).toBe('BIN_PAD_NOT_LINKED');
  });

  test('whose outer link is removed is removed inside too, with no word to the parent', async () => {
    const [root, from] = [parent(), source()];
    const { bin, inner, via } = collector();
    root.spec(via(from, 'a'));
    const pipeline = await start(root);
    await pipeline.removeChildren(from);
    await pipeline.runUntilIdle();
    expect([bin.seen('PadRemoved'), bin.input.size, root.seen('ChildPadRemoved')]).toEqual([['input:a'], 0, []]);
    expect(inner.calls.slice(-2)).toEqual(['EndOfStream input:a unlinked', 'PadRemoved input:a']);
  });

  test('lets the bin remove a child with a static pad before the inner link is cut', async () => {
    const { bin, via } = collector(undefined, {
      handlePadAdded(pad) {
        this.spec(linkBinInput(pad).to(pad.id, sink()));
      },
      handlePadRemoved(pad) {
        return this.removeChildren(pad.id);
      },
    });
    const from = source();
    const pipeline = await start(via(from, 'a'));
    await pipeline.removeChildren(from);
    await pipeline.runUntilIdle();
    expect([...bin.children.keys()]).toEqual(['inner']);
  });

  test.each([
    ['its child goes', (bin) => bin.removeChildren('inner')],
    ['the bin removes the inner link', (bin) => bin.removeLink('inner', { name: 'input', id: 'a' })],
  ])('is removed when %s, and the outer peer is unlinked', async (_, remove) => {
    const from = source(ON_REQUEST);
    const { bin, via } = collector();
    const pipeline = await start(via(from, 'a'), { raiseOnChildPadRemoved: false });
    await remove(bin);
    await assertChildPadRemoved(pipeline, 'bin', { name: 'input', id: 'a' });
    await pipeline.runUntilIdle();
    expect([from.seen('PadRemoved'), bin.input.size]).toEqual([['output:#1'], 0]);
  });
});

describe('the child behind a static pad of a bin', () => {
  test('cannot be removed', async () => {
    const bin = wrap(filter());
    const pipeline = await start(link(source()).to('bin', bin).to(sink()));
    void bin.removeChildren('inner');
    expect(await crashOf(pipeline)).toMatchObject({ code: 'STATIC_PAD_UNLINKED', path: 'pipeline/bin' });
  });

  test('takes the bin with it when it crashes, even from a crash group', async () => {
    const inner = sink();
    const bin = probe(
      Bin,
      { input: {} },
      {
        handleInit() {
          this.spec(linkBinInput().to(inner), { crashGroup: 'g' });
        },
      },
    );
    const pipeline = await start(link(source()).to('bin', bin));
    inner.crash(new Error('root cause'));
    expect(await crashOf(pipeline)).toMatchObject({
      code: 'STATIC_PAD_UNLINKED',
      path: 'pipeline/bin',
      message: expect.stringContaining('root cause'),
    });
  });
});
