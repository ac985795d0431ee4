import {
  ActionError,
  type ChildRef,
  type Component,
  DrumheadError,
  LinkError,
  type Logger,
  OptionError,
  option,
  type PadName,
  type PadRef,
  Parent,
  Pipeline,
  type PipelineEvent,
  type PipelineStats,
  type RemovalOptions,
  readOptions,
  type Spec,
  type SpecOptions,
  type TerminateOptions,
  type TerminateResult,
  Time,
} from '@drumhead/core';
import { ChildHistory } from './child-history.js';
import { nextTurn } from './real-time.js';
import { Recorder } from './recorder.js';
import { type TestContext, whenTestEnds } from './test-hooks.js';
import { TimeDriver } from './time-driver.js';

/** Options of {@link TestingPipeline.start}. Give a `spec` or a `pipeline`, or neither for an empty one. */
export interface TestingPipelineOptions {
  readonly spec?: Spec;
  readonly specOptions?: SpecOptions;
  /** Your own pipeline, not yet started. It behaves as it would alone. */
  readonly pipeline?: Pipeline;
  /** Time stands still, except in `advance` and while an assertion waits. */
  readonly virtualTime?: boolean;
  /** The context that node:test or vitest gives a test. The pipeline is shut down when that test ends. */
  readonly test?: TestContext;
  /** With a `spec`, whether to crash when a bin gives up a pad. True by default. */
  readonly raiseOnChildPadRemoved?: boolean;
  /** `false` keeps it running after its sinks have ended. */
  readonly autoFinish?: boolean;
  readonly signal?: AbortSignal;
  readonly logger?: Logger;
  readonly terminationTimeout?: Time;
}

/** A value that the pipeline checks for itself. */
const passed = <Value>() => option.custom<Value>('anything', () => true).optional();
const rules = {
  spec: passed<Spec>(),
  specOptions: passed<SpecOptions>(),
  pipeline: option
    .custom<Pipeline>('a Pipeline, such as new MyPipeline()', (value) => value instanceof Pipeline)
    .optional(),
  virtualTime: option.boolean().default(false),
  test: passed<TestContext>(),
  raiseOnChildPadRemoved: option.boolean().default(true),
  autoFinish: passed<boolean>(),
  signal: passed<AbortSignal>(),
  logger: passed<Logger>(),
  terminationTimeout: passed<Time>(),
};

class SpecPipeline extends Pipeline {
  readonly #strict: boolean;

  constructor(strict: boolean) {
    super();
    this.#strict = strict;
  }

  override handleInfo(): void {}

  override handleChildPadRemoved(child: string, pad: PadName): void {
    if (!this.#strict) return;
    const fix = 'If that is expected, start with raiseOnChildPadRemoved: false.';
    throw new LinkError('CHILD_PAD_REMOVED', { problem: `${child} removed its pad ${pad.name}.`, fix, pad: pad.name });
  }
}

export let recorderOf: (pipeline: TestingPipeline) => Recorder<PipelineEvent>;
export let historyOf: (pipeline: TestingPipeline) => ChildHistory;

/**
 * Runs a pipeline for a test, and records what happens in it for the assertions. A crash that the test does not look
 * at, through `done` or `assertPipelineCrashed`, fails the test.
 */
export class TestingPipeline {
  /** The pipeline itself. */
  readonly pipeline: Pipeline;
  readonly #recorder: Recorder<PipelineEvent>;
  readonly #history: ChildHistory;
  readonly #driver: TimeDriver;
  #crash: { error: unknown } | undefined;
  #crashSeen = false;
  #ended = false;

  static {
    recorderOf = (pipeline) => {
      if (#recorder in Object(pipeline)) return pipeline.#recorder;
      const fix = 'Start it with TestingPipeline.start({ spec }) or ({ pipeline }).';
      throw new OptionError('INVALID_OPTION', { problem: 'An assertion takes a TestingPipeline first.', fix });
    };
    historyOf = (pipeline) => pipeline.#history;
  }

  /** Starts a pipeline. A wrong spec throws at once. */
  static start(options?: TestingPipelineOptions): TestingPipeline {
    return new TestingPipeline(options);
  }

  private constructor(options: TestingPipelineOptions | undefined) {
    const read = readOptions('TestingPipeline.start', options, rules);
    const { spec, specOptions, pipeline: own, virtualTime, test, raiseOnChildPadRemoved, ...startOptions } = read;
    if (spec && own) {
      const problem = 'TestingPipeline.start was given both a spec and a pipeline.';
      throw new OptionError('INVALID_OPTION', {
        problem,
        fix: 'Give one, and call spec(…) on the result to add more.',
      });
    }
    const pipeline = own ?? new SpecPipeline(raiseOnChildPadRemoved);
    if (spec) pipeline.spec(spec, specOptions);
    this.pipeline = pipeline;
    this.#history = new ChildHistory(pipeline);
    this.#history.noteSpec(spec && specOptions);
    this.#driver = new TimeDriver(pipeline, virtualTime);
    this.#recorder = new Recorder({
      advanceUntil: virtualTime ? (enough, timeout) => this.#driver.advance(timeout, enough) : undefined,
      check: () => this.#throwCrash(),
      explain: () => pipeline.explain(),
    });
    pipeline.events$.subscribe((event) => this.#recorder.add(event));
    pipeline.start({ ...startOptions, timeSource: this.#driver.virtual });

    const managed = whenTestEnds(test, () => this[Symbol.asyncDispose]());
    pipeline.done.then(
      () => this.#end(),
      async (error) => {
        this.#crash = { error };
        this.#end();
        // With no runner to tell, an unhandled rejection is how to fail. One left idle as the process exits is no fault.
        if (managed || (error instanceof DrumheadError && error.code === 'STALLED')) return;
        await nextTurn();
        if (!this.#crashSeen) throw error;
      },
    );
  }

  #end(): void {
    this.#ended = true;
    this.#recorder.close();
  }

  #throwCrash(): void {
    if (!this.#crash) return;
    this.#crashSeen = true;
    throw this.#crash.error;
  }

  /** The pipeline's `done`. Reading it makes a crash the test's own business. */
  get done(): Promise<void> {
    this.#crashSeen = true;
    return this.pipeline.done.then();
  }

  /** Everything that has happened so far, in order and at any depth, whether or not an assertion has claimed it. */
  get events(): readonly PipelineEvent[] {
    return this.#recorder.all;
  }

  /** The pipeline's present. Virtual time starts at zero. */
  now(): Time {
    return this.pipeline.now();
  }

  /** Lets start-up finish, and then virtual time pass, running until idle between ticks. A tick at the very end counts. */
  async advance(duration: Time): Promise<void> {
    await this.#driver.advance(option.time({ min: 0n }).check(duration, 'advance: the duration'));
    if (!this.#crashSeen) this.#throwCrash();
  }

  /** Waits until nothing can run without time passing. Async callbacks are awaited, unless they are in `sleep`. */
  async runUntilIdle(): Promise<void> {
    await this.#driver.settle();
    if (!this.#crashSeen) this.#throwCrash();
  }

  /** Waits for `done`, letting up to `limit` of virtual time pass (by default an hour). Fails if it gets stuck. */
  async runUntilDone(limit: Time = Time.hours(1)): Promise<void> {
    await this.#driver.finish(limit);
    this.#throwCrash();
  }

  /** Finds a child by its name, or by the names that lead to it through bins. */
  child<Child extends Component = Component>(...path: [string, ...string[]]): Child {
    let found: Component = this.#running;
    for (const name of path) {
      const children: ReadonlyMap<string, Component> = found instanceof Parent ? found.children : new Map();
      const next = children.get(name);
      if (!next) {
        const fix = `Its children are: ${[...children.keys()].join(', ') || 'none'}.`;
        throw new LinkError('UNKNOWN_CHILD', {
          problem: `There is no child "${name}".`,
          fix,
          path: found.componentPath,
        });
      }
      found = next;
    }
    return found as Child;
  }

  get #running(): Pipeline {
    if (!this.#ended) return this.pipeline;
    this.#throwCrash();
    const fix = 'It finishes when its sinks end, unless it is started with autoFinish: false.';
    throw new ActionError('PIPELINE_ENDED', { problem: 'It has ended.', fix, path: this.pipeline.componentPath });
  }

  /** The pipeline's own `spec`. */
  spec(spec: Spec, options?: SpecOptions): void {
    this.#running.spec(spec, options);
    this.#history.noteSpec(options);
  }

  /** The pipeline's own `notifyChild`. */
  notifyChild(child: ChildRef, notification: unknown): void {
    this.#running.notifyChild(child, notification);
  }

  /** The pipeline's own `removeChildren`. */
  removeChildren(children: ChildRef | readonly ChildRef[], options?: RemovalOptions): Promise<void> {
    return this.#running.removeChildren(children, options);
  }

  /** The pipeline's own `removeLink`. */
  removeLink(child: ChildRef, pad: PadRef, options?: RemovalOptions): Promise<void> {
    return this.#running.removeLink(child, pad, options);
  }

  /** The pipeline's own `post`. */
  post(message: unknown): void {
    this.#running.post(message);
  }

  /** The pipeline's own `call`. */
  call(message: unknown, options?: { readonly timeout?: Time }): Promise<unknown> {
    return this.pipeline.call(message, options);
  }

  /** Ends the sources, and waits for {@link done}. */
  stop(): Promise<void> {
    void this.pipeline.stop();
    return this.done;
  }

  /** The pipeline's own `terminate`. */
  terminate(options?: TerminateOptions): Promise<TerminateResult> {
    return this.pipeline.terminate(options);
  }

  /** The pipeline's own `stats`. */
  stats(): PipelineStats {
    return this.pipeline.stats();
  }

  /** The pipeline's own `explain`. */
  explain(): string {
    return this.pipeline.explain();
  }

  /** The pipeline's own `toMermaid`. */
  toMermaid(): string {
    return this.pipeline.toMermaid();
  }

  /** Shuts it down, and throws a crash that the test has not seen. `await using` calls this. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.pipeline.terminate({ force: true });
    await this.pipeline.done.catch(() => {});
    if (!this.#crashSeen) this.#throwCrash();
  }
}
