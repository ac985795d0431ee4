// Builds a random graph, changes it at random while data flows, and ends it. What each change may cost is noted in the
// ledger, so that any other loss is a fault.

import { child, FlushRequest, link, Pipeline, Time } from '@drumhead/core';
import { vi } from 'vitest';
import { actorOf } from '../../src/graph/graph-actor.js';
import { turns } from '../support.js';
import { ON_PURPOSE } from './elements.js';
import { timeSource } from './host.js';
import { Ledger } from './ledger.js';
import { queueOptionsOf, randomNode } from './nodes.js';

const KINDS = { source: 4, pushSource: 1, filter: 6, functionFilter: 2, connector: 1, sink: 4 };
const STEPS = { add: 4, link: 12, wait: 14, yield: 5, push: 4, flush: 3, unlink: 2, remove: 2, crash: 1 };
const ENDINGS = { stop: 6, terminate: 1, signal: 1, crashPipeline: 1 };
const RANKS = { source: 0, filter: 1, sink: 2 };
const MOST_LINKS_PER_SIDE = 3;
const MOST_MS_TO_END = 300_000;

/** The sender of a link that drains loses its pad early, so it is the receiver that tells. */
const isGone = (account) => account.inputIsRemoved || (account.outputIsRemoved && account.isBroken);

export class Scenario {
  ledger = new Ledger();
  /** What it did, for the report of a fault. */
  log = [];
  #pipeline = new Pipeline();
  #controller = new AbortController();
  #nodes = [];
  #links = [];
  #pendingRemovals = 0;
  #expectedError;
  #outcome;

  /** One that `isSynchronous` has no async elements, and acts only when the pipeline is idle. */
  constructor(random, isSynchronous) {
    Object.assign(this, { random, isSynchronous });
  }

  async play() {
    const { random } = this;
    const pipeline = this.#pipeline;
    pipeline.events$.subscribe((event) => this.#onEvent(event));
    pipeline.start({
      timeSource,
      signal: this.#controller.signal,
      autoFinish: false,
      terminationTimeout: Time.seconds(20),
    });
    const settle = (error) => {
      this.#outcome = { error };
    };
    pipeline.done.then(settle, settle);

    for (const kind of ['source', 'filter', 'sink']) this.add(kind);
    for (let left = random.below(6); left > 0; left--) this.add();
    for (let left = 3 + random.below(8); left > 0; left--) this.link();
    if (random.oneIn(6)) this.#abortInCallback(random.below(600));
    for (let left = 5 + random.below(60); left > 0 && !this.ledger.isAborted; left--) await this.#take(STEPS);
    await this.#take(ENDINGS);
    // A stop takes time, and anything may happen meanwhile.
    for (let left = random.below(4); left > 0; left--) {
      await this.#take({ wait: 3, yield: 3, flush: 1, unlink: 1, remove: 1, crash: 1, terminate: 1 });
    }
    await this.#finish();
  }

  async #take(weights) {
    // Once its work is over, a pipeline terminates what is left, and has no more drains to offer.
    if (this.ledger.isAborted || actorOf(this.#pipeline).life.isEnding) return;
    const step = this.random.weighted(weights);
    // To await a step that is no promise would let the pipeline run between any two.
    const result = this[step]();
    if (result) await result;
    else if (this.isSynchronous) await this.#idle();
  }

  get #living() {
    return this.#nodes.filter(({ isRemoved, head }) => !isRemoved && !head.isAborted && !head.element.signal.aborted);
  }

  #accountsOf({ observers }) {
    return this.ledger.accounts.filter(({ from, to }) => observers.includes(from) || observers.includes(to));
  }

  add(kind = this.random.weighted(KINDS)) {
    const node = randomNode(this.ledger, this.random, kind, this.isSynchronous);
    node.name = `${kind}${this.#nodes.length}`;
    this.#nodes.push(node);
    this.log.push(`add ${node.name} to ${node.group} as ${JSON.stringify(node.shape)}`);
    this.#pipeline.spec(child(node.name, node.outer), { crashGroup: node.group });
  }

  /** Links go from earlier nodes to later ones, so there is no cycle. */
  link() {
    const { random } = this;
    const hasRoom = (node, end) => {
      const taken = this.#links.filter((each) => each[end] === node && !isGone(each.account));
      return taken.length < (node.kind === 'connector' ? 1 : MOST_LINKS_PER_SIDE);
    };
    const ordered = this.#living.toSorted((a, b) => RANKS[a.head.role] - RANKS[b.head.role]);
    const from = random.pick(ordered.filter((node) => node.tail.role !== 'sink' && hasRoom(node, 'from')));
    const later = ordered.slice(ordered.indexOf(from) + 1);
    const to = random.pick(later.filter((node) => node.head.role !== 'source' && hasRoom(node, 'to')));
    if (!from || !to) return;
    const onOverflow = random.weighted({ fail: 4, dropOldest: 1, dropNewest: 1 });
    const capacity = onOverflow === 'fail' && !random.oneIn(12) ? 1e6 : 1 + random.below(8);
    const size = random.pick([1, 2, 3, 8, 50, 200]);
    const account = this.ledger.open({ from: from.tail, to: to.head, size, capacity, onOverflow });
    const { id } = account;
    this.#links.push({ from, to, account });
    this.log.push(`link ${id} from ${from.name} to ${to.name} with ${size}, ${capacity}, ${onOverflow}`);
    const options = { id, ...queueOptionsOf(account) };
    this.#pipeline.spec(link(from.outer).viaOut('output', { id }).viaIn('input', options).to(to.outer));
  }

  #pickLink() {
    const living = this.#living;
    const isIntact = ({ from, to, account }) => living.includes(from) && living.includes(to) && !account.isUnlinked;
    return this.random.pick(this.#links.filter(isIntact));
  }

  #pickRemoval() {
    const drain = !this.random.oneIn(3);
    return { drain, keepOpen: drain && this.random.oneIn(3) };
  }

  #awaitRemoval(removal) {
    this.#pendingRemovals++;
    void removal.then(() => this.#pendingRemovals--);
  }

  unlink() {
    const { to, account } = this.#pickLink() ?? {};
    if (!account) return;
    const removal = this.#pickRemoval();
    this.log.push(`unlink ${account.id} with ${JSON.stringify(removal)}`);
    account.isUnlinked = true;
    if (removal.drain) account.isClosing = account.isDrained = true;
    else account.isBroken = true;
    this.#awaitRemoval(this.#pipeline.removeLink(to.outer, { name: 'input', id: account.id }, removal));
  }

  remove(node = this.random.pick(this.#living), removal = this.#pickRemoval()) {
    if (!node) return;
    this.log.push(`remove ${node.name} with ${JSON.stringify(removal)}`);
    node.isRemoved = true;
    this.#awaitRemoval(this.#pipeline.removeChildren(node.outer, removal));
    if (!removal.drain) return this.#noteAbort(node);
    for (const account of this.#accountsOf(node)) {
      account.isDrained = true;
      if (account.to === node.head || (account.from === node.head && node.head.role === 'source')) {
        account.isClosing = true;
      }
    }
  }

  #noteAbort(node) {
    for (const observer of node.observers) observer.isAborted = true;
    for (const account of this.#accountsOf(node)) account.isBroken = true;
  }

  push() {
    const { head, name } = this.random.pick(this.#living.filter(({ kind }) => kind === 'pushSource')) ?? {};
    if (!head || head.hasEnded) return;
    head.hasEnded = this.random.oneIn(8);
    this.log.push(`push to ${name}${head.hasEnded ? ' and end' : ''}`);
    for (let left = this.random.below(30); left > 0; left--) head.element.push(this.ledger.serial++);
    if (head.hasEnded) head.element.end();
  }

  flush() {
    const { account } = this.#pickLink() ?? {};
    const isPlaying = ({ element }) => element.playback === 'playing';
    if (!account?.inputPad || !account.outputPad || !isPlaying(account.from) || !isPlaying(account.to)) return;
    const isRequest = this.random.oneIn(2);
    this.log.push(`${isRequest ? 'request a flush of' : 'flush'} ${account.id}`);
    if (isRequest) account.inputPad.sendEvent(FlushRequest());
    else account.outputPad.flush();
  }

  crash() {
    const node = this.random.pick(this.#living);
    const element = node && this.random.pick(node.observers).element;
    if (!element?.componentPath) return;
    const isLater = 'isDoomed' in element && this.random.oneIn(2);
    this.log.push(`crash ${element.componentPath}${isLater ? ' at its next work' : ''}`);
    if (isLater) element.isDoomed = true;
    else element.crash(new Error(ON_PURPOSE));
  }

  async wait() {
    const end = Date.now() + this.random.below(7);
    this.log.push(`wait until ${end}`);
    for (await this.#idle(); Date.now() < end; await this.#idle()) vi.advanceTimersByTime(1);
  }

  /** Lets the pipeline run for a slice or two, so that the next step finds it in the middle of its work. */
  yield() {
    this.log.push('yield');
    return this.isSynchronous ? undefined : turns(1 + this.random.below(2));
  }

  stop() {
    this.log.push('stop');
    for (const account of this.ledger.accounts) if (account.from.role === 'source') account.isClosing = true;
    this.#pipeline.stop().catch(() => {});
  }

  terminate() {
    this.#abort('terminate', () => void this.#pipeline.terminate());
  }

  signal() {
    this.#abort('abort the signal', () => {
      this.#expectedError = ON_PURPOSE;
      this.#controller.abort(new Error(ON_PURPOSE));
    });
  }

  crashPipeline() {
    this.#abort('crash the pipeline', () => {
      this.#expectedError = ON_PURPOSE;
      this.#pipeline.crash(new Error(ON_PURPOSE));
    });
  }

  #abort(what, action) {
    if (this.ledger.isAborted) return;
    this.log.push(what);
    action();
    this.ledger.isAborted = true;
    for (const node of this.#nodes) this.#noteAbort(node);
  }

  #abortInCallback(callbacks) {
    const ending = this.random.pick(['terminate', 'signal']);
    let left = callbacks;
    this.ledger.onData = () => left-- === 0 && this[ending]();
  }

  async #idle() {
    await this.#pipeline.whenIdle();
    if (!this.#outcome) this.ledger.checkQueues(this.#pipeline.stats());
  }

  #onEvent(event) {
    const { ledger } = this;
    const node = this.#nodes.find(({ name }) => name === event.path.split('/')[1]);
    if (event.type === 'drop') ledger.accountAt(event.to).reportedDrops = event.dropped;
    if (event.type === 'crash') {
      const { code, message, pad } = event.error;
      const isDue = code === 'LINK_OVERFLOW' && ledger.accountAt(`${event.path}.${pad}`).capacity < 1e6;
      if (!isDue && !message.includes(ON_PURPOSE)) ledger.faults.push(message);
    }
    if (event.type === 'terminated' && node && event.reason !== 'normal') this.#noteAbort(node);
    if (event.type === 'warning' && !this.#isDue(event, node)) ledger.faults.push(`${event.path}: ${event.message}`);
  }

  #isDue({ code, message }, node) {
    if (code === 'BACKGROUND_WORK_ABANDONED') return node.shape.companion === 'undeclared';
    if (code === 'FAILED_WHILE_ENDING') return message.includes(ON_PURPOSE);
    if (code === 'ALREADY_REMOVING') return message.includes('connector');
    if (code === 'INPUT_AFTER_END') return node.head.isFinished;
    if (code !== 'DRAIN_TIMEOUT' || !this.#nodes.some(({ shape }) => shape.companion === 'undeclared')) return false;
    // The end of a stream waits for such a companion as long as a drain may take.
    for (const account of this.ledger.accounts) account.isDrained = false;
    return true;
  }

  /** A Connector with no output holds back its input for ever, as it should. */
  #removeOpenConnectors() {
    for (const node of this.#nodes) {
      const { kind, head, outer } = node;
      if (kind !== 'connector' || head.isAborted || head.element.signal.aborted || outer.signal.aborted) continue;
      if (head.element.output.size === 0) this.remove(node, { drain: false });
    }
  }

  async #finish() {
    const { ledger } = this;
    const check = (holds, fault) => holds || ledger.faults.push(fault);
    const deadline = Date.now() + MOST_MS_TO_END;
    while (!this.#outcome && Date.now() < deadline) {
      await this.#idle();
      this.#removeOpenConnectors();
      await this.#idle();
      if (vi.getTimerCount() === 0) await turns(1);
      if (!this.#outcome) vi.advanceTimersToNextTimer();
      if (!this.#outcome && vi.getTimerCount() === 0 && this.#pipeline.signal.aborted) break;
    }
    await turns(1);
    if (!this.#outcome) {
      ledger.faults.push(`It never finished.\n${this.#pipeline.explain()}`);
      this.#pipeline.crash(new Error(ON_PURPOSE));
      await this.#pipeline.whenIdle();
      return;
    }
    const message = this.#outcome.error?.message;
    check(this.#expectedError ? message?.includes(this.#expectedError) : !message, `It ended with: ${message}`);
    check(vi.getTimerCount() === 0, `It left ${vi.getTimerCount()} timers running.`);
    check(this.#pendingRemovals === 0, 'A removal never resolved.');
    for (const account of ledger.accounts) account.close();
    for (const observer of ledger.observers) {
      const { element, cleanups, role, isAborted, held } = observer;
      // A bin that goes before its handleInit never adds its children.
      if (element.componentPath) observer.check(cleanups === 1, `was cleaned up ${cleanups} times`);
      observer.check(role !== 'sink' || isAborted || held.length === 0, 'ended before its background work');
    }
  }
}
