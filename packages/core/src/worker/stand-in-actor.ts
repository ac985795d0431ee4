// The runtime's side of a stand-in. It tells the host of each step in the child's life, and makes its own pipeline wait
// for whatever the host's would: for the child's setup, for sinks inside it, and for it to become idle.

import type { QueueOptions } from '../components/pads.js';
import { CrashError, TimeoutError } from '../errors.js';
import type { Launch } from '../graph/launch.js';
import type { Wire } from '../graph/wire.js';
import type { Closing, ElementKind } from '../runtime/element-actor.js';
import { Time } from '../time/time.js';
import type { PackedOptions } from './cloning.js';
import { type Gateway, GatewayActor, type LanePort } from './gateway.js';
import { checkNotLoading } from './loading.js';
import type { FromHost, LanePlan, Recipe, Status, ToHost } from './messages.js';
import { Outbox, uncloneableError } from './outbox.js';
import { packError, unpackError } from './packed-error.js';
import type { RelayedClock } from './relayed-clock.js';
import { type Tenant, Thread } from './thread.js';
import { Vigil } from './vigil.js';

const AT_WORK = 'Running on a worker thread';

export class StandInActor extends GatewayActor implements Tenant {
  declare clock: RelayedClock | undefined;
  readonly #recipe: Recipe;
  readonly #threadName: string | undefined;
  readonly #lanes = new Map<number, LanePort>();
  /** The links that the host has not been told of. */
  readonly #untold = new Map<Wire, LanePlan>();
  readonly #drainWaiters: (() => void)[] = [];
  /** Undefined while there is no host to hear. */
  #outbox: Outbox<ToHost> | undefined;
  #exports: Readonly<Record<string, unknown>> = {};
  #status: Status | undefined;
  #vigil: Vigil | undefined;
  #lastLane = 0;
  #sent = 0;
  /** How many messages a status must answer before it can vouch for every link. */
  #sentUpToLink = 0;
  #onHostGone = () => {};

  constructor(component: Gateway, kind: ElementKind | undefined, recipe: Recipe, threadName: string | undefined) {
    super(component, kind);
    this.#recipe = recipe;
    this.#threadName = threadName;
    this.setup = 'deferred';
    this.onDormancy(undefined);
  }

  connect(): void {
    const { runtime, guard, name, parent } = this;
    const { terminationTimeout } = runtime;
    const recipe = this.#recipe;
    checkNotLoading(recipe);
    const thread = Thread.for(runtime, this.#threadName);
    const child = thread.admit(this);
    const hostGone = new Promise<void>((resolve) => {
      this.#onHostGone = resolve;
    });
    guard.register(() => {
      this.#outbox = undefined;
      return thread.release(child);
    });
    // It is the vigil that limits this wait.
    guard.register(() => hostGone, { tag: 'on the worker thread', timeout: Time.days(7) });
    this.#vigil = new Vigil(
      terminationTimeout,
      () => this.#outbox?.post({ type: 'ping' }),
      (patience) => this.#onSilence(patience),
    );
    this.#outbox = new Outbox<ToHost>(child, {
      postBatch: (batch) => thread.post(batch),
      onUncloneable: (message) => {
        const pad = 'lane' in message ? this.#lanes.get(message.lane)?.label : undefined;
        this.fail(uncloneableError(message, 'to', pad), 'Sending');
      },
    });
    const lanes = this.#takePlans(this.launch);
    this.#sendLinks({ type: 'create', recipe, parentPath: parent.path, name, terminationTimeout, lanes });
    guard.register(parent.childrenClock.subscribe((ratio) => this.send({ type: 'ratio', ratio })));
    if (this.stopping) this.requestStop();
    this.#findErrorClasses();
  }

  /** Nothing waits for this, as the module may be the one that is awaiting the pipeline. The worker reports faults. */
  #findErrorClasses(): void {
    import(this.#recipe.module).then(
      (exports) => {
        this.#exports = exports;
      },
      () => {},
    );
  }

  send(message: ToHost): void {
    if (!this.#outbox) return;
    if (this.#sent++ === (this.#status?.settled ?? 0)) this.runtime.awaiting.add(this);
    this.#outbox.send(message);
  }

  laneFor(): number {
    return ++this.#lastLane;
  }

  /** The links of one spec go together, since a child hears of them together. */
  addLane(port: LanePort): void {
    const wire = port.outerWire as Wire;
    this.#lanes.set(port.lane, port);
    this.#untold.set(wire, planOf(port, wire));
    this.runtime.scheduler.defer(() => {
      if (this.#untold.has(wire)) this.#sendLinks({ type: 'link', lanes: this.#takePlans(wire.launch) });
    });
  }

  #takePlans(launch: Launch | undefined): LanePlan[] {
    const taken = [...this.#untold].filter(([wire]) => wire.launch === launch);
    for (const [wire] of taken) this.#untold.delete(wire);
    return taken.map(([, plan]) => plan);
  }

  #sendLinks(message: ToHost): void {
    if (this.phase === 'halted') return;
    this.send(message);
    this.#sentUpToLink = this.#sent;
    this.runtime.completion.open(this);
  }

  removeLane({ lane }: LanePort): void {
    // As a job, to come after the one that tells of the link.
    if (this.#lanes.delete(lane)) this.runtime.scheduler.defer(() => this.send({ type: 'unlink', lane }));
  }

  override requestStop(): void {
    this.runtime.scheduler.defer(() => {
      this.send({ type: 'stop' });
      if (this.#status?.ready) this.completeSetup();
    });
  }

  dismissChild(): void {
    const { finishing } = this.runtime;
    this.send({ type: 'dismiss', finishing });
    if (finishing) this.#vigil?.begin();
  }

  /** What follows a `handleTerminateRequest` is the deadline for the exit, and it is the real child that has that. */
  override call(name: string, invoke: () => unknown, then?: () => void): void {
    super.call(name, invoke, name === 'handleTerminateRequest' ? undefined : then);
  }

  #onSilence(patience: Time): void {
    const problem = `Its worker thread has not answered for ${Time.pretty(patience)}, and is no longer waited for.`;
    const fix = 'Code on it must not block. If it needs longer, raise the terminationTimeout.';
    if (this.phase === 'halted') this.warn('CLEANUP_TIMEOUT', problem);
    else this.fail(new TimeoutError('TERMINATE_TIMEOUT', { problem, fix }), 'Terminating');
    this.#loseHost();
  }

  /** A bin's inputs may have ended while the sinks inside it still have work to do. */
  override closings(): Closing[] {
    const whenClosed = (waiter: () => void) => {
      if (this.phase === 'halted') return waiter();
      if (this.#drainWaiters.push(waiter) === 1) this.runtime.scheduler.defer(() => this.send({ type: 'drain' }));
    };
    return [...super.closings(), { whenClosed }];
  }

  hear(messages: readonly FromHost[]): void {
    for (const message of messages) {
      if (message.type === 'report') this.runtime.emit(message.event);
      else if (message.type === 'pong') this.#vigil?.onAnswer();
      else if (message.type === 'gone') this.#loseHost();
      else if (this.phase !== 'halted') this.#handle(message);
    }
  }

  #handle(message: FromHost): void {
    if ('lane' in message) this.#lanes.get(message.lane)?.hear(message);
    if (message.type === 'unlink') this.#giveUpPad(message.lane);
    else if (message.type === 'status') this.#follow(message);
    else if (message.type === 'notification') this.notifyParent(message.notification);
    else if (message.type === 'latency') this.latency = message.latency;
    else if (message.type === 'ratio') this.clock?.hear(message.ratio);
    else if (message.type === 'crashed') this.fail(unpackError(message.error, this.#exports), 'Its worker thread');
    else if (message.type === 'drained') this.#endDrain();
  }

  #follow(status: Status): void {
    const { runtime } = this;
    const idle = status.settled === this.#sent;
    this.#status = status;
    // A bin is set up before its children are, and these have had their chance once the host is idle.
    if (status.ready && (idle || this.stopping)) this.completeSetup();
    if (status.open || status.heard < this.#sentUpToLink) runtime.completion.open(this);
    else runtime.completion.close(this);
    if (status.due && runtime.autoFinish) runtime.completion.expect();
    if (idle && runtime.awaiting.delete(this)) runtime.checkIdle();
  }

  #giveUpPad(lane: number): void {
    const port = this.#lanes.get(lane);
    if (!port || this.leaving) return;
    const report = { type: 'childPadRemoved', child: this.name, pad: port.padName } as const;
    this.parent.report(report, { after: () => port.outerWire?.sever() });
  }

  #endDrain(): void {
    for (const waiter of this.#drainWaiters.splice(0)) waiter();
  }

  #loseHost(): void {
    this.#outbox = undefined;
    this.#vigil?.end();
    this.#onHostGone();
    this.finish();
  }

  onDormancy(waits: string | undefined): void {
    this.activities.background[0] = waits ? `${AT_WORK}, where ${waits}` : AT_WORK;
  }

  onThreadDied(how: string, cause: unknown): void {
    const fix = cause === undefined ? 'Code on it must not call process.exit.' : undefined;
    this.fail(new CrashError('WORKER_DIED', { problem: `Its worker thread ${how}`, fix, cause }), 'Its worker thread');
    this.#loseHost();
  }

  protected override onHalted(): void {
    super.onHalted();
    const { error } = this.exit;
    this.send({ type: 'kill', error: error && packError(error) });
    this.#vigil?.begin();
    this.runtime.completion.close(this);
    this.#endDrain();
  }
}

function planOf({ lane, definition, id, options }: LanePort, wire: Wire): LanePlan {
  const { direction, name } = definition;
  const peer = (direction === 'input' ? wire.from : wire.to).address;
  return { lane, direction, pad: name, id, options: options as PackedOptions, peer, queue: queueOf(wire) };
}

/** The settings of a wire, and over them those of the wires that lead to it through bins. */
function queueOf({ queue, from }: Wire): QueueOptions {
  const given = Object.fromEntries(Object.entries(queue).filter(([, value]) => value !== undefined));
  return from.upstream ? { ...given, ...queueOf(from.upstream) } : given;
}
