import { Connector, child, Funnel, link, Source, Tee, Time } from '@drumhead/core';
import { TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { chain, filter, ms, ON_REQUEST, payloads, probe, range, sink, source, start, thrownBy } from './support.js';

const SHORT = { autoDemandSize: 20 };
const numbers = (count) => new TestingSource({ output: range(count) });
const got = (out) => out.seen('Buffer').map(Number);
const slowSink = () =>
  sink(SHORT, {
    handleBuffer() {
      return this.sleep(ms(1));
    },
  });
const neverReady = {
  handleSetup() {
    return this.sleep(Time.days(1));
  },
};

describe('a drain behind a Connector', () => {
  test.each([
    ['a child', (pipeline, out) => pipeline.removeChildren(['first', out], { drain: true })],
    ['a link', (pipeline) => pipeline.removeLink('c', { name: 'output', id: 1 }, { drain: true })],
  ])('of %s leaves the rest of the stream for the next output', async (_, remove) => {
    const [first, second] = [slowSink(), new TestingSink()];
    const pipeline = await start(
      link(numbers(20_000)).to('c', new Connector()).viaOut('output', { id: 1 }).to('first', new Funnel()).to(first),
    );
    await pipeline.advance(ms(5));
    const removed = remove(pipeline, first);
    await pipeline.advance(Time.seconds(1));
    await removed;
    pipeline.spec(link('c').to(second));
    await pipeline.runUntilIdle();
    expect([[...got(first), ...payloads(second)], second.input.ended]).toEqual([range(20_000), true]);
  });

  test.each([0, 30, 230, 270])('with keepOpen swaps a filter without loss, %i buffers into 300', async (at) => {
    const out = slowSink();
    const pipeline = await start(
      link(numbers(300))
        .to('before', new Connector())
        .to('effect', filter({ input: SHORT }))
        .viaIn('input', SHORT)
        .to('after', new Connector())
        .to(out),
    );
    await pipeline.advance(ms(at));
    const swapped = pipeline
      .removeChildren('effect', { drain: true, keepOpen: true })
      .then(() => pipeline.spec(link('before').to('effect', filter()).to('after')));
    await pipeline.advance(Time.seconds(1));
    await swapped;
    await pipeline.advance(Time.seconds(1));
    expect([got(out), out.seen('EndOfStream')]).toEqual([range(300), ['input ended']]);
  });
});

describe('a drain', () => {
  test('lets the members that play finish, though another is still in its setup', async () => {
    const [out, late] = [slowSink(), sink({}, neverReady)];
    const pipeline = await start(link(numbers(15)).to('tee', new Tee()).to(out), { specOptions: { group: 'call' } });
    pipeline.spec(link('tee').to(late), { group: 'call' });
    const removed = pipeline.removeChildren('call', { drain: true });
    await pipeline.advance(ms(20));
    await removed;
    expect([got(out), out.seen('EndOfStream'), late.seen('Playing')]).toEqual([range(15), ['input ended'], []]);
  });

  test('does not wait for an input that is still on its way', async () => {
    const out = sink();
    const pipeline = await start(chain(source(ON_REQUEST)).to('merge', new Funnel()).to(out));
    pipeline.spec(link(source(ON_REQUEST, neverReady)).to('merge'));
    await pipeline.removeChildren(['merge', out], { drain: true });
    expect(out.seen('EndOfStream')).toEqual(['input ended']);
  });
});

test('reusing the name of a child that is being removed says to await the removal', async () => {
  const pipeline = await start(child('a', probe(Source)));
  const reuse = () => pipeline.spec(child('a', probe(Source)));
  expect(thrownBy(reuse).fix).not.toContain('removeChildren');
  void pipeline.removeChildren('a');
  expect(thrownBy(reuse)).toMatchObject({ code: 'NAME_TAKEN', fix: expect.stringContaining('Await removeChildren') });
});
