import {
  anyFormat,
  child,
  Endpoint,
  FakeSink,
  Filter,
  formatOf,
  link,
  linkBinInput,
  option,
  Pipeline,
  readOptions,
  run,
  Sink,
  Source,
  Tee,
} from '@drumhead/core';
import { assertEndOfStream, TestingDynamicSource, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  BYTES,
  begin,
  buffers,
  chain,
  crashOf,
  filter,
  MANUAL,
  ON_REQUEST,
  PUSH,
  parent,
  payloads,
  probe,
  sink,
  source,
  start,
  thrownBy,
  warnings,
} from './support.js';

const refusal = (spec, options) => thrownBy(() => new Pipeline().spec(spec, options));

describe('a chain', () => {
  test('links output to input, or the pads that viaOut and viaIn name', async () => {
    const splitter = probe(Filter, { input: {}, left: {}, right: {} });
    const pair = probe(Sink, { inFirst: {}, inSecond: {} });
    const pipeline = await start([
      link('a', source()).to('b', splitter).viaOut('left').viaIn('inSecond').to('c', pair),
      link('b').viaOut('right').viaIn('inFirst').to(pair),
    ]);
    expect(pipeline.stats().links.map(({ from, to }) => `${from} ${to}`)).toEqual([
      'pipeline/a.output pipeline/b.input',
      'pipeline/b.left pipeline/c.inSecond',
      'pipeline/b.right pipeline/c.inFirst',
    ]);
  });

  test('may name a child that a later chain of the same spec adds', async () => {
    const out = new TestingSink();
    await run([link(new TestingSource({ output: [1] })).to('out'), [[child('out', out)]]]);
    expect(payloads(out)).toEqual([1]);
  });

  test('can be grown in several ways, whose shared part counts once', async () => {
    const trunk = link(new TestingSource({ output: [1, 2] })).to(new Tee());
    const sinks = [new TestingSink(), new TestingSink()];
    await run(sinks.map((each) => trunk.to(each)));
    expect(sinks.map(payloads)).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  test.each([
    ['two viaIn in a row', () => link('a').viaIn('x').viaIn('y')],
    ['two viaOut in a row', () => link('a').viaOut('x').viaOut('y')],
    ['viaOut after viaIn', () => link('a').viaIn('x').viaOut('y')],
    ['an end on a pad', () => new Pipeline().spec(link(source()).viaOut('output'))],
    ["an end on a bin's input", () => new Pipeline().spec(linkBinInput())],
    ["anything after a bin's output", () => link('a').toBinOutput().to('b')],
    ['a class in place of an instance', () => link(FakeSink)],
    ['a component before its name', () => link(new FakeSink(), 'name')],
    ['a bare component as the spec', () => new Pipeline().spec([new FakeSink()])],
    ['undefined', () => link('a').to(undefined)],
  ])('cannot have %s', (_, build) => {
    expect(thrownBy(build).code).toBe('INVALID_CHAIN');
  });

  test('takes queue sizes in viaIn only, and no unknown property', () => {
    expect(thrownBy(() => link('a').viaOut('output', { toiletCapacity: 1 })).code).toBe('UNKNOWN_OPTION');
    expect(thrownBy(() => link('a').viaIn('input', { targetQueueSise: 1 })).fix).toContain(
      'Did you mean "targetQueueSize"',
    );
    expect(thrownBy(() => link('a').viaIn('input', { autoDemandSize: 0 })).code).toBe('INVALID_OPTION');
  });

  test('that adds and links nothing gives a warning', async () => {
    const pipeline = await start(child('a', probe(Source)));
    pipeline.spec(link('a'));
    await pipeline.runUntilIdle();
    expect(warnings(pipeline)).toEqual(['IDLE_CHAIN']);
  });
});

describe('children', () => {
  test('without a name get a unique one from their class', async () => {
    const pipeline = await start([
      chain(new TestingSource({ output: [] }), new FakeSink()),
      chain(new TestingSource({ output: [] }), new FakeSink()),
    ]);
    expect([...pipeline.pipeline.children.keys()]).toEqual([
      'TestingSource#1',
      'FakeSink#2',
      'TestingSource#3',
      'FakeSink#4',
    ]);
  });

  test('must exist to be named', () => {
    expect(refusal([link(source()).to('mixr'), child('mixer', sink())])).toMatchObject({
      code: 'UNKNOWN_CHILD',
      path: 'pipeline',
      fix: expect.stringContaining('Did you mean "mixer"?'),
    });
  });

  test('share one namespace with groups', () => {
    const pipeline = new Pipeline();
    pipeline.spec(child('a', probe(Source)), { group: 'g' });
    expect(thrownBy(() => pipeline.spec(child('a', probe(Source)))).code).toBe('NAME_TAKEN');
    expect(thrownBy(() => pipeline.spec(child('g', probe(Source)))).code).toBe('NAME_TAKEN');
    expect(thrownBy(() => pipeline.spec(child(probe(Source)), { crashGroup: 'a' })).code).toBe('NAME_TAKEN');
  });

  test('cannot have two names, two parents or two lives', async () => {
    const one = probe(Source);
    expect(refusal([child('a', one), child('b', one)]).code).toBe('COMPONENT_REUSED');
    const pipeline = await start(child('a', one));
    expect(refusal(child(one)).message).toContain('already in use, as pipeline/a');
    await pipeline.removeChildren('a');
    expect(thrownBy(() => pipeline.spec(child(one))).message).toContain('was used before');
    expect(refusal(child(new Pipeline())).fix).toContain('Extend Bin');
  });
});

describe('a spec', () => {
  test('may be issued while data flows', async () => {
    const late = new TestingSink();
    const root = parent({
      handleElementEndOfStream(name) {
        if (name === 'first') this.spec(link('source').to('late', late));
      },
    });
    root.spec(link('source', new TestingDynamicSource({ output: [1, 2] })).to('first', new TestingSink()));
    await run(root);
    expect(payloads(late)).toEqual([1, 2]);
  });

  test('cannot be issued while terminating', async () => {
    const pipeline = await start(
      parent({
        handleTerminateRequest() {
          this.spec(child(probe(Source)));
        },
      }),
    );
    void pipeline.terminate();
    expect((await crashOf(pipeline)).code).toBe('SPEC_WHILE_TERMINATING');
  });

  test('that its owner gets wrong throws, changes nothing, and can be mended', async () => {
    const [from, merge] = [source(), sink(ON_REQUEST)];
    const pipeline = await start(child('merge', merge));
    expect(() => pipeline.spec([link('a', from).to(merge), link('a').to('nobody')])).toThrow('nobody');
    expect([...pipeline.pipeline.children.keys()]).toEqual(['merge']);
    pipeline.spec(link('a', from).to(merge));
    await pipeline.runUntilIdle();
    expect([from.playback, merge.input.size]).toEqual(['playing', 1]);
  });

  test('that a callback gets wrong crashes that parent', async () => {
    const error = await crashOf(
      begin(
        parent({
          handleInit() {
            this.spec(link('nobody'));
          },
        }),
      ),
    );
    expect(error).toMatchObject({ code: 'UNKNOWN_CHILD', path: 'pipeline' });
  });

  test('makes its links in the order written', async () => {
    const merge = sink(ON_REQUEST);
    await start(['z', 'a', 'm'].map((id) => link(source()).viaIn('input', { id }).to(merge)));
    expect(merge.seen('PadAdded')).toEqual(['input:z', 'input:a', 'input:m']);
    expect([...merge.input].map(({ id }) => id)).toEqual(['z', 'a', 'm']);
  });

  test.each([
    ['is removed', (pipeline) => pipeline.removeChildren('stuck')],
    ['crashes in a crash group', (pipeline) => pipeline.child('stuck').crash(new Error('no'))],
  ])('goes on without a child that %s while it waits', async (_, lose) => {
    const merge = sink(ON_REQUEST);
    const pipeline = await start([]);
    pipeline.spec(
      child(
        'stuck',
        source(ON_REQUEST, {
          handleSetup() {
            this.deferSetup();
          },
        }),
      ),
      { crashGroup: 'g' },
    );
    pipeline.spec([
      link('stuck').viaIn('input', { id: 'lost' }).to(merge),
      link(source()).viaIn('input', { id: 'kept' }).to(merge),
    ]);
    await pipeline.runUntilIdle();
    await lose(pipeline);
    await pipeline.runUntilIdle();
    expect([merge.playback, merge.seen('PadAdded')]).toEqual(['playing', ['input:kept']]);
  });

  test.each([
    [
      'a static pad unlinked',
      () => link('a', source()).to('b', filter()),
      'PAD_NOT_LINKED',
      'pipeline/b: Its output pad "output" is not linked.',
    ],
    [
      'an unknown pad',
      () => link(source()).viaIn('inptu').to('b', sink()),
      'UNKNOWN_PAD',
      'pipeline/b: It has no pad "inptu". Did you mean "input"?',
    ],
    [
      'a pad of the wrong direction',
      () => link(source()).viaIn('output').to(filter()),
      'WRONG_DIRECTION',
      '"output" is an output, not an input',
    ],
    ['a link out of a sink', () => chain(source(), sink(), sink()), 'UNKNOWN_PAD', 'There are no output pads.'],
    [
      'a static pad linked twice',
      () => [link('a', source()).to(sink()), link('a').to(sink())],
      'PAD_LINKED_TWICE',
      'use a Tee',
    ],
    ['a child linked to itself', () => link('a', filter()).to('a'), 'SELF_LINK', 'pipeline/a.output'],
    [
      'an id on a static pad',
      () => link(source()).viaIn('input', { id: 1 }).to(sink()),
      'ID_ON_STATIC_PAD',
      'takes no id',
    ],
    [
      'a pulling output into a push input',
      () => link('a', source()).to('b', sink(PUSH)),
      'PULL_TO_PUSH',
      'pipeline/a.output is manual and waits for demand, but pipeline/b.input',
    ],
    ['a pad of a pipeline', () => linkBinInput().to(sink()), 'NOT_A_BIN', 'A pipeline has no pads.'],
    [
      'formats that can never agree',
      () =>
        chain(
          source({ accepts: formatOf('text', { language: 'en' }) }),
          sink({ accepts: formatOf('text', { language: ['fr', 'de'] }) }),
        ),
      'FORMATS_INCOMPATIBLE',
      'needs text with language "fr" or "de"',
    ],
  ])('with %s is refused', (_, spec, code, words) => {
    expect(refusal(spec())).toMatchObject({ code, message: expect.stringContaining(words) });
  });

  test('cannot link an instance that an earlier spec linked', async () => {
    const merge = sink(ON_REQUEST);
    const again = () => link(source()).viaIn('input', { id: 7 }).to(merge);
    const pipeline = await start(again());
    expect(thrownBy(() => pipeline.spec(again())).code).toBe('PAD_LINKED_TWICE');
  });
});

describe('declaring pads', () => {
  test.each([
    ['an input on a source', Source, { input: {} }],
    ['an output on a sink', Sink, { output: {} }],
    ["a source's output without flowControl", Source, { output: {} }],
    ["an endpoint's auto output", Endpoint, { output: { flowControl: 'auto' } }],
    ['a manual input without a unit', Sink, { input: { flowControl: 'manual' } }],
    ['a unit on an auto pad', Sink, { input: { demandUnit: 'bytes' } }],
    ['maxInstances on a static pad', Sink, { input: { maxInstances: 2 } }],
  ])('refuses %s', (_, Base, pads) => {
    expect(thrownBy(() => probe(Base, pads)).code).toBe('INVALID_PAD');
  });

  test('refuses a timestamp unit on an output, and a missing accepts', () => {
    expect(thrownBy(() => source({ demandUnit: 'pts' })).code).toBe('INVALID_OPTION');
    expect(thrownBy(() => sink({ accepts: undefined })).message).toContain('accepts is required');
  });

  test('a pad must be held in exactly one public field', () => {
    class Hidden extends Sink {
      #input = this.inputPad({ accepts: anyFormat() });
      handleBuffer() {
        return void this.#input;
      }
    }
    class Shadowed extends FakeSink {
      input = this.inputPad({ accepts: anyFormat() });
    }
    expect(refusal(child('h', new Hidden()))).toMatchObject({ code: 'UNNAMED_PAD', path: 'pipeline/h' });
    expect(refusal(child(new Shadowed())).code).toBe('UNNAMED_PAD');
    const doubled = sink();
    doubled.alias = doubled.input;
    expect(refusal(child(doubled)).message).toContain('input and alias');
  });
});

describe('on-request pads', () => {
  test('are listed by the time of handlePadAdded, which static pads never get', async () => {
    const found = [];
    const merge = probe(
      Sink,
      { input: ON_REQUEST, inStatic: {} },
      {
        handlePadAdded(pad) {
          found.push(this.input.get(pad.id) === pad);
        },
      },
    );
    const pipeline = await start([link(source()).to(merge), link(source()).viaIn('inStatic').to(merge)]);
    pipeline.spec(link(source()).to(merge));
    await pipeline.runUntilIdle();
    expect(found).toEqual([true, true]);
    expect(merge.calls.lastIndexOf('PadAdded input:#2')).toBeGreaterThan(merge.calls.indexOf('Playing'));
  });

  test('have at most maxInstances at once', async () => {
    const merge = sink({ ...ON_REQUEST, maxInstances: 2 });
    expect(refusal([1, 2, 3].map(() => link(source()).to(merge))).code).toBe('TOO_MANY_PADS');
    const pipeline = await start([link('a', source()).to(merge), link('b', source()).to(merge)]);
    expect(thrownBy(() => pipeline.spec(link(source()).to(merge))).code).toBe('TOO_MANY_PADS');
    void pipeline.removeChildren('a');
    pipeline.spec(link(source()).to(merge));
    await pipeline.runUntilIdle();
    expect(merge.input.size).toBe(2);
  });

  test('each have their own options, completed and checked', async () => {
    const options = (given) =>
      readOptions('input', given, { label: option.string(), gainDb: option.number().default(0) });
    const merge = sink({ ...ON_REQUEST, options });
    const via = (given) => link(source()).viaIn('input', { options: given }).to('merge', merge);
    expect(refusal(via({}))).toMatchObject({ code: 'MISSING_OPTION', path: 'pipeline/merge', pad: 'input' });
    expect(refusal(via({ label: 'a', gain: 1 })).fix).toContain('Did you mean "gainDb"?');
    await start([via({ label: 'a' }), via({ label: 'b', gainDb: -6 })]);
    expect([...merge.input].map((pad) => pad.options)).toEqual([
      { label: 'a', gainDb: 0 },
      { label: 'b', gainDb: -6 },
    ]);
  });

  test('refuse an option that a plain function does not read, or any if there is no function', () => {
    const plain = sink({ options: ({ gainDb = 0 }) => ({ gain: 10 ** (gainDb / 20) }) });
    expect(
      refusal(
        link(source())
          .viaIn('input', { options: { gainDB: 1 } })
          .to(plain),
      ).code,
    ).toBe('UNKNOWN_OPTION');
    expect(
      refusal(
        link(source())
          .viaOut('output', { options: { x: 1 } })
          .to(sink()),
      ).code,
    ).toBe('UNKNOWN_OPTION');
  });
});

describe('removeLink', () => {
  const linked = async (input = {}) => {
    const [from, to] = [source(ON_REQUEST), sink({ ...ON_REQUEST, ...input })];
    const spec = () => link(from).viaOut('output', { id: 'o' }).viaIn('input', { id: 'i' }).to(to);
    return { from, to, spec, pipeline: await start(spec()) };
  };

  test('ends the input, removes both pads, leaves both children, and frees the ids', async () => {
    const { from, to, spec, pipeline } = await linked();
    await pipeline.removeLink(to, { name: 'input', id: 'i' });
    await pipeline.runUntilIdle();
    expect(to.calls.slice(-2)).toEqual(['EndOfStream input:i unlinked', 'PadRemoved input:i']);
    expect([from.calls.at(-1), from.output.size, to.input.size]).toEqual(['PadRemoved output:o', 0, 0]);
    pipeline.spec(spec());
    await pipeline.runUntilIdle();
    expect([from.output.size, to.input.size]).toEqual([1, 1]);
  });

  test('gives no second end to an input that has ended', async () => {
    const { from, to, pipeline } = await linked();
    from.output.get('o').end();
    await pipeline.runUntilIdle();
    await pipeline.removeLink(from, from.output.get('o'));
    await pipeline.runUntilIdle();
    expect(to.seen('EndOfStream')).toEqual(['input:i ended']);
  });

  test('drops what is queued', async () => {
    const { from, to, pipeline } = await linked();
    from.output.get('o').send(buffers(3));
    await pipeline.removeLink(to, to.input.get('i'));
    await pipeline.runUntilIdle();
    expect(to.seen('Buffer')).toEqual([]);
  });

  test('with drain, delivers what was sent, and then a real end', async () => {
    const { from, to, pipeline } = await linked(MANUAL);
    const [output, input] = [from.output.get('o'), to.input.get('i')];
    output.send(buffers(3));
    const removed = pipeline.removeLink(to, input, { drain: true });
    output.send({ payload: 'too late' });
    await pipeline.runUntilIdle();
    expect(to.input.size).toBe(1);
    input.demand(9);
    await removed;
    await pipeline.runUntilIdle();
    expect(to.calls.slice(-5)).toEqual([
      'Buffer 0',
      'Buffer 1',
      'Buffer 2',
      'EndOfStream input:i ended',
      'PadRemoved input:i',
    ]);
  });

  test('and a new link with the same id in one step are heard in that order', async () => {
    const { to, pipeline } = await linked();
    void pipeline.removeLink(to, { name: 'input', id: 'i' });
    pipeline.spec(
      link(new TestingSource({ output: [5] }))
        .viaIn('input', { id: 'i' })
        .to(to),
    );
    await assertEndOfStream(pipeline, to.componentName);
    await pipeline.runUntilIdle();
    expect(to.calls.slice(-7, -4)).toEqual(['EndOfStream input:i unlinked', 'PadRemoved input:i', 'PadAdded input:i']);
    expect(to.seen('Buffer')).toEqual(['5']);
  });

  test('refuses an unknown child, a pad that is not linked, and a static end', async () => {
    const { to, pipeline } = await linked();
    pipeline.spec(link('fixed', source()).viaIn('input', { id: 's' }).to(to));
    expect(thrownBy(() => pipeline.removeLink('nobody', 'input')).code).toBe('UNKNOWN_CHILD');
    expect(thrownBy(() => pipeline.removeLink(to, 'input'))).toMatchObject({
      code: 'PAD_NOT_LINKED',
      fix: expect.stringContaining('"i", "s"'),
    });
    expect(thrownBy(() => pipeline.removeLink(to, { name: 'input', id: 's' }))).toMatchObject({
      code: 'STATIC_PAD_UNLINKED',
      message: expect.stringContaining(`from pipeline/fixed.output to ${to.componentPath}.input:s`),
    });
  });

  test('makes a pad that is used afterwards an error', async () => {
    const { from, pipeline } = await linked();
    const stale = from.output.get('o');
    await pipeline.removeLink(from, stale);
    await pipeline.runUntilIdle();
    stale.sendFormat(BYTES);
    expect(await crashOf(pipeline)).toMatchObject({ code: 'PAD_REMOVED', pad: 'output:o' });
  });
});
