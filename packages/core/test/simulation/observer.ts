// Watches one element from the outside, by wrapping its callbacks and its pads' actions. So the ready-made elements are
// held to the same rules as those of the simulation.

const DATA_CALLBACKS = ['StreamFormat', 'StartOfStream', 'Buffer', 'Event', 'Flush', 'Demand'];
const OTHER_CALLBACKS = ['Init', 'Setup', 'Playing', 'PadAdded', 'PadRemoved', 'EndOfStream', 'Tick'];

export class Observer {
  /** The serials that a filter or a sink has taken and not yet answered. */
  held = [];
  /** The accounts of its static pads, by direction. */
  fixed = {};
  /** Whether a filter has decided to end its outputs. */
  isFinished = false;
  /** Whether it was removed without a drain, or went down in a crash. */
  isAborted = false;
  cleanups = 0;
  #mostHeld = 0;
  #inputs = 0;
  #isBusy = false;

  /** An element that `forwards` sends on the very items that it takes. Any other calls `answer` itself. */
  constructor(ledger, element, { role, isManual = false, forwards = false }) {
    Object.assign(this, { ledger, element, role, isManual, forwards, id: ledger.observers.length });
    ledger.observers.push(this);
    element.resourceGuard.register(() => {
      this.cleanups++;
      this.check(!this.#isBusy, 'was cleaned up during a callback');
    });
    // To wrap a source's handleStopRequest would change how it is stopped.
    for (const name of [...DATA_CALLBACKS, ...OTHER_CALLBACKS, ...(role === 'filter' ? ['StopRequest'] : [])]) {
      this.#wrapCallback(name);
    }
  }

  /** How far it may overfill an output: by what it holds, and if it is manual by one demand on each input. */
  get allowance() {
    return this.#mostHeld + (this.isManual ? this.#inputs : 0);
  }

  check(holds, fault) {
    if (!holds) this.ledger.faults.push(`${this.element.componentPath} ${fault}.`);
  }

  accountOf(pad) {
    return this.ledger.accounts[pad.id] ?? this.fixed[pad.direction];
  }

  answer(serial) {
    this.check(this.held.shift() === serial, `answered ${serial} out of turn`);
  }

  watchStaticPad(pad, account) {
    this.fixed[pad.direction] = account;
    this.#watchPad(pad);
  }

  #watchPad(pad) {
    const account = this.accountOf(pad);
    account[`${pad.direction}Pad`] = pad;
    if (pad.direction === 'input') {
      this.#inputs++;
      return;
    }
    account.isLate = this.isFinished;
    const note = (serial, isBuffer) => {
      if (this.forwards && (isBuffer || this.held[0] === serial || !this.isFinished)) this.answer(serial);
      account.send(serial, isBuffer);
    };
    before(pad, 'send', ({ payload }) => note(payload, true));
    before(pad, 'sendEvent', ({ serial }) => note(serial, false));
    before(pad, 'sendItem', ({ buffer, event }) => (buffer || event) && note(buffer?.payload ?? event.serial, !event));
    before(pad, 'flush', () => account.flush());
  }

  #wrapCallback(name) {
    const { element, ledger } = this;
    const callback = element[`handle${name}`];
    element[`handle${name}`] = (...args) => {
      // A Connector calls this one itself.
      if (name === 'EndOfStream' && args.length === 0) return callback.call(element);
      const isData = DATA_CALLBACKS.includes(name);
      ledger.trace.push(`${this.id} ${name} ${args[0]?.id ?? ''} ${args[1]?.payload ?? ''}`);
      this.check(!this.#isBusy, `got handle${name} during another callback`);
      this.check(this.cleanups === 0, `got handle${name} after its cleanup`);
      this.check(!isData || !(ledger.isAborted || this.isAborted), `got handle${name} after an abort`);
      this.#note(name, ...args);
      this.#isBusy = true;
      let result: unknown;
      try {
        if (isData) ledger.onData();
        result = callback?.apply(element, args);
        return result;
      } finally {
        const finish = () => {
          this.#isBusy = false;
        };
        if (result instanceof Promise) result.then(finish, finish);
        else finish();
      }
    };
  }

  #note(name, pad, item) {
    const account = pad?.direction && this.accountOf(pad);
    if (name === 'PadAdded') this.#watchPad(pad);
    if (name === 'PadRemoved') account[`${pad.direction}IsRemoved`] = true;
    if (name === 'Buffer') this.#take(account, item.payload, true);
    if (name === 'Event' && pad.direction === 'input') this.#take(account, item.serial, false);
    if (name === 'EndOfStream') account.end(item.reason);
    if (name === 'EndOfStream' || name === 'StopRequest') {
      this.isFinished ||= this.role === 'filter' && this.element.inputsEnded;
    }
    if (name === 'Flush') {
      account.flushesDue--;
      this.held = [];
      // The default of a filter flushes its outputs without their handles.
      this.fixed.output?.flush();
    }
  }

  #take(account, serial, isBuffer) {
    account.receive(serial, isBuffer);
    if (!this.isFinished) this.#mostHeld = Math.max(this.#mostHeld, this.held.push(serial));
  }
}

function before(object, name, listener) {
  const method = object[name];
  object[name] = (argument) => {
    listener(argument);
    return method.call(object, argument);
  };
}
