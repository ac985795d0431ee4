// Mistakes that a program may have relied on. Each keeps its behaviour, gets a warning, and has a way out.

import {
  anyFormat,
  child,
  FakeSink,
  Filter,
  Funnel,
  link,
  ObservableSource,
  Pipeline,
  Sink,
  StreamSource,
  Tee,
} from '@drumhead/core';
import { TestingSink } from '@drumhead/testing';
import { of } from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { chain, filter, PUSH, payloads, sink, source, start, thrownBy, warnings } from './support.js';

const from = (stream, type = 'text') => new StreamSource({ stream, streamFormat: { type } });

test.each([
  ['has finished', (pipeline) => pipeline.done],
  ['is being terminated', (pipeline) => void pipeline.terminate()],
])('a spec for a pipeline that %s is warned of', async (_, end) => {
  const [pipeline, warn] = [new Pipeline(), vi.fn()];
  pipeline.spec(chain(from(['a']), new FakeSink()));
  const ended = end(pipeline.start({ logger: { warn } }));
  if (ended) await ended;
  pipeline.spec(chain(from(['b']), new FakeSink()));
  await pipeline.done;
  expect(warn.mock.calls).toEqual([[expect.stringContaining('autoFinish: false')]]);
});

describe('inputs that differ in format', () => {
  class Keyed extends Filter {
    input = this.inputPad({ accepts: anyFormat() });
    side = this.inputPad({ accepts: anyFormat() });
    output = this.outputPad({ accepts: anyFormat() });
    handleBuffer() {}
  }
  class Choosing extends Keyed {
    handleStreamFormat(pad, format) {
      if (pad === this.input) super.handleStreamFormat(pad, format);
    }
  }

  test.each([
    ['are warned of if the default passes both on', Keyed, 'levels', ['AMBIGUOUS_FORMAT']],
    ['are no concern if they agree after all', Keyed, 'text', []],
    ['are no concern if the filter chooses', Choosing, 'levels', []],
  ])('%s', async (_, Class, type, expected) => {
    const keyed = new Class();
    const pipeline = await start([
      chain(from(['a']), keyed, sink()),
      link(from([1], type))
        .viaIn('side')
        .to(keyed),
    ]);
    expect(warnings(pipeline)).toEqual(expected);
  });

  test('each keep their own through a Funnel', async () => {
    const [a, b, funnel] = [source(PUSH), source(PUSH), new Funnel()];
    const labelled = [];
    const out = sink(
      {},
      { handleBuffer: (pad, { payload }) => void labelled.push(`${payload} ${pad.streamFormat.type}`) },
    );
    const pipeline = await start([chain(a, funnel, out), chain(b, funnel)]);
    a.output.sendFormat({ type: 'text' });
    b.output.sendFormat({ type: 'levels' });
    for (const [payload, sender] of [a, b, a].entries()) {
      await pipeline.runUntilIdle();
      sender.output.send({ payload });
    }
    await pipeline.runUntilIdle();
    expect([labelled, warnings(pipeline)]).toEqual([['0 text', '1 levels', '2 text'], []]);
  });
});

describe.each([
  ['StreamSource', (rows, items) => new StreamSource({ stream: rows, items })],
  ['ObservableSource', (rows, items) => new ObservableSource({ observable: of(...rows), items })],
])('%s', (_, make) => {
  const row = { id: 7, payload: 'x' };

  test.each([
    ['unwraps a row with a payload key, and warns once', [row, row], undefined, ['x', 'x'], ['AMBIGUOUS_ITEM']],
    ['sends it whole when told that it has payloads', [row], 'payloads', [row], []],
    ['unwraps it in silence when told that it has buffers', [row], 'buffers', ['x'], []],
    ['takes a real buffer in silence', [{ payload: 'x', pts: 0n, metadata: {} }], undefined, ['x'], []],
  ])('%s', async (_, rows, items, sent, warned) => {
    const out = new TestingSink();
    const pipeline = await start(chain(make(rows, items), out));
    expect([payloads(out), warnings(pipeline)]).toEqual([sent, warned]);
  });
});

describe('a method', () => {
  async function warningsFor(name, asField = false) {
    class Base extends Sink {
      input = this.inputPad({ accepts: anyFormat() });
      handleBuffer() {}
    }
    const out = new (class extends Base {})();
    (asField ? out : Base.prototype)[name] = () => {};
    const { events } = await start(chain(from(['a']), out));
    return events.filter(({ type }) => type === 'warning').map(({ message }) => message);
  }

  test.each([
    ['handleEndofStream', 'handleEndOfStream'],
    ['handle_end_of_stream', 'handleEndOfStream'],
    ['hanldePlaying', 'handlePlaying'],
    ['handleSetUp', 'handleSetup'],
    ['handleStreamFormats', 'handleStreamFormat'],
  ])('named %s is taken for a misspelt %s', async (written, meant) => {
    const expected = [expect.stringMatching(`${written} is no callback.*Did you mean ${meant}`)];
    expect([await warningsFor(written), await warningsFor(written, true)]).toEqual([expected, expected]);
  });

  test.each(['handleBuffers', 'handleError', 'handleEnd', 'handleInput', 'handleClick', '_handleTick'])(
    'named %s is a helper',
    async (name) => {
      expect(await warningsFor(name)).toEqual([]);
    },
  );
});

describe('getIfExists', () => {
  const options = { getIfExists: true };

  test('adds a child that is missing, and otherwise links to the one that is there', async () => {
    const [first, second, pusher] = [new Tee(), new Tee(), source(PUSH)];
    const outs = [new TestingSink(), new TestingSink()];
    const pipeline = await start(link(pusher).to('tee', first, options).to(outs[0]));
    pipeline.spec(link('tee', second, options).to(outs[1]));
    await pipeline.runUntilIdle();
    pusher.output.send({ payload: 1 });
    await pipeline.runUntilIdle();
    expect([outs.map(payloads), second.componentPath]).toEqual([[[1], [1]], '']);
  });

  test('adds one child where a spec asks for it twice', async () => {
    const out = new TestingSink();
    const into = (word) => link(from([word])).to('funnel', new Funnel(), options);
    await start([into('a'), into('b'), link('funnel').to(out)]);
    expect(payloads(out)).toEqual(['a', 'b']);
  });

  test('refuses a name whose child is being removed', async () => {
    const unlinked = () => filter({ input: { availability: 'onRequest' }, output: { availability: 'onRequest' } });
    const pipeline = await start(child('spare', unlinked()));
    void pipeline.removeChildren('spare');
    expect(thrownBy(() => pipeline.spec(child('spare', unlinked(), options))).message).toContain('still being removed');
  });
});
