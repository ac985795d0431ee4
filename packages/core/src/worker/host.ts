// On the worker, each child has a host for a parent: the root of a graph of its own, which does to the child what the
// real parent does to the stand-in. It takes that parent's path, so the child and its errors have their true ones.

import { actorOf, type Component } from '../components/component.js';
import { Parent } from '../components/parent.js';
import { type DrumheadError, locate, StallError } from '../errors.js';
import type { PipelineEvent } from '../inspect/events.js';
import { describeWaits } from '../inspect/explain.js';
import { Watchdog } from '../inspect/watchdog.js';
import type { Actor } from '../runtime/actor.js';
import { kill } from '../runtime/crash.js';
import { ElementActor } from '../runtime/element-actor.js';
import { ParentActor } from '../runtime/parent-actor.js';
import { afterEnds, dismissAll, stopAll } from '../runtime/removal.js';
import { Runtime } from '../runtime/runtime.js';
import { withDescendants } from '../runtime/tree.js';
import { applySpec } from '../spec/apply.js';
import { child } from '../spec/chain.js';
import type { LanePort } from './gateway.js';
import { HostGateway, type Lanes } from './host-gateway.js';
import { loadChild } from './loading.js';
import type { Batch, Creation, FromHost, LanePlan, Status, ToHost } from './messages.js';
import { Outbox, uncloneableError } from './outbox.js';
import { packError, unpackError } from './packed-error.js';
import { RelayedClock } from './relayed-clock.js';

class HostComponent extends Parent {
  override handleChildNotification(notification: unknown): void {
    (actorOf(this) as Host).send({ type: 'notification', notification });
  }
}

export class Host extends ParentActor implements Lanes {
  readonly kind = 'pipeline';
  readonly started = true;
  readonly lanes = new Map<number, LanePort>();
  readonly #outbox: Outbox<FromHost>;
  readonly #childPath: string;
  readonly #parentClock = new RelayedClock();
  /** Messages that came while the module was loading. */
  readonly #early: ToHost[] = [];
  #child: Actor | undefined;
  #heard = 0;
  #settled = 0;
  #settling = false;
  #lastStatus = '';

  constructor(number: number, creation: Creation, postBatch: (batch: Batch<FromHost>) => void) {
    super(new HostComponent());
    this.#childPath = `${creation.parentPath}/${creation.name}`;
    this.#outbox = new Outbox<FromHost>(number, {
      postBatch,
      beforeBatch: () => this.#sendStatus(),
      onUncloneable: (message) => this.#refuse(message),
    });
    // The real pipeline decides when the work is over, and plays when it sees fit.
    const runtime = new Runtime(
      () => {},
      (error) => this.fail(error, 'Its worker thread'),
    );
    runtime.terminationTimeout = creation.terminationTimeout;
    runtime.listeners.add({ next: (event) => this.#onEvent(event), complete: () => {} });
    this.setup = 'deferred';
    this.adopt(runtime, creation.parentPath);
    this.childrenClock.follow(this.#parentClock);
    this.#watch();
    runtime.scheduler.start();
    loadChild(creation.recipe)
      .then((component) => this.#create(creation, component))
      .catch((error) => this.fail(error, 'Its constructor'));
  }

  /** What the child is waiting for, as a clause. */
  get waits(): string {
    const inside = withDescendants(this.#child && !this.#child.gone ? [this.#child] : []);
    return describeWaits(inside).replace(/\.$/gm, '').replaceAll('\n', '; ');
  }

  /** A thread that runs out of work has not stalled: it may yet be sent more. */
  #watch(): void {
    const watchdog = new Watchdog(this, (code, problem) => {
      if (code === 'DEADLOCKED') this.fail(new StallError(code, { problem }), 'Its worker thread');
    });
    watchdog.start();
    this.mourners.push(() => watchdog.stop());
  }

  #create({ name, lanes }: Creation, component: Component): void {
    if (this.phase === 'halted') return;
    const links = lanes.length > 0 ? new HostGateway(this, lanes).linksTo(component) : [];
    applySpec(this, [child(name, component), links], undefined);
    this.#child = actorOf(component);
    this.#child.mourners.push(() => this.mailbox.post(() => this.finish()));
    this.#tellTiming(this.#child);
    this.hearAll(this.#early.splice(0));
  }

  #tellTiming(child: Actor): void {
    if (child.clock) this.mourners.push(child.clock.subscribe((ratio) => this.send({ type: 'ratio', ratio })));
    // As a job, to come after its handleInit.
    if (child instanceof ElementActor)
      this.runtime.scheduler.defer(() => this.send({ type: 'latency', latency: child.latency }));
  }

  send(message: FromHost): void {
    this.#outbox.send(message);
  }

  hearAll(messages: readonly ToHost[]): void {
    for (const message of messages) {
      if (message.type === 'kill') this.#kill(message.error && (unpackError(message.error) as DrumheadError));
      else if (message.type === 'ping') this.send({ type: 'pong' });
      else if (!this.#child) this.#early.push(message);
      else if (this.phase !== 'halted') this.#handle(message, this.#child);
    }
    if (this.#child) void this.#settle();
  }

  #handle(message: ToHost, child: Actor): void {
    this.#heard++;
    if (message.type === 'open') this.lanes.get(message.lane)?.owner.completeSetup();
    else if (message.type === 'unlink') this.#unlink(message.lane);
    else if ('lane' in message) this.lanes.get(message.lane)?.hear(message);
    else if (message.type === 'link') this.#link(message.lanes, child);
    else if (message.type === 'notification') this.notifyChild(child.component, message.notification);
    else if (message.type === 'ratio') this.#parentClock.hear(message.ratio);
    else if (message.type === 'play') this.completeSetup();
    else if (message.type === 'stop') stopAll(withDescendants([child]));
    else if (message.type === 'drain') this.#drain(child);
    else if (message.type === 'dismiss') this.#dismiss(child, message.finishing);
  }

  #dismiss(child: Actor, finishing: boolean): void {
    this.runtime.finishing = finishing;
    dismissAll([child]);
  }

  #link(plans: readonly LanePlan[], child: Actor): void {
    const gateway = new HostGateway(this, plans);
    gateway.setup = 'deferred';
    try {
      applySpec(this, gateway.linksTo(child.component), undefined);
    } catch (error) {
      this.fail(error, 'Linking');
    }
  }

  #unlink(lane: number): void {
    const port = this.lanes.get(lane);
    this.lanes.delete(lane);
    port?.outerWire?.sever();
    dismissAll([...this.living].filter((actor) => actor instanceof HostGateway && actor.vacant));
  }

  #drain(child: Actor): void {
    const inputs = withDescendants([child]).flatMap((actor) => (actor instanceof ElementActor ? actor.closings() : []));
    afterEnds(this.runtime, inputs, () => this.send({ type: 'drained' }));
  }

  /** As in a pipeline, a callback is not waited for if the kill is forced, or if nothing is left to settle it. */
  #kill(error: DrumheadError | undefined): void {
    const all = withDescendants([this]);
    kill([this], error);
    if (!error || error.code === 'STALLED') for (const actor of all) actor.activities.abandonCallback();
  }

  async #settle(): Promise<void> {
    if (this.#settling) return;
    this.#settling = true;
    await this.runtime.whenIdle();
    this.#settling = false;
    this.#settled = this.#heard;
    this.#outbox.postSoon();
  }

  /** Whatever changes the status comes with an event. */
  #onEvent(event: PipelineEvent): void {
    if (event.type === 'warning' || event.type === 'drop') this.send({ type: 'report', event });
    else this.#outbox.postSoon();
  }

  #sendStatus(): void {
    if (!this.#child || this.phase === 'halted') return;
    const ready = this.#child.launch?.stage !== 'settingUp';
    const { open, due } = this.runtime.completion.state;
    const status: Status = { type: 'status', heard: this.#heard, settled: this.#settled, ready, open, due };
    const text = JSON.stringify(status);
    if (text !== this.#lastStatus) this.send(status);
    this.#lastStatus = text;
  }

  /** The stand-in crashes at the place of the missing message, so that nothing after it counts. */
  #refuse(message: FromHost): void {
    const port = 'lane' in message ? this.lanes.get(message.lane) : undefined;
    const error = uncloneableError(message, 'from', port && (port.owner as HostGateway).padOf(port.lane));
    locate(error, this.#childPath);
    this.send({ type: 'crashed', error: packError(error) });
  }

  /** Its own faults are put down to the child. */
  override fail(thrown: unknown, where: string): void {
    this.path = this.#childPath;
    super.fail(thrown, where);
  }

  /** A crash is told before the inputs that it closes are, or those would pass for having ended. */
  protected override onHalted(): void {
    super.onHalted();
    const { reason, error } = this.exit;
    if (reason === 'crashed' && error) this.send({ type: 'crashed', error: packError(error) });
  }
}
