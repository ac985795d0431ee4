// A node is one child of the pipeline. Links enter it at its `head` and leave it at its `tail`, which are elements.

import { Bin, Connector, child, FunctionFilter, link, linkBinInput, PushSource } from '@drumhead/core';
import { ms, range } from '../support.js';
import { Consumer, PAD, Producer, Relay } from './elements.js';
import { Observer } from './observer.js';

/** A bin around the `members` that `contents` adds. It passes each of its pads on to the first or the last of them. */
class Shell extends Bin {
  input = this.inputPad(PAD);
  output = this.outputPad(PAD);

  constructor(members, contents) {
    super();
    Object.assign(this, { members, contents });
  }

  handleInit() {
    this.spec(this.contents);
  }

  handlePadAdded(pad) {
    const { id } = pad;
    this.spec(
      pad.direction === 'input'
        ? linkBinInput(pad).viaIn('input', { id }).to(this.members[0])
        : link(this.members.at(-1)).viaOut('output', { id }).toBinOutput(pad),
    );
  }
}

export const queueOptionsOf = ({ size, capacity, onOverflow }) => ({
  targetQueueSize: size,
  autoDemandSize: size,
  toiletCapacity: capacity,
  onOverflow,
});

function single(observer) {
  return { outer: observer.element, observers: [observer] };
}

/** A ready-made element has static pads, so it sits in a bin with relays that take the links from outside. */
function amongRelays(ledger, observers) {
  const members = observers.map(({ element }) => element);
  const links = observers.slice(1).map((to, at) => {
    const from = observers[at];
    const account = ledger.open({ from, to, size: 4, capacity: 1e6, onOverflow: 'fail' });
    const idAt = (observer, direction) => {
      if (observer.element instanceof Relay) return { id: account.id };
      observer.watchStaticPad(observer.element[direction], account);
      return {};
    };
    return link(from.element)
      .viaOut('output', idAt(from, 'output'))
      .viaIn('input', { ...idAt(to, 'input'), ...queueOptionsOf(account) })
      .to(to.element);
  });
  return { outer: new Shell(members, [...members.map((member) => child(member)), ...links]), observers };
}

const plainRelay = (ledger) => new Relay(ledger, { pace: 'sync', isManual: false }).observer;

const BUILDERS = {
  source: (ledger, shape) => single(new Producer(ledger, shape).observer),
  filter: (ledger, shape) => single(new Relay(ledger, shape).observer),
  sink: (ledger, shape) => single(new Consumer(ledger, shape).observer),
  connector: (ledger) => single(new Observer(ledger, new Connector(), { role: 'filter', forwards: true })),

  pushSource(ledger) {
    return amongRelays(ledger, [new Observer(ledger, new PushSource(), { role: 'source' }), plainRelay(ledger)]);
  },

  functionFilter(ledger, { pace, concurrency }) {
    let running = 0;
    async function slowly(buffer) {
      observer.check(++running <= concurrency, 'ran more calls than its concurrency');
      await (buffer.payload % 4 === 0 ? filter.sleep(ms(1 + (buffer.payload % 3))) : undefined);
      running--;
      return buffer;
    }
    const filter = new FunctionFilter(pace === 'sync' ? (buffer) => buffer : slowly, { concurrency });
    const observer = new Observer(ledger, filter, { role: 'filter', forwards: true });
    return amongRelays(ledger, [plainRelay(ledger), observer, plainRelay(ledger)]);
  },
};

export function randomNode(ledger, random, kind, isSynchronous) {
  const pace = isSynchronous ? 'sync' : random.pick(['sync', 'async', 'background']);
  const shape = {
    pace,
    isManual: random.weighted(kind === 'source' ? { yes: 3, no: 1 } : { yes: 1, no: 2 }) === 'yes',
    companion: isSynchronous
      ? 'none'
      : random.weighted({ none: 20, setup: 3, declared: 3, undeclared: pace === 'background' ? 0 : 1 }),
    concurrency: 1 + random.below(4),
    ticks: random.oneIn(2),
    count: random.pick([0, 1, 20, 60, 150, 150, 400]),
    ends: random.oneIn(3),
  };
  const { outer, observers } = BUILDERS[kind](ledger, shape);
  return {
    kind,
    shape,
    observers,
    head: observers[0],
    tail: observers.at(-1),
    outer: range(random.pick([0, 0, 1, 2])).reduce((inner) => new Shell([inner], child(inner)), outer),
    group: `group ${random.below(12)}`,
  };
}
