import type { Component } from '../components/component.js';
import type { Element } from '../components/element.js';
import type { InputPad } from '../components/pads.js';
import { ActionError } from '../errors.js';
import { InputPort } from '../flow/input-port.js';
import type { Link } from '../flow/link.js';
import { OutputPort } from '../flow/output-port.js';
import type { PadOwner } from '../graph/pad-definition.js';
import type { Port } from '../graph/port.js';
import { looksLikeBuffer, type MediaBuffer } from '../stream/buffer.js';
import type { EndReason } from '../stream/item.js';
import type { ReadonlyClock } from '../time/clock.js';
import type { Time } from '../time/time.js';
import { Actor } from './actor.js';
import type { ParentActor } from './parent-actor.js';
import type { SyncGroup } from './sync-group.js';

export type ElementKind = 'source' | 'filter' | 'sink' | 'endpoint';

type Callbacks = Component & Pick<Element<unknown>, keyof Element<unknown> & `handle${string}`>;

/** Something that a drain waits for. */
export type Closing = Pick<InputPort, 'whenClosed'>;

const NO_CHILDREN: ReadonlySet<Actor> = new Set();

export class ElementActor extends Actor<Callbacks> {
  declare parent: ParentActor;
  readonly kind: ElementKind;
  /** The pads that the element has been told of. */
  readonly inputs = new Set<InputPort>();
  readonly outputs = new Set<OutputPort>();
  latency: Time = 0n;
  sync: SyncGroup | undefined;

  /** Whether its auto pads are in pull mode. */
  pulls = false;
  /** How many auto inputs are linked, and how many of those to an output that pulls. */
  autoInputs = 0;
  pullingInputs = 0;
  /** How many auto outputs have no room. */
  starvedOutputs = 0;

  /** Inputs that have not ended, counting those that a spec has yet to link. */
  readonly openInputs = new Set<InputPort>();
  /** The same, and those whose end is still being handled, each with whoever waits for that. */
  readonly unclosedInputs = new Map<InputPort, (() => void)[]>();
  /** The best reason with which an end has come down a link. */
  upstreamEnd: EndReason | undefined;
  /** Whether it is being told that an input was unlinked. */
  losingInput = false;
  /** It has been seen to send outside its callbacks and background work, so it may do so again at any time. */
  sendsUnprompted = false;
  /** Its outputs were ended for it, and so is any that is linked later. */
  #cutShort = false;
  readonly #stopsByDefault: () => boolean;

  constructor(component: Callbacks, kind: ElementKind, stopsByDefault: () => boolean) {
    super(component);
    this.#stopsByDefault = stopsByDefault;
    this.kind = kind;
  }

  get living(): ReadonlySet<Actor> {
    return NO_CHILDREN;
  }

  get timerClock(): ReadonlyClock {
    return this.parent.childrenClock;
  }

  get inputsEnded(): boolean {
    return this.openInputs.size === 0 && !this.dismissed && (this.upstreamEnd !== undefined || this.stopping);
  }

  /** A filter whose only inputs were cut cannot pass its stream off as whole. */
  get endReason(): EndReason {
    if (this.kind !== 'filter' || this.stopping) return 'ended';
    return this.upstreamEnd ?? (this.losingInput ? 'unlinked' : 'ended');
  }

  readonly createPort: PadOwner['createPort'] = (definition, id): Port =>
    definition.direction === 'input' ? new InputPort(this, definition, id) : new OutputPort(this, definition, id);

  outgoingLinks(): Link[] {
    return [...this.ports()].flatMap((port) => (port instanceof OutputPort && port.link) || []);
  }

  /** What has to close before the element counts as drained. */
  closings(): Closing[] {
    return [...this.inputs];
  }

  override mayAct(action: string): boolean {
    if (this.callback !== 'handleInit' || action === 'notifyParent' || action === 'setLatency') {
      return super.mayAct(action);
    }
    const fix = 'An element may only notify its parent and set its latency there. Move this to handleSetup or later.';
    this.refuse(new ActionError('ACTION_IN_INIT', { problem: `It used ${action} in handleInit.`, fix }));
    return false;
  }

  /** What `call` does, for the one callback that must not cost a closure. */
  receive(pad: InputPad, buffer: MediaBuffer<unknown>): void {
    this.callback = 'handleBuffer';
    try {
      const result = this.component.handleBuffer?.(pad, buffer);
      this.callback = undefined;
      if (result !== undefined && !this.activities.awaitCallback('handleBuffer', result, this.#refuseReturned)) {
        this.#refuseReturned(result);
      }
    } catch (error) {
      this.callback = undefined;
      this.fail(error, 'handleBuffer');
    }
  }

  /** A buffer that a filter returns would be lost without a word. */
  readonly #refuseReturned = (result: unknown): void => {
    if (this.kind !== 'filter' || !looksLikeBuffer(Array.isArray(result) ? result[0] : result)) return;
    const problem = 'Its handleBuffer returned a buffer, which sends nothing.';
    const error = new ActionError('RETURNED_BUFFER', { problem, fix: 'Call this.output.send(buffer).' });
    this.fail(error, 'handleBuffer');
  };

  requestStop(): void {
    if (this.activities.callback || this.setup === 'deferred') this.onBlocked();
    if (this.phase !== 'playing') return;
    this.postChange(() => this.dismissed || this.call('handleStopRequest', () => this.component.handleStopRequest()));
  }

  /** The default way to stop runs none of the element's code, so it need not wait for data that may never come. */
  override onBlocked(): void {
    if (!this.stopping || this.kind === 'filter' || !this.#stopsByDefault()) return;
    if (this.phase === 'playing') this.cutOutputsShort();
    else if (this.kind === 'source') this.launch?.settle(this);
  }

  /** A source that was stopped in its setup never plays. Its streams are empty. */
  override play(): void {
    if (this.setup === 'complete') super.play();
    else for (const link of this.outgoingLinks()) link.from.cutShort();
  }

  /** Ends every output behind the element's back. What it still sends is ignored. */
  cutOutputsShort(): void {
    this.#cutShort = true;
    for (const output of this.outputs) output.cutShort();
  }

  onOutputAdded(output: OutputPort): void {
    if (this.#cutShort) output.cutShort();
  }

  protected onPlaying(): void {
    if (this.stopping) this.requestStop();
  }

  protected override onDismissed(): void {
    this.sync?.leave(this);
    if (this.phase !== 'playing') return;
    for (const input of this.inputs) this.mailbox.post(() => input.end('terminated'));
  }

  protected onHalted(): void {
    this.sync?.leave(this);
    for (const input of this.unclosedInputs.keys()) input.close();
  }
}
