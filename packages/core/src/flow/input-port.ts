import type { InputPad } from '../components/pads.js';
import { ActionError, FormatError } from '../errors.js';
import type { MediaBuffer } from '../stream/buffer.js';
import type { StreamEvent } from '../stream/event.js';
import type { StreamFormat } from '../stream/format.js';
import type { EndReason } from '../stream/item.js';
import { show } from '../wording.js';
import { type Demand, demandIn } from './demand.js';
import { ElementPort } from './element-port.js';
import type { Link } from './link.js';
import { CONTROL, type Control } from './link-queue.js';
import { InputHandle } from './stream-handles.js';

export class InputPort extends ElementPort {
  readonly handle: InputPad = new InputHandle(this);
  /** Undefined unless the input is manual. */
  readonly demand: Demand | undefined =
    this.definition.demandUnit &&
    demandIn(
      this.definition.demandUnit,
      () => this.label,
      (code, message) => this.owner.warn(code, message),
    );
  /** A manual input may be in a loop of demands, which must give way soon. */
  readonly turn = this.demand ? 20 : 256;
  paused = false;
  /** Its sender is being drained to make way for another, so its end is not that of the stream. */
  awaitsReplacement = false;

  /** Whether it sets a pace for its sender. */
  get pulls(): boolean {
    return this.demand !== undefined || (this.auto && this.owner.pulls);
  }

  /** Whether it must leave its buffers queued, as the element's outputs have no room. */
  get starved(): boolean {
    return this.owner.starvedOutputs > 0 && this.auto && this.owner.pulls;
  }

  protected get hasWork(): boolean {
    const queue = this.link?.queue;
    if (!queue || queue.length === 0) return false;
    return queue.headSize === CONTROL || this.demand === undefined || this.demand.open;
  }

  run(limit: number): number {
    const { owner, inbox, demand, handle } = this;
    let steps = 0;
    for (; steps < limit && owner.holds === 0 && this.listed; steps++) {
      const { link } = this;
      if (inbox.length > 0) {
        inbox.shift()?.();
        continue;
      }
      if (link === undefined || link.queue.length === 0) break;
      const size = link.queue.headSize;
      if (size === CONTROL) this.#handleControl(link);
      else if (demand?.open) this.#deliverDemanded(link, demand, size);
      else if (demand || this.starved) break;
      else owner.receive(handle, link.take(size));
    }
    return steps;
  }

  #deliverDemanded(link: Link, demand: Demand, size: number): void {
    let admitted: number;
    try {
      admitted = demand.admit(link.queue.head as MediaBuffer<unknown>, size);
    } catch (error) {
      this.owner.fail(error, 'Receiving');
      return;
    }
    this.owner.receive(this.handle, link.take(admitted));
  }

  #handleControl(link: Link): void {
    const control = link.queue.head as Control;
    if (control.kind === 'start' && this.#heldBySync()) return;
    link.queue.shiftControl();
    if (control.kind === 'format') this.#handleFormat(link, control.format);
    else if (control.kind === 'event') this.handleEvent(control.event);
    else if (control.kind === 'start') this.#start();
    else this.#endInBand(control.reason);
  }

  #heldBySync(): boolean {
    const { owner } = this;
    if (!owner.sync) return false;
    return (
      [...owner.inputs].every((input) => input === this || input.started || input.ended) && owner.sync.arrive(owner)
    );
  }

  #handleFormat(link: Link, format: StreamFormat): void {
    const { owner, handle, streamFormat: oldStreamFormat } = this;
    const refuser = [...link.binPorts, this].find(({ definition }) => !definition.accepts.matches(format));
    if (refuser) {
      const { accepts } = refuser.definition;
      const error = new FormatError('FORMAT_REJECTED', {
        problem: `Pad ${refuser.label} needs ${accepts.description}, but ${link.from.address} sends ${show(format)}.`,
        fix: accepts.advise(format) ?? 'Put an element between them that converts.',
        pad: refuser.label,
      });
      refuser.owner.fail(error, 'Receiving');
      return;
    }
    const remember = () => {
      this.streamFormat = format;
    };
    owner.call(
      'handleStreamFormat',
      () => owner.component.handleStreamFormat?.(handle, format, { oldStreamFormat }),
      remember,
    );
  }

  #start(): void {
    const { owner } = this;
    if (!owner.component.handleBuffer) {
      const problem = `A buffer came to pad ${this.label}, but it has no handleBuffer.`;
      const error = new ActionError('MISSING_CALLBACK', {
        problem,
        fix: 'Add handleBuffer(pad, buffer).',
        pad: this.label,
      });
      owner.fail(error, 'Receiving');
      return;
    }
    this.started = true;
    const report = () => owner.parent.report({ type: 'startOfStream', child: owner.name, pad: this.padName });
    owner.call('handleStartOfStream', () => owner.component.handleStartOfStream?.(this.handle), report);
  }

  #endInBand(reason: EndReason): void {
    const { owner } = this;
    if (this.awaitsReplacement) {
      this.end('unlinked');
      return;
    }
    if (owner.upstreamEnd !== 'ended') owner.upstreamEnd = reason;
    if (this.#terminal && owner.runtime.autoFinish) owner.runtime.completion.expect();
    this.end(reason);
  }

  end(reason: EndReason): void {
    const { owner } = this;
    if (this.ended) return;
    this.ended = true;
    owner.openInputs.delete(this);
    // With nothing left to start, the others in its group would wait for ever.
    if (owner.openInputs.size === 0) owner.sync?.leave(owner);
    owner.losingInput = reason === 'unlinked';
    const finish = () => {
      owner.losingInput = false;
      owner.parent.report({ type: 'endOfStream', child: owner.name, pad: this.padName, reason });
      this.close();
    };
    owner.call('handleEndOfStream', () => owner.component.handleEndOfStream?.(this.handle, { reason }), finish);
  }

  /** Whether the pipeline's work ends here. */
  get #terminal(): boolean {
    return this.owner.kind !== 'filter';
  }

  onWired(): void {
    const { owner } = this;
    if (owner.phase === 'halted') return;
    owner.openInputs.add(this);
    owner.unclosedInputs.set(this, []);
    if (this.#terminal) owner.runtime.completion.open(this);
  }

  /** Marks that nothing more will be handled here. */
  close(): void {
    const { openInputs, unclosedInputs, runtime } = this.owner;
    for (const waiter of unclosedInputs.get(this) ?? []) waiter();
    openInputs.delete(this);
    unclosedInputs.delete(this);
    runtime.completion.close(this);
  }

  whenClosed(waiter: () => void): void {
    const waiters = this.owner.unclosedInputs.get(this);
    if (waiters) waiters.push(waiter);
    else waiter();
  }

  override list(): void {
    super.list();
    this.owner.inputs.add(this);
  }

  override unlist(): void {
    super.unlist();
    this.owner.inputs.delete(this);
  }

  protected override remove(): void {
    const { owner } = this;
    // An element that put off its end for an input that was on its way must hear that it will not come.
    if (owner.phase === 'playing' && owner.openInputs.size === 1 && (owner.upstreamEnd || owner.stopping))
      this.announce();
    if (!this.announced) {
      this.close();
      return;
    }
    owner.postChange(() => (owner.phase === 'playing' ? this.end('unlinked') : this.close()));
    super.remove();
  }

  /** The job carries the flush all the way downstream before any other buffer moves. */
  postFlush(): void {
    const { owner } = this;
    this.postAhead(() => owner.call('handleFlush', () => owner.component.handleFlush?.(this.handle)));
    owner.runtime.scheduler.defer(() => this.run(this.inbox.length));
  }

  setDemand(amount: unknown): void {
    const { demand, owner } = this;
    if (!this.mayAct('demand')) return;
    if (!demand) {
      const fix = "Declare it with flowControl: 'manual' and a demandUnit.";
      this.refuse('NOT_MANUAL', `demanded, but that input is ${this.definition.flowControl}`, fix);
    } else if (this.ended) {
      owner.warn('DEMAND_AFTER_END', `It demanded on pad ${this.label}, whose stream has ended.`);
    } else {
      try {
        demand.set(typeof amount === 'function' ? amount(demand.value) : amount);
      } catch (error) {
        owner.refuse(error);
      }
      if (!this.queued && this.hasWork) this.wake();
    }
  }

  setPaused(paused: boolean): void {
    const action = paused ? 'pauseAutoDemand' : 'resumeAutoDemand';
    if (!this.mayAct(action)) return;
    if (!this.auto) {
      this.refuse(
        'NOT_AUTO',
        `used ${action}, but that input is ${this.definition.flowControl}`,
        'It is for auto inputs.',
      );
      return;
    }
    this.paused = paused;
    this.link?.refill();
  }

  sendEvent(event: StreamEvent): void {
    if (this.maySendEvent(event)) this.link?.from.postEvent(event);
  }
}
