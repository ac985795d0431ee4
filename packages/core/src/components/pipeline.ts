import type { Observable } from 'rxjs';
import { explain } from '../inspect/explain.js';
import { type Hold, holdsOf } from '../inspect/holds.js';
import { toMermaid } from '../inspect/mermaid.js';
import type { PipelineStats } from '../inspect/view.js';
import { DEFAULT_SETTINGS, type Logger } from '../runtime/runtime.js';
import { withDescendants } from '../runtime/tree.js';
import { ChainBuilder } from '../spec/chain-builder.js';
import type { TimeSource } from '../time/time-source.js';
import { createObservable } from '../values/observable.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { PipelineEvent } from '../values/reports.js';
import { Time } from '../values/time.js';
import type { Spec } from './chain.js';
import { Parent } from './parent.js';
import { PipelineActor } from './pipeline-actor.js';

/** Options of {@link Pipeline.start} and {@link run}. */
export interface StartOptions {
  /** Aborting it terminates the pipeline, and `done` rejects with its reason. */
  readonly signal?: AbortSignal | undefined;
  /** Drives every timer, clock and timeout, except those of shutting down. By default, real time. */
  readonly timeSource?: TimeSource | undefined;
  /** Gets every warning. By default they go to `events$` alone. */
  readonly logger?: Logger | undefined;
  /** `false` keeps the pipeline running after its sinks have ended. */
  readonly autoFinish?: boolean | undefined;
  /**
   * How long an async callback may ignore its component's `signal` before it is abandoned, how long a component of a
   * finished pipeline may put off its `exit`, and how long a removal may outlast the last sink. By default 5 s.
   */
  readonly terminationTimeout?: Time | undefined;
}

/** Options of {@link Pipeline.terminate}. */
export interface TerminateOptions {
  /** By default the pipeline's `terminationTimeout`. */
  readonly timeout?: Time;
  /** At the timeout, kill whatever is left instead of rejecting. */
  readonly force?: boolean;
}

/** What {@link Pipeline.terminate} yields. */
export interface TerminateResult {
  /** Whether the pipeline had to be killed. */
  readonly timedOut: boolean;
}

const timeoutRule = option.time({ min: 0n });
const startRules = {
  signal: option.custom<AbortSignal>('an AbortSignal', (value) => hasMethods(value, 'addEventListener')).optional(),
  timeSource: option
    .custom<TimeSource>('an object with now and schedule', (value) => hasMethods(value, 'now', 'schedule'))
    .default(DEFAULT_SETTINGS.timeSource),
  logger: option
    .custom<Logger>('an object with warn, such as console', (value) => hasMethods(value, 'warn'))
    .optional(),
  autoFinish: option.boolean().default(DEFAULT_SETTINGS.autoFinish),
  terminationTimeout: timeoutRule.default(DEFAULT_SETTINGS.terminationTimeout),
};

/**
 * The root of a graph. Use it as it is, or subclass it to react to its children. It runs once.
 *
 * When its owner misuses it, with a wrong spec for instance, the call throws and nothing changes. The same mistake
 * in one of its own callbacks crashes it.
 */
export class Pipeline extends Parent {
  readonly #actor: PipelineActor;

  /** `name` opens the path of every component in it. By default it is `pipeline`. */
  constructor(options?: { readonly name?: string }) {
    super();
    ChainBuilder.refuseAsOptions(options, 'Pipeline', 'Pass it to pipeline.spec(…).');
    const { name } = readOptions('Pipeline', options, { name: option.string().default('pipeline') });
    this.#actor = new PipelineActor(this, name);
  }

  /**
   * Settles once, after all cleanup. Resolves when the sinks have ended, or after {@link stop} or {@link terminate}.
   * Rejects with a crash, a stall, or the reason of an aborted signal.
   */
  get done(): Promise<void> {
    return this.#actor.awaited();
  }

  /** What happens in the pipeline from the moment of subscribing, at any depth. It completes when the pipeline has. */
  get events$(): Observable<PipelineEvent> {
    const actor = this.#actor;
    return createObservable((subscriber) =>
      actor.life.state === 'terminated' ? subscriber.complete() : actor.runtime.listen(subscriber),
    );
  }

  /** Sets it going. No callback runs before this returns, so there is still time to subscribe to {@link events$}. */
  start(options?: StartOptions): this {
    this.#actor.start(readOptions('start', options, startRules));
    return this;
  }

  /** Ends the sources and lets what they have sent reach the sinks, which see a real end. Returns {@link done}. */
  stop(): Promise<void> {
    this.#actor.stop();
    return this.done;
  }

  /** Shuts down without draining. Resolves when the pipeline is gone, however it ended; {@link done} says how. */
  terminate(options?: TerminateOptions): Promise<TerminateResult> {
    const { timeout, force } = readOptions('terminate', options, {
      timeout: timeoutRule.default(this.#actor.runtime.settings.terminationTimeout),
      force: option.boolean().default(false),
    });
    return this.#actor.terminate(timeout, force);
  }

  /** Sends a message to `handleCall` and yields the reply. Rejects if none has come after `timeout`, by default 5 s. */
  call(message: unknown, options?: { readonly timeout?: Time }): Promise<unknown> {
    const { timeout } = readOptions('call', options, { timeout: timeoutRule.default(Time.seconds(5)) });
    return this.#actor.call(message, timeout);
  }

  /** Resolves once nothing can run until time passes or the outside world acts. Virtual time is built on this. */
  whenIdle(): Promise<void> {
    return this.#actor.runtime.whenIdle();
  }

  /** The state of every link: now, or as it was when the pipeline began to end. */
  stats(): PipelineStats {
    return { links: this.#actor.view.links.map(({ stats }) => stats) };
  }

  /** Where the runtime is holding data back now, and why. */
  holds(): Hold[] {
    return withDescendants(this.#actor.living).flatMap(holdsOf);
  }

  /** Says, a line for each component, what it is doing or whom it is waiting for. */
  explain(): string {
    return explain(this.#actor);
  }

  /** The graph as a Mermaid flowchart, with pads and formats on its edges. */
  toMermaid(): string {
    return toMermaid(this.#actor.view);
  }

  /** Answers {@link call}: by returning anything but `undefined`, or by calling `reply`, now or later. */
  handleCall?(message: unknown, reply: (value: unknown) => void): unknown;
}

/** Starts a pipeline, or one made from a spec, and waits until it is done and has released everything. */
export async function run(work: Spec | Pipeline, options?: StartOptions): Promise<void> {
  ChainBuilder.refuseAsOptions(options, 'run', 'Put the chains in one list: run([first, second]).');
  const pipeline = work instanceof Pipeline ? work : new Pipeline();
  if (!(work instanceof Pipeline)) pipeline.spec(work);
  await pipeline.start(options).done;
}
