// The runtime's side of a proxy. It tells the host of each step in the child's life, and makes its own pipeline wait
// for whatever the host's would: for the child's setup, for sinks inside it, and for it to become idle.

import type { ElementKind } from '../graph/element-actor.js';
import type { ParentActor } from '../graph/parent-actor.js';
import type { Wire, WireSpec } from '../graph/wire.js';
import type { Wait } from '../inspect/waits.js';
import type { Release } from '../scheduling/gate.js';
import type { Callbacks } from '../values/callbacks.js';
import { TimeoutError } from '../values/errors.js';
import { Latch } from '../values/latch.js';
import type { QueueOptions } from '../values/pads.js';
import { Time } from '../values/time.js';
import type { ChannelPort } from './channel.js';
import { Heartbeat } from './heartbeat.js';
import type { ChannelPlan, FromHost, Status, ToHost, WaitReport } from './protocol.js';
import { RelayActor } from './relay-actor.js';
import type { RelayedClock } from './relayed-clock.js';
import { remoteWait } from './remote-waits.js';
import type { Placement, Transport, TransportClient } from './transport.js';

export class ProxyActor extends RelayActor implements TransportClient {
  readonly #placement: Placement;
  readonly #channels = new Map<number, ChannelPort>();
  /** The links that the host has not been told of. */
  readonly #unsentPlans = new Map<Wire, ChannelPlan>();
  readonly #drained = new Latch();
  /** Stands for the removals that are going on at the host. */
  readonly #removal = {};
  readonly #heartbeat = new Heartbeat(
    () => this.#ping(),
    (timeout) => this.#onSilence(timeout),
  );
  /** Undefined while there is no host. */
  #transport: Transport | undefined;
  #status: Status | undefined;
  #waits: WaitReport | undefined;
  #releaseBusy: Release | undefined;
  #lastChannel = 0;
  #sent = 0;
  /** How many messages a status must answer before it covers every link. */
  #sentUpToLink = 0;

  constructor(component: Callbacks, kind: ElementKind | undefined, placement: Placement) {
    super(component, kind);
    this.#placement = placement;
  }

  connect(): void {
    const { runtime, guard, name, parent } = this;
    const { terminationTimeout } = runtime.settings;
    const { recipe } = this.#placement;
    const transport = this.#placement.connect(this, runtime);
    this.#transport = transport;
    guard.register(() => transport.close());
    this.deferSetup();
    const channels = this.#takePlans((parent as ParentActor).startupOf(this));
    this.#sendLinks({ type: 'create', recipe, parentPath: parent.path, name, terminationTimeout, channels });
    guard.register(parent.childrenClock.subscribe((ratio) => this.send({ type: 'ratio', ratio })));
    if (this.life.request === 'stop') this.onStopRequested();
  }

  send(message: ToHost): void {
    if (!this.#transport) return;
    this.#sent++;
    this.#releaseBusy ??= this.runtime.markBusy();
    this.#transport.send(message);
  }

  #ping(): void {
    this.#transport?.send({ type: 'ping' });
    this.#transport?.flush();
  }

  channelFor(): number {
    return ++this.#lastChannel;
  }

  padOf(channel: number): string | undefined {
    return this.#channels.get(channel)?.label;
  }

  /** The links of one spec are sent together, since a child is told of them together. */
  addChannel(port: ChannelPort): void {
    const wire = port.outerWire as Wire;
    this.#channels.set(port.channel, port);
    this.#unsentPlans.set(wire, planOf(port, wire));
    this.runtime.scheduler.defer(() => {
      if (this.#unsentPlans.has(wire)) this.#sendLinks({ type: 'link', channels: this.#takePlans(wire.spec) });
    });
  }

  #takePlans(spec: WireSpec | undefined): ChannelPlan[] {
    const taken = [...this.#unsentPlans].filter(([wire]) => wire.spec === spec);
    for (const [wire] of taken) this.#unsentPlans.delete(wire);
    return taken.map(([, plan]) => plan);
  }

  #sendLinks(message: ToHost): void {
    if (this.life.hasHalted) return;
    this.send(message);
    this.#sentUpToLink = this.#sent;
    this.runtime.completion.openSink(this);
  }

  override openChannel(channel: number): void {
    this.send({ type: 'open', channel });
  }

  removeChannel(channel: number): void {
    // As a job, to come after the one that tells of the link.
    if (this.#channels.delete(channel)) this.runtime.scheduler.defer(() => this.send({ type: 'unlink', channel }));
  }

  protected override onStopRequested(): void {
    this.runtime.scheduler.defer(() => {
      this.send({ type: 'stop' });
      if (this.#status?.ready) this.completeSetup();
    });
  }

  /** The exit of the real child has its deadline at the host. Here it is enough that the host still answers. */
  protected override afterTerminateRequest(): void {
    const { completion, settings } = this.runtime;
    this.send({ type: 'terminate', finishing: completion.isFinishing });
    if (completion.isFinishing) this.#heartbeat.start(settings.terminationTimeout);
  }

  #onSilence(timeout: Time): void {
    const problem = `Its worker thread has not answered for ${Time.pretty(timeout)}, and is no longer waited for.`;
    const fix = 'Code on it must not block. If it needs longer, raise the terminationTimeout.';
    if (this.life.hasHalted) this.warn('CLEANUP_TIMEOUT', problem);
    else this.fail(new TimeoutError('TERMINATE_TIMEOUT', { problem, fix }), 'Terminating');
    this.onHostLost();
  }

  /** A bin's inputs may have ended while the sinks inside it still have work to do. */
  override drainConditions(): Latch[] {
    this.runtime.scheduler.defer(() => this.send({ type: 'drain' }));
    return [...super.drainConditions(), this.#drained];
  }

  reportWaits(): Wait[] {
    const report = this.#waits?.received === this.#sent ? this.#waits : undefined;
    return [remoteWait(report, this.#channels)];
  }

  receive(message: FromHost): void {
    if (message.type === 'report') this.runtime.emit(message.event);
    else if (message.type === 'pong') this.#heartbeat.onAnswer();
    else if (message.type === 'terminated') this.onHostLost();
    else if (!this.life.hasHalted) this.#handle(message);
  }

  #handle(message: FromHost): void {
    if ('channel' in message) this.#channels.get(message.channel)?.receive(message);
    if (message.type === 'unlink') this.#giveUpPad(message.channel);
    else if (message.type === 'status') this.#follow(message);
    else if (message.type === 'waits') this.#waits = message;
    else if (message.type === 'notification') this.notifyParent(message.notification);
    else if (message.type === 'latency') this.sync.setLatency(message.latency);
    else if (message.type === 'ratio') (this.clock as RelayedClock | undefined)?.setRatio(message.ratio);
    else if (message.type === 'crashed') this.fail(message.error, 'Its worker thread');
    else if (message.type === 'drained') this.#drained.open();
  }

  #follow(status: Status): void {
    const { completion, settings } = this.runtime;
    const idle = status.settled === this.#sent;
    this.#status = status;
    // A bin is set up before its children are, and these have had their chance once the host is idle.
    if (status.ready && (idle || this.life.request === 'stop')) this.completeSetup();
    if (status.open || status.received < this.#sentUpToLink) completion.openSink(this);
    else completion.close(this);
    if (status.removing) completion.openRemoval(this.#removal, () => this.#abandonRemoval());
    else completion.close(this.#removal);
    if (status.due && settings.autoFinish) completion.expect();
    if (idle) this.#endBusy();
  }

  #abandonRemoval(): void {
    const waited = Time.pretty(this.runtime.settings.terminationTimeout);
    this.warn('DRAIN_TIMEOUT', `A removal inside it was not over ${waited} after the last sink had ended.`);
    this.runtime.completion.close(this.#removal);
  }

  #endBusy(): void {
    this.#releaseBusy?.();
    this.#releaseBusy = undefined;
    this.runtime.checkIdle();
  }

  #giveUpPad(channel: number): void {
    const port = this.#channels.get(channel);
    if (!port || this.isLeaving) return;
    this.parent.report({ type: 'childPadRemoved', child: this.name, pad: port.padName }, () => port.outerWire?.cut());
  }

  onHostLost(): void {
    this.#transport = undefined;
    this.#heartbeat.stop();
    this.exit();
    this.cleanUpIfQuiet();
    this.#endBusy();
  }

  /** It has not ended until the real child has. */
  protected override get isQuiet(): boolean {
    return super.isQuiet && !this.#transport;
  }

  protected override onHalted(): void {
    super.onHalted();
    this.send({ type: 'kill', error: this.life.exit.error });
    if (this.#transport) this.#heartbeat.start(this.runtime.settings.terminationTimeout);
    this.runtime.completion.close(this);
    this.runtime.completion.close(this.#removal);
    this.#drained.open();
  }
}

function planOf({ channel, definition, id, options }: ChannelPort, wire: Wire): ChannelPlan {
  const { direction, name } = definition;
  const peer = (direction === 'input' ? wire.from : wire.to).address;
  return { channel, direction, pad: name, id, options, peer, queue: queueOf(wire) };
}

/** The settings of a wire, overridden by those of the wires that lead to it through bins. */
function queueOf({ queue, from }: Wire): QueueOptions {
  const given = Object.fromEntries(Object.entries(queue).filter(([, value]) => value !== undefined));
  return from.upstream ? { ...given, ...queueOf(from.upstream) } : given;
}
