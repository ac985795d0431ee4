// Children for the tests of worker threads. A worker imports this as it is, so it is JavaScript and uses the build.
import { threadId } from 'node:worker_threads';
import {
  anyFormat,
  Bin,
  DrumheadError,
  Filter,
  formatOf,
  link,
  linkBinInput,
  option,
  readOptions,
  Sink,
  Source,
  Time,
} from '@drumhead/core';

export { Connector, Funnel, Tee } from '@drumhead/core';

export class OwnError extends DrumheadError {}

const label = ({ name, id }) => (id === undefined ? name : `${name}:${id}`);

/** What a test can ask of a child, by the notification `[name, ...arguments]`. */
const DEEDS = {
  thread: (child) => child.notifyParent(threadId),
  path: (child) => child.notifyParent(child.componentPath),
  mode: (child) => child.notifyParent(child.input.mode),
  demand: (child, amount) => child.input.demand(amount),
  send: (child, ...payloads) => child.output.send(payloads.map((payload) => ({ payload }))),
  warn: (child) => child.warn('CAREFUL', 'Mind the gap.'),
  throw() {
    throw Object.assign(new RangeError('boom'), { code: 'E_BOOM' });
  },
  throwOwn() {
    throw Object.assign(new OwnError('OWN', { problem: 'It broke.', fix: 'Mend it.', pad: 'input' }), { extra: 7 });
  },
  throwGlobal(_child, name, ...rest) {
    throw new globalThis[name](...rest);
  },
  throwLater: () =>
    void setImmediate(() => {
      throw new Error('stray');
    }),
  markAtExit: (_child, flags) => void process.on('exit', () => Atomics.store(flags, 0, 1)),
  exit: () => process.exit(3),
  notifyFunction: (child) => child.notifyParent({ reply: [() => {}] }),
  sendFunction(child) {
    child.output.send({ payload: 0, metadata: { done() {} } });
    child.output.end();
  },
  /** Blocks the thread until the test sets the flag. */
  block: (_child, flag) => void Atomics.wait(flag, 0, 0),
};

const obey = (child, [deed, ...rest]) => void DEEDS[deed](child, ...rest);

/** Passes everything on. `flags` is shared memory, where it marks its cleanup and its request to terminate. */
export class Relay extends Filter {
  input = this.inputPad({ accepts: anyFormat() });
  output = this.outputPad({ accepts: anyFormat() });

  constructor({ flags } = {}) {
    super();
    this.flags = flags;
  }

  handleSetup() {
    if (this.flags) this.resourceGuard.register(() => Atomics.store(this.flags, 0, 1));
  }

  handleBuffer(_pad, buffer) {
    this.output.send(buffer);
  }

  handleParentNotification(notification) {
    obey(this, notification);
  }

  handleTerminateRequest() {
    if (this.flags) Atomics.store(this.flags, 1, 1);
    this.notifyParent('leaving');
    this.exit();
  }
}

/** Takes every buffer, and answers none. */
export class Mute extends Filter {
  input = this.inputPad({ accepts: anyFormat() });
  output = this.outputPad({ accepts: anyFormat() });

  handleBuffer() {}
}

/** Counts from 0, and notifies after its end. */
export class Counter extends Source {
  output = this.outputPad({ accepts: formatOf('count'), flowControl: 'manual' });
  #next = 0;

  constructor(options) {
    super();
    this.options = readOptions('Counter', options, {
      count: option.number({ min: 0, max: Infinity }).default(Infinity),
      chatty: option.boolean().default(false),
      stuck: option.oneOf(['setup', 'demand']).optional(),
    });
  }

  handleSetup() {
    if (this.options.stuck === 'setup') return new Promise((resolve) => this.signal.addEventListener('abort', resolve));
  }

  handlePlaying() {
    this.output.sendFormat({ type: 'count' });
  }

  handleDemand(pad, size) {
    const { count, chatty, stuck } = this.options;
    if (stuck) return;
    for (let left = size; left > 0 && this.#next < count; left--) {
      if (chatty) this.notifyParent(this.#next);
      pad.send({ payload: this.#next++ });
    }
    if (this.#next < count) return;
    pad.end();
    this.notifyParent('counted');
  }

  handleParentNotification() {
    this.notifyParent(this.#next);
  }
}

export class Pusher extends Source {
  output = this.outputPad({ accepts: anyFormat(), flowControl: 'push' });

  handlePlaying() {
    this.output.sendFormat({ type: 'count' });
  }

  handleParentNotification(notification) {
    obey(this, notification);
  }
}

/** Takes what the test tells it to demand, and notifies each payload. */
export class Sipper extends Sink {
  input = this.inputPad({ accepts: anyFormat(), flowControl: 'manual', demandUnit: 'bytes' });

  handleBuffer(_pad, { payload }) {
    this.notifyParent([...payload]);
  }

  handleParentNotification(notification) {
    obey(this, notification);
  }
}

/** Notifies how much it got, some time after the end. */
export class Tally extends Sink {
  input = this.inputPad({ accepts: anyFormat() });
  #buffers = 0;

  constructor({ fails = false } = {}) {
    super();
    this.fails = fails;
  }

  handleBuffer() {
    this.#buffers++;
  }

  async handleEndOfStream(_pad, { reason }) {
    if (reason === 'ended') await this.sleep(Time.milliseconds(20));
    if (this.fails) throw new Error('too late');
    this.notifyParent(`${this.#buffers} ${reason}`);
  }
}

/** Is slow to go, in the way that it is told. Its cleanup ends by setting `flags[0]`, once the test has set `flags[1]`. */
export class Laggard extends Sink {
  input = this.inputPad({ accepts: anyFormat() });

  constructor({ way, flags }) {
    super();
    this.way = way;
    this.flags = flags;
  }

  handleSetup() {
    if (this.way !== 'cleanup') return;
    const cleanUp = async () => {
      Atomics.store(this.flags, 0, -1);
      await Atomics.waitAsync(this.flags, 1, 0).value;
      Atomics.store(this.flags, 0, 1);
    };
    this.resourceGuard.register(cleanUp, { timeout: Time.minutes(1) });
  }

  handleBuffer() {}

  handleTerminateRequest() {
    if (this.way === 'callback') return new Promise(() => {});
    if (this.way === 'block') Atomics.wait(this.flags, 1, 0);
    if (this.way !== 'stay') this.exit();
  }
}

/** Has a latency and a clock, as a sound card does. It notifies each ratio of its parent's clock. */
export class Card extends Sink {
  input = this.inputPad({ accepts: anyFormat() });
  time = 0n;
  clock = this.declareClock();

  now() {
    return this.time;
  }

  handleInit() {
    this.setLatency(Time.milliseconds(500));
  }

  handlePlaying() {
    this.parentClock.subscribe((ratio) => this.notifyParent(ratio));
  }

  handleBuffer() {}

  handleParentNotification(ratio) {
    this.clock.update(Time.seconds(ratio));
    this.time += Time.seconds(1);
    this.clock.update(0n);
  }
}

/** Notifies how its options, and those of each input, have arrived. */
export class Clerk extends Sink {
  input = this.inputPad({ accepts: anyFormat(), availability: 'onRequest', options: (given) => ({ ...given }) });

  constructor(options) {
    super();
    this.options = options;
  }

  handlePadAdded(pad) {
    for (const { files, key } of [this.options, pad.options]) this.notifyParent([files[0].href, key.toString('hex')]);
  }
}

/** Notifies what happens on its on-request inputs. */
export class Desk extends Sink {
  input = this.inputPad({
    accepts: anyFormat(),
    availability: 'onRequest',
    maxInstances: 3,
    options: (given) => readOptions('A desk', given, { level: option.number().default(1) }),
  });

  handlePlaying() {
    this.notifyParent('playing');
  }

  handlePadAdded(pad) {
    this.notifyParent(`added ${label(pad)} ${pad.options.level}`);
  }

  handlePadRemoved(pad) {
    this.notifyParent(`removed ${label(pad)}`);
  }

  handleBuffer(pad, { payload }) {
    this.notifyParent(`buffer ${label(pad)} ${payload}`);
  }

  handleEndOfStream(pad, { reason }) {
    this.notifyParent(`end ${label(pad)} ${reason}`);
  }
}

class Forwarding extends Bin {
  handleChildNotification(notification) {
    this.notifyParent(notification);
  }
}

export class Wrapper extends Bin {
  input = this.inputPad({ accepts: anyFormat() });
  output = this.outputPad({ accepts: anyFormat() });

  handleInit() {
    this.spec(linkBinInput().to(new Relay()).to(new Relay()).toBinOutput());
  }
}

/** A bin that ends in a sink, some way from its input. */
export class Archive extends Forwarding {
  input = this.inputPad({ accepts: anyFormat() });

  handleInit() {
    this.spec(linkBinInput().to('relay', new Relay()).to('tally', new Tally()));
  }

  handleParentNotification(notification) {
    this.notifyChild('relay', notification);
  }
}

/** A bin with no pads, which does all its work by itself. */
export class Island extends Forwarding {
  handleInit() {
    this.spec(link(new Counter({ count: 5000 })).to(new Tally()));
  }
}

/** Gives each output a counter of its own, and drops the one whose id it is notified of. */
export class Counters extends Forwarding {
  output = this.outputPad({ accepts: anyFormat(), availability: 'onRequest' });

  handlePadAdded(pad) {
    this.notifyParent(`${pad.id} of ${this.output.size}`);
    this.spec(link(pad.id, new Counter()).toBinOutput(pad));
  }

  handleParentNotification(id) {
    void this.removeChildren(id);
  }
}

/** Ends in a sink that takes only what the test tells it to, and drains that when told. */
export class Tap extends Forwarding {
  input = this.inputPad({ accepts: anyFormat(), availability: 'onRequest' });

  handlePadAdded(pad) {
    this.spec(linkBinInput(pad).to('sipper', new Sipper()));
  }

  handleParentNotification() {
    void this.removeChildren('sipper', { drain: true });
    this.notifyChild('sipper', ['demand', Infinity]);
  }
}

export class Picky extends Bin {
  input = this.inputPad({ accepts: anyFormat() });

  handleInit() {
    class Reader extends Sink {
      input = this.inputPad({ accepts: formatOf('text') });
    }
    this.spec(linkBinInput().to('reader', new Reader()));
  }
}

export default class Printer extends Sink {
  input = this.inputPad({ accepts: anyFormat() });

  handleBuffer(_pad, { payload }) {
    console.log(payload);
  }
}
