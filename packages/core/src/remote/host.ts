// A remote child has a host for a parent: the root of a graph of its own, which does to the child what the real parent
// does to the proxy. It takes that parent's path, so the child and its errors have their true ones.

import { child } from '../components/chain.js';
import type { Component } from '../components/component.js';
import { ElementActor } from '../graph/element-actor.js';
import { actorOf, type GraphActor } from '../graph/graph-actor.js';
import { afterAll, drainConditionsOf, stopAll, terminateAll } from '../graph/removal.js';
import { RootActor } from '../graph/root-actor.js';
import { Watchdog } from '../inspect/watchdog.js';
import { DEFAULT_SETTINGS } from '../runtime/runtime.js';
import { withDescendants } from '../runtime/tree.js';
import { applySpec } from '../spec/apply.js';
import { type DrumheadError, locate, StallError } from '../values/errors.js';
import type { PipelineEvent } from '../values/reports.js';
import type { ChannelPort } from './channel.js';
import { HostRelay, type RelayHost } from './host-relay.js';
import type { ChannelPlan, Creation, FromHost, ToHost } from './protocol.js';
import { RelayedClock } from './relayed-clock.js';
import { summarizeWaits } from './remote-waits.js';
import type { HostTransport } from './transport.js';

export class Host extends RootActor implements RelayHost {
  readonly #transport: HostTransport;
  readonly #channels = new Map<number, ChannelPort>();
  readonly #childPath: string;
  readonly #parentClock = new RelayedClock();
  /** Messages that came while the child was being loaded. */
  readonly #early: ToHost[] = [];
  /** The latest message of each kind that is sent only when it changes. */
  readonly #latest = new Map<string, string>();
  #child: GraphActor | undefined;
  #received = 0;
  #settled = 0;
  #isSettling = false;

  constructor(creation: Creation, transport: HostTransport) {
    const { parentPath, name, terminationTimeout, recipe } = creation;
    super(
      { handleChildNotification: (notification) => transport.send({ type: 'notification', notification }) },
      parentPath,
    );
    this.#transport = transport;
    this.#childPath = `${parentPath}/${name}`;
    // It plays when the real parent does.
    this.deferSetup();
    this.childrenClock.follow(this.#parentClock);
    this.runtime.listen({ next: (event) => this.#onEvent(event), complete: () => {} });
    this.runtime.start({ ...DEFAULT_SETTINGS, terminationTimeout });
    this.#watch();
    transport
      .loadChild(recipe)
      .then((component) => this.#create(creation, component))
      .catch((error) => this.fail(error, 'Its constructor'));
  }

  /** The real pipeline decides when the work is over. */
  protected onWorkOver(): void {}

  /** A thread that runs out of work has not stalled, since it may yet be sent more. */
  #watch(): void {
    const watchdog = new Watchdog(this, {
      onStall: (code, problem) =>
        code === 'DEADLOCKED' && this.fail(new StallError(code, { problem }), 'Its worker thread'),
      onCheck: () => this.sendWaits(),
    });
    watchdog.start();
    this.whenOver(() => watchdog.stop());
  }

  #create({ name, channels }: Creation, component: Component): void {
    if (this.life.hasHalted) return;
    const relay = channels.length > 0 ? new HostRelay(this, channels) : undefined;
    applySpec(this, [child(name, component), relay?.linksTo(component, this.#transport.unpackOptions) ?? []]);
    const actor = actorOf(component);
    this.#child = actor;
    actor.life.terminated.whenOpen(() => this.mailbox.post(() => this.exit()));
    if (actor.clock) this.whenOver(actor.clock.subscribe((ratio) => this.send({ type: 'ratio', ratio })));
    if (actor instanceof ElementActor) {
      // As a job, to come after its handleInit.
      this.runtime.scheduler.defer(() => this.send({ type: 'latency', latency: actor.sync.latency }));
    }
    this.receive(this.#early.splice(0));
  }

  send(message: FromHost): void {
    this.#transport.send(message);
  }

  addChannel(port: ChannelPort): void {
    this.#channels.set(port.channel, port);
  }

  removeChannel(channel: number): boolean {
    return this.#channels.delete(channel);
  }

  /** The child's pad that a channel leads to. */
  padOf(channel: number): string | undefined {
    return (this.#channels.get(channel)?.owner as HostRelay | undefined)?.padOf(channel);
  }

  receive(messages: readonly ToHost[]): void {
    for (const message of messages) {
      if (message.type === 'kill') this.killAll(message.error);
      else if (message.type === 'ping') this.send({ type: 'pong' });
      else if (!this.#child) this.#early.push(message);
      else if (!this.life.hasHalted) this.#handle(message, this.#child);
    }
    if (this.#child) void this.#settle();
  }

  #handle(message: ToHost, child: GraphActor): void {
    this.#received++;
    if (message.type === 'open') this.#channels.get(message.channel)?.owner.completeSetup();
    else if (message.type === 'unlink') this.#unlink(message.channel);
    else if ('channel' in message) this.#channels.get(message.channel)?.receive(message);
    else if (message.type === 'link') this.#link(message.channels, child);
    else if (message.type === 'notification') this.notifyChild(child.component, message.notification);
    else if (message.type === 'ratio') this.#parentClock.setRatio(message.ratio);
    else if (message.type === 'play') this.completeSetup();
    else if (message.type === 'stop') stopAll([child]);
    else if (message.type === 'drain')
      afterAll(this.runtime, drainConditionsOf([child]), () => this.send({ type: 'drained' }));
    else if (message.type === 'terminate') {
      if (message.finishing) this.runtime.completion.beginFinishing();
      terminateAll([child]);
    }
  }

  #link(plans: readonly ChannelPlan[], child: GraphActor): void {
    const relay = new HostRelay(this, plans);
    try {
      applySpec(this, relay.linksTo(child.component as Component, this.#transport.unpackOptions));
      relay.deferSetup();
    } catch (error) {
      this.fail(error, 'Linking');
    }
  }

  #unlink(channel: number): void {
    const port = this.#channels.get(channel);
    this.#channels.delete(channel);
    port?.outerWire?.cut();
    terminateAll([...this.living].filter((actor) => actor instanceof HostRelay && actor.ports().length === 0));
  }

  async #settle(): Promise<void> {
    if (this.#isSettling) return;
    this.#isSettling = true;
    await this.runtime.whenIdle();
    this.#isSettling = false;
    this.#settled = this.#received;
    this.#transport.sendSoon();
  }

  /** Whatever changes the status comes with an event. */
  #onEvent(event: PipelineEvent): void {
    if (event.type === 'warning' || event.type === 'drop') this.send({ type: 'report', event });
    else this.#transport.sendSoon();
  }

  sendStatus(): void {
    if (!this.#child) return;
    const ready = this.startupOf(this.#child)?.stage !== 'settingUp';
    const { state } = this.runtime.completion;
    this.#sendIfChanged({ type: 'status', received: this.#received, settled: this.#settled, ready, ...state });
  }

  /** Tells the proxy what the child is waiting for. */
  sendWaits(): void {
    const inside = withDescendants([...this.living].filter((actor) => actor === this.#child));
    this.#sendIfChanged({ type: 'waits', received: this.#received, ...summarizeWaits(inside) });
  }

  #sendIfChanged(message: FromHost): void {
    const text = JSON.stringify(message);
    if (this.life.hasHalted || text === this.#latest.get(message.type)) return;
    this.#latest.set(message.type, text);
    this.send(message);
  }

  /** Has the proxy crash at this place among the messages, so that nothing after it counts. */
  reportCrash(error: DrumheadError): void {
    locate(error, this.#childPath);
    this.send({ type: 'crashed', error });
  }

  /** Its own faults are put down to the child. */
  protected override get faultPath(): string {
    return this.#childPath;
  }

  /** A crash is reported before the inputs that it closes are, or those would seem to have ended. */
  protected override onHalted(): void {
    super.onHalted();
    const { reason, error } = this.life.exit;
    if (reason === 'crashed' && error) this.reportCrash(error);
  }
}
