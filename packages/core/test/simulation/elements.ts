// The elements of the simulation. A `shape` says how each behaves: whether its pads are manual, and whether it works at
// once, in async callbacks or in the background.

import { anyFormat, Filter, Sink, Source, Time } from '@drumhead/core';
import { BYTES, MANUAL, ms } from '../support.js';
import { Observer } from './observer.js';

export const PAD = { accepts: anyFormat(), availability: 'onRequest' };
export const ON_PURPOSE = 'It fails on purpose.';
const MOST_TICKS = 200;

const simulated = (Base, role) =>
  class extends Base {
    calls = 0;
    /** Makes its next piece of work throw or reject. */
    isDoomed = false;

    constructor(ledger, shape) {
      super();
      Object.assign(this, { ledger, shape });
      this.observer = new Observer(ledger, this, { role, isManual: shape.isManual });
    }

    /** Does the work of a callback, now and then after a delay if its callbacks are async. */
    perform(work) {
      const attempt = () => {
        if (this.isDoomed) throw new Error(ON_PURPOSE);
        work();
      };
      if (this.shape.pace !== 'async' || this.calls++ % 3 !== 0) return attempt();
      return (this.calls % 4 === 1 ? this.sleep(ms(1)) : Promise.resolve()).then(attempt);
    }

    runEndlessly(options) {
      this.runInBackground('Waiting', () => this.sleep(Time.hours(1)), options);
    }

    handleSetup() {
      if (this.shape.companion === 'setup') this.runEndlessly();
      return this.perform(() => {});
    }

    handlePlaying() {
      for (const pad of [...(this.input ?? []), ...(this.output ?? [])]) this.open(pad);
    }

    handlePadAdded(pad) {
      if (this.playback === 'playing') this.open(pad);
    }
  };

/** Sends a fixed number of buffers on each output, with some events between them: on demand, or at its ticks. */
export class Producer extends simulated(Source, 'source') {
  output = this.outputPad({ ...PAD, flowControl: this.shape.isManual ? 'manual' : 'push' });
  #sent = new Map();
  #ticks = 0;

  open(pad) {
    pad.sendFormat(BYTES);
    this.#sent.set(pad, 0);
    if (this.shape.ticks || !this.shape.isManual) this.startTimer(pad.id, ms(1));
  }

  handleTick(id) {
    return this.perform(() => {
      const pad = this.output.get(id);
      const hasMore = pad && this.playback === 'playing' && this.#produce(pad, 3);
      // A stream that is held up for long would otherwise make the run slow.
      if (!hasMore || ++this.#ticks > MOST_TICKS) this.stopTimer(id);
    });
  }

  handleDemand(pad, size) {
    if (this.shape.ticks) return;
    return this.perform(() => {
      if (this.#produce(pad, Math.min(size, 5))) pad.redemand();
    });
  }

  /** Returns whether it has more to send. */
  #produce(pad, most) {
    const { count, ends, isManual } = this.shape;
    let sent = this.#sent.get(pad);
    for (const last = Math.min(sent + most, count); sent < last && (pad.room > 0 || !isManual); sent++) {
      pad.send({ payload: this.ledger.serial++ });
      if (sent % 7 === 3) pad.sendEvent({ type: 'mark', serial: this.ledger.serial++ });
    }
    this.#sent.set(pad, sent);
    if (sent === count && ends && !pad.ended) pad.end();
    return sent < count;
  }
}

/** Answers what it takes in order, on every output that it has. */
const consumer = (Base, role) =>
  class extends simulated(Base, role) {
    input = this.inputPad({ ...PAD, ...(this.shape.isManual && MANUAL) });
    output = role === 'filter' ? this.outputPad({ ...PAD, ...(this.shape.isManual && MANUAL) }) : undefined;
    #answers = [];
    #buffers = 0;

    get #openOutputs() {
      return [...(this.output ?? [])].filter((pad) => !pad.ended);
    }

    open(pad) {
      if (pad.direction === 'input') return this.#demand();
      pad.sendFormat(BYTES);
      if (this.observer.isFinished) pad.end();
    }

    #demand(removed) {
      if (!this.shape.isManual || this.playback !== 'playing' || this.#answers.length > 8) return;
      if (this.#openOutputs.some((pad) => pad !== removed && pad.room === 0)) return;
      for (const pad of this.input) if (!pad.ended) pad.demand(1);
    }

    handleStreamFormat() {}

    handleBuffer(_pad, { payload }) {
      const { pace, companion } = this.shape;
      if (this.#buffers++ === 0) {
        if (companion === 'declared') this.runEndlessly({ kind: 'companion' });
        if (companion === 'undeclared') this.runEndlessly();
      }
      const answer = { serial: payload, isBuffer: true, isReady: pace !== 'background' };
      if (answer.isReady) return this.perform(() => this.#add(answer));
      this.#add(answer);
      this.runInBackground('Answering', async () => {
        if (payload % 4 === 0) await this.sleep(ms(1 + (payload % 3)));
        answer.isReady = true;
        this.perform(() => this.#sendWhatIsReady());
      });
    }

    handleEvent(pad, event) {
      if (pad.direction === 'input') this.#add({ serial: event.serial, isBuffer: false, isReady: true });
      else super.handleEvent(pad, event);
    }

    #add(answer) {
      if (!this.observer.isFinished) this.#answers.push(answer);
      this.#sendWhatIsReady();
    }

    #sendWhatIsReady() {
      while (this.#answers[0]?.isReady && this.playback === 'playing') {
        const { serial, isBuffer } = this.#answers.shift();
        this.observer.answer(serial);
        for (const pad of this.#openOutputs) {
          if (isBuffer) pad.send({ payload: this.ledger.serial++ });
          else pad.sendEvent({ type: 'mark', serial: this.ledger.serial++ });
          if (this.shape.isManual) pad.redemand();
        }
      }
      this.#demand();
    }

    handleFlush() {
      this.#answers = [];
      for (const pad of this.output ?? []) pad.flush();
      this.#demand();
    }

    handlePadRemoved(pad) {
      this.#demand(pad);
    }

    handleDemand() {
      this.#demand();
    }
  };

export const Relay = consumer(Filter, 'filter');
export const Consumer = consumer(Sink, 'sink');
