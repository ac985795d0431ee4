import { FlowNode } from '../flow/flow-node.js';
import type { FlowSettings } from '../flow/link-limits.js';
import type { Supervisor } from '../runtime/actor.js';
import type { ReadonlyClock } from '../time/clock.js';
import type { Callbacks } from '../values/callbacks.js';
import { ActionError } from '../values/errors.js';
import type { EndReason, StreamItem } from '../values/item.js';
import type { Latch } from '../values/latch.js';
import type { PadId } from '../values/pads.js';
import type { ElementPort } from './element-port.js';
import { GraphActor } from './graph-actor.js';
import { InputPort } from './input-port.js';
import { OutputPort } from './output-port.js';
import type { PadDefinition, PadOwner } from './pad-definition.js';
import { SyncMember } from './sync-group.js';

export type ElementKind = 'source' | 'filter' | 'sink' | 'endpoint';

const NO_CHILDREN: ReadonlySet<GraphActor> = new Set();

export class ElementActor extends GraphActor implements PadOwner {
  readonly kind: ElementKind;
  readonly flow: FlowNode = new FlowNode(this);
  readonly sync: SyncMember = new SyncMember(this);
  readonly #inputs = new Set<InputPort>();
  readonly #outputs = new Set<OutputPort>();
  /** Inputs that have not ended, counting those that a spec has yet to link. */
  readonly #openInputs = new Set<InputPort>();
  /** The same, and those whose end is still being handled. */
  readonly #unclosedInputs = new Set<InputPort>();
  readonly #stopsByDefault: () => boolean;
  /** The best reason with which an end has come down a link, and the reason of the latest `handleEndOfStream`. */
  #upstreamEnd: EndReason | undefined;
  #latestEnd: EndReason | undefined;
  #sendsUnprompted = false;
  #hasMutedOutputs = false;

  /** `stopsByDefault` tells whether the element has left `handleStopRequest` as it is. */
  constructor(component: Callbacks, kind: ElementKind, stopsByDefault: () => boolean) {
    super(component);
    this.kind = kind;
    this.#stopsByDefault = stopsByDefault;
  }

  get living(): ReadonlySet<GraphActor> {
    return NO_CHILDREN;
  }

  override get parent(): Supervisor {
    return super.parent as Supervisor;
  }

  get timerClock(): ReadonlyClock {
    return this.parent.childrenClock;
  }

  /** The inputs that the element has been told of. */
  get inputs(): ReadonlySet<InputPort> {
    return this.#inputs;
  }

  get outputs(): ReadonlySet<OutputPort> {
    return this.#outputs;
  }

  get inputsEnded(): boolean {
    return this.#openInputs.size === 0 && this.#isDueToEnd;
  }

  /** Whether one open input is all that keeps it from ending its outputs. */
  get awaitsLastInput(): boolean {
    return this.life.state === 'playing' && this.#openInputs.size === 1 && this.#isDueToEnd;
  }

  get #isDueToEnd(): boolean {
    const { request } = this.life;
    return request === 'stop' || (request === 'none' && this.#upstreamEnd !== undefined);
  }

  /** The reason that its outputs end with. A filter whose inputs were only cut must not report a whole stream. */
  get endReason(): EndReason {
    if (this.kind !== 'filter' || this.life.request === 'stop') return 'ended';
    const isLosingInput = this.callbacks.current === 'handleEndOfStream' && this.#latestEnd === 'unlinked';
    return this.#upstreamEnd ?? (isLosingInput ? 'unlinked' : 'ended');
  }

  /** Whether it has been seen to send outside its callbacks and background work, and so may do that at any time. */
  get sendsUnprompted(): boolean {
    return this.#sendsUnprompted;
  }

  /** Whether its outputs were ended for it. So is any that is linked later. */
  get hasMutedOutputs(): boolean {
    return this.#hasMutedOutputs;
  }

  createPort(definition: PadDefinition, id: PadId | undefined): ElementPort {
    return definition.direction === 'input'
      ? new InputPort(this, definition, id)
      : new OutputPort(this, definition, id);
  }

  flowSettings(definition: PadDefinition): FlowSettings {
    return definition;
  }

  setListed(port: ElementPort, isListed: boolean): void {
    const ports: Set<ElementPort> = port instanceof InputPort ? this.#inputs : this.#outputs;
    if (isListed) ports.add(port);
    else ports.delete(port);
  }

  /** An input that has been removed may still wait for the stream work that its buffers began. */
  override drainConditions(): Latch[] {
    const inputs = [...this.#unclosedInputs].filter((input) => this.#inputs.has(input) || input.ended);
    return inputs.map(({ closed }) => closed);
  }

  override mayAct(action: string): boolean {
    if (this.callbacks.running !== 'handleInit' || action === 'notifyParent' || action === 'setLatency') {
      return super.mayAct(action);
    }
    const fix = 'An element may only notify its parent and set its latency there. Move this to handleSetup or later.';
    this.refuse(new ActionError('ACTION_IN_INIT', { problem: `It used ${action} in handleInit.`, fix }));
    return false;
  }

  broadcast(item: StreamItem<unknown>): void {
    const mayAct = this.mayAct('broadcast');
    let isRefused = item?.kind === 'buffer';
    for (const output of this.#outputs) {
      if (output.ended && item?.kind !== 'event') continue;
      isRefused = false;
      if (mayAct) output.sendItem(item);
    }
    if (isRefused) for (const output of this.#outputs) output.warnOfLateBuffer();
  }

  /** The buffers that it has taken and has answered with one of its own. */
  override get answeredBuffers(): number {
    const sum = (counts: (number | undefined)[]) => counts.reduce((all: number, count = 0) => all + count, 0);
    const taken = [...this.#inputs].map(({ end: { link } }) => link?.counts.movedBuffers);
    const sent = [...this.#outputs].map(({ end: { link } }) => link && link.counts.movedBuffers + link.queue.buffers);
    return Math.min(sum(taken), sum(sent));
  }

  onFirstSend(): void {
    if (!this.callbacks.current && this.background.isEmpty) this.#sendsUnprompted = true;
  }

  /** The pipeline is not done while an input of a sink or an endpoint is open. */
  onInputWired(input: InputPort): void {
    if (this.life.hasHalted) return;
    const { completion } = this.runtime;
    this.#openInputs.add(input);
    this.#unclosedInputs.add(input);
    if (this.kind !== 'filter') completion.openSink(input);
    input.closed.whenOpen(() => {
      this.#openInputs.delete(input);
      this.#unclosedInputs.delete(input);
      completion.close(input);
    });
  }

  /** Whether `streamSync` holds the element at the start of this stream. It does so at the last one to start. */
  waitsForSync(input: InputPort): boolean {
    if (!this.sync.isExpected) return false;
    return [...this.#inputs].every((other) => other === input || other.started || other.ended) && this.sync.arrive();
  }

  onUpstreamEnd(reason: EndReason): void {
    if (this.#upstreamEnd !== 'ended') this.#upstreamEnd = reason;
    if (this.kind !== 'filter' && this.runtime.settings.autoFinish) this.runtime.completion.expect();
  }

  onInputEnded(input: InputPort, reason: EndReason): void {
    this.#latestEnd = reason;
    this.#openInputs.delete(input);
    // With no stream left to start, the others in its group would wait for ever.
    if (this.#openInputs.size === 0) this.sync.leave();
  }

  /** Calls `resume` after the pending stream work. With no input open, that includes any that this work begins. */
  afterStreamWork(resume: () => void): void {
    const { background } = this;
    background.afterStreamWork(() => {
      if (this.#openInputs.size === 0 && background.hasStreamWork) this.afterStreamWork(resume);
      else resume();
    });
  }

  /** Ends every output for the element, and ignores what it still sends. */
  muteOutputs(): void {
    this.#hasMutedOutputs = true;
    for (const output of this.#outputs) output.mute();
  }

  /** A source that was stopped in its setup never plays. Its streams are empty. */
  override play(): void {
    if (!this.life.inSetup) super.play();
    else this.#muteLinkedOutputs();
  }

  /** This includes outputs that the element has not been told of, since it may never get another callback. */
  #muteLinkedOutputs(): void {
    this.#hasMutedOutputs = true;
    for (const port of this.ports()) if (port instanceof OutputPort && port.end.link) port.mute();
  }

  protected onPlaying(): void {
    if (this.life.request === 'stop') this.onStopRequested();
  }

  protected override onStopRequested(): void {
    const { life, callbacks } = this;
    if (callbacks.pending || life.state === 'setupDeferred') this.onBlocked();
    if (life.state === 'playing') this.postChange(() => life.isEnding || callbacks.run(['handleStopRequest']));
  }

  /** The default way to stop runs none of the element's code, so it need not wait for data that may never come. */
  protected override onBlocked(): void {
    if (this.life.request !== 'stop' || this.kind === 'filter' || !this.#stopsByDefault()) return;
    if (this.life.state === 'playing') this.#muteLinkedOutputs();
    else if (this.kind === 'source') this.parent.stopWaitingFor(this);
  }

  protected override onGateOpen(): void {
    this.flow.unpark();
  }

  protected override beforeTerminateRequest(): void {
    this.sync.leave();
    if (this.life.state !== 'playing') return;
    for (const input of this.#inputs) this.mailbox.post(() => input.endStream('terminated'));
  }

  protected onHalted(): void {
    this.sync.leave();
    for (const input of this.#unclosedInputs) input.closed.open();
  }
}
