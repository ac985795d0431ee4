// Builds random graphs, changes them at random while data flows, and then checks what must hold of any graph.
//
// Every link carries its own count from zero, stamped by the sender as it sends. So a receiver can tell by itself
// whether anything on that link was lost, repeated or reordered, and the end of the stream tells it the total.

import { anyFormat, Bin, child, Filter, link, linkBinInput, Pipeline, Sink, Source } from '@drumhead/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BYTES, begin, ms, range } from './support.js';

const accepts = anyFormat();
const availability = 'onRequest';

class Ledger {
  faults = [];
  cleanups = new Map();
  /** For each link by id: how many buffers were sent, how many arrived, and how it ended. */
  links = new Map();

  check(holds, fault) {
    if (!holds) this.faults.push(fault);
  }

  of({ id }) {
    if (!this.links.has(id)) this.links.set(id, { sent: 0, received: 0 });
    return this.links.get(id);
  }
}

/** Adds to an element class the accounting, and callbacks that may be async. */
const audited = (Base) =>
  class extends Base {
    busy = false;
    calls = 0;

    constructor(ledger, shape) {
      super();
      Object.assign(this, { ledger, shape });
      const flow = shape.manual ? { flowControl: 'manual', demandUnit: 'buffers' } : {};
      if (Base !== Source) this.input = this.inputPad({ accepts, availability, ...flow });
      if (Base === Source)
        this.output = this.outputPad({ accepts, availability, flowControl: shape.manual ? 'manual' : 'push' });
      if (Base === Filter) this.output = this.outputPad({ accepts, availability, ...flow });
    }

    handleInit() {
      const { cleanups } = this.ledger;
      cleanups.set(this, 0);
      this.resourceGuard.register(() => cleanups.set(this, cleanups.get(this) + 1));
    }

    /** Does the work of a callback, after a delay if this element is a slow one. */
    step(work) {
      this.ledger.check(!this.busy, 'callbacks overlapped');
      if (!this.shape.slow || this.calls++ % 5 !== 0) return void work();
      this.busy = true;
      return this.sleep(ms(1))
        .finally(() => {
          this.busy = false;
        })
        .then(() => void work());
    }

    handleSetup() {
      return this.step(() => {});
    }

    handlePlaying() {
      for (const pad of [...(this.input ?? []), ...(this.output ?? [])]) this.open(pad);
    }

    handlePadAdded(pad) {
      if (this.playback === 'playing') this.open(pad);
    }

    open(pad) {
      if (pad.direction === 'input') return this.demand();
      pad.sendFormat(BYTES);
      if (this.finished) pad.end();
    }

    emit(pad) {
      if (!pad.ended) pad.send({ payload: this.ledger.of(pad).sent++ });
    }

    finish() {
      this.finished = true;
      this.broadcast({ kind: 'end' });
    }

    demand(removed) {
      if (!this.shape.manual || [...(this.output ?? [])].some((pad) => pad !== removed && !pad.ended && pad.room === 0))
        return;
      for (const pad of this.input) if (!pad.ended) pad.demand(1);
    }

    handleStreamFormat() {}

    handleBuffer(pad, { payload }) {
      const account = this.ledger.of(pad);
      this.ledger.check(payload === account.received++ && !account.reason, `link ${pad.id} lost its order`);
      return this.step(() => {
        for (const output of this.output ?? []) {
          this.emit(output);
          if (this.shape.manual) output.redemand();
        }
        this.demand();
      });
    }

    handleEndOfStream(pad, { reason }) {
      const account = this.ledger.of(pad);
      this.ledger.check(!account.reason, `link ${pad.id} ended twice`);
      account.reason = reason;
      if (this.output && this.inputsEnded && this.finishing) this.finish();
    }

    handlePadRemoved(pad) {
      if (this.input && this.playback === 'playing') this.demand(pad);
    }

    handleDemand() {
      this.demand();
    }

    handleStopRequest() {
      this.finishing = true;
      if (this.output && (!this.input || this.inputsEnded)) this.finish();
    }
  };

class Producer extends audited(Source) {
  handlePlaying() {
    super.handlePlaying();
    this.startTimer('produce', ms(1));
  }

  handleTick() {
    if (this.playback !== 'playing') return;
    for (const pad of this.output) {
      for (let burst = this.shape.manual ? 6 : 1; burst > 0 && (pad.room > 0 || !this.shape.manual); burst--)
        this.emit(pad);
    }
  }

  handleDemand() {}
}

const KINDS = { source: Producer, filter: audited(Filter), sink: audited(Sink) };

class Shell extends Bin {
  input = this.inputPad({ accepts, availability });
  output = this.outputPad({ accepts, availability });

  constructor(inner) {
    super();
    this.inner = inner;
  }

  handleInit() {
    this.spec(child('inner', this.inner));
  }

  handlePadAdded(pad) {
    const { id } = pad;
    this.spec(
      pad.direction === 'input'
        ? linkBinInput(pad).viaIn('input', { id }).to('inner')
        : link('inner').viaOut('output', { id }).toBinOutput(pad),
    );
  }
}

const index = fc.nat(40);
const shape = fc.record({
  kind: fc.constantFrom('source', 'filter', 'filter', 'sink'),
  manual: fc.boolean(),
  slow: fc.boolean(),
  depth: fc.nat(2),
  group: fc.nat(5),
});
const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ type: fc.constant('add'), shape }) },
  {
    weight: 8,
    arbitrary: fc.record({ type: fc.constant('link'), a: index, b: index, size: fc.integer({ min: 1, max: 8 }) }),
  },
  {
    weight: 2,
    arbitrary: fc.record({ type: fc.constantFrom('unlink', 'remove', 'crash'), a: index, drain: fc.boolean() }),
  },
  { weight: 5, arbitrary: fc.record({ type: fc.constant('wait'), ms: fc.nat(4) }) },
);

const RANK = { source: 0, filter: 1, sink: 2 };

/** Carries out the steps. Links go from earlier nodes to later ones, so there is no cycle. */
class Scenario {
  ledger = new Ledger();
  root = new Pipeline();
  pipeline = begin(this.root);
  nodes = [];
  links = [];
  /** The ids of the links that were cut, or whose sender was ended behind its back. */
  disturbed = new Set();

  get living() {
    return this.nodes.filter(
      ({ removed, outer }) => !removed && !outer.signal.aborted && this.root.children.has(outer.componentName),
    );
  }

  add({ shape }) {
    const element = new KINDS[shape.kind](this.ledger, shape);
    const outer = range(shape.depth).reduce((inner) => new Shell(inner), element);
    this.root.spec(child(outer), { crashGroup: `group ${shape.group}` });
    this.nodes.push({ element, outer, rank: RANK[shape.kind] });
  }

  link({ a, b, size }) {
    const ordered = this.living.toSorted((x, y) => x.rank - y.rank);
    const [from, to] = [a, b]
      .map((each) => each % ordered.length)
      .sort((x, y) => x - y)
      .map((at) => ordered[at]);
    if (from === to || from.rank === RANK.sink || to.rank === RANK.source) return;
    const id = this.links.push({ from, to, size });
    const props = { id, targetQueueSize: size, autoDemandSize: size, toiletCapacity: 1e6 };
    this.root.spec(link(from.outer).viaOut('output', { id }).viaIn('input', props).to(to.outer));
  }

  unlink({ a, drain }) {
    const id = (a % this.links.length) + 1;
    const { from, to } = this.links[id - 1] ?? {};
    if (!this.living.includes(from) || !this.living.includes(to) || this.disturbed.has(id)) return;
    this.disturbed.add(id);
    void this.root.removeLink(to.outer, { name: 'input', id }, { drain });
  }

  remove({ a, drain }) {
    const node = this.living[a % this.living.length];
    if (!node) return;
    node.removed = true;
    void this.root.removeChildren(node.outer, { drain });
  }

  async crash({ a }) {
    const node = this.living[a % this.living.length];
    if (node?.element.componentPath) node.element.crash(new Error('on purpose'));
    await this.pipeline.runUntilIdle();
  }

  async wait(step) {
    await this.pipeline.advance(ms(step.ms));
    for (const { to, mode, queuedBuffers } of this.root.stats().links) {
      const id = Number(to.split(':').at(-1));
      const { from, size } = this.links[id - 1];
      // A manual filter may have a buffer on its way from each input when its output fills.
      const allowance = from.element.shape.manual && from.rank === RANK.filter ? this.links.length : 0;
      // An auto filter that pulls now may have pushed earlier, unless no source pushes.
      if (mode === 'pull' && (from.element.shape.manual || this.allPull)) {
        this.ledger.check(
          queuedBuffers <= 1.5 * size + allowance,
          `link ${id} holds ${queuedBuffers}, with a size of ${size}`,
        );
      }
    }
  }
}

async function play(shapes, steps, ending) {
  const scenario = new Scenario();
  const { pipeline, ledger, links, disturbed } = scenario;
  scenario.allPull = [...shapes, ...steps.flatMap(({ shape }) => shape ?? [])].every(
    ({ kind, manual }) => kind !== 'source' || manual,
  );
  let settled = 0;
  void pipeline.done.finally(() => settled++);
  for (const shape of shapes) scenario.add({ shape });
  for (const step of steps) await scenario[step.type](step);
  await pipeline.advance(ms(5));
  const survivors = new Set(scenario.living);
  void pipeline[ending]();
  await pipeline.runUntilDone(ms(5000));
  await pipeline.done;

  expect(ledger.faults).toEqual([]);
  expect([...ledger.cleanups.values()].filter((count) => count !== 1)).toEqual([]);
  expect(settled).toBe(1);
  for (const [id, { sent, received, reason }] of ledger.links) {
    const { from, to } = links[id - 1];
    const survived = survivors.has(from) && survivors.has(to) && !disturbed.has(id);
    // A branch that leads to no sink need not have drained by the time the pipeline is done.
    if (survived && ending === 'stop' && to.rank === RANK.sink) expect(reason).toBe('ended');
    if (survived && reason === 'ended') expect(received).toBe(sent);
  }
  return [...ledger.links.values()].reduce((sum, { received }) => sum + received, 0);
}

test('random graphs under random changes keep order, lose nothing, stay bounded, finish, and clean up once', async () => {
  let moved = 0;
  const scenarios = [
    fc.array(shape, { minLength: 4, maxLength: 9 }),
    fc.array(step, { minLength: 10, maxLength: 70, size: 'max' }),
    fc.constantFrom('stop', 'stop', 'terminate'),
  ];
  const property = fc.asyncProperty(...scenarios, async (...scenario) => {
    moved += await play(...scenario);
  });
  await fc.assert(property, {
    endOnFailure: true,
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 400),
  });
  expect(moved).toBeGreaterThan(10_000);
});
