import { type Component, type Logger, Time } from '@drumhead/core';
import { AssertionError } from '../describe.js';
import { TestingSink } from '../elements/sinks.js';
import { type ElementRun, receivedBy, surround, warningsOf } from '../harness.js';
import { TestingPipeline } from '../testing-pipeline.js';
import { type Buffers, Feeder } from './feeder.js';
import type { ContractPoint } from './options.js';
import type { LinkedInput, LinkedPad, Wiring } from './wiring.js';

/** Chooses the buffers for each input. */
export type Feed = (input: LinkedInput) => Buffers;

/** What a point may need to know beside how to run the element. */
export interface CheckContext {
  /** The name of the element's class. */
  readonly name: string;
  /** Whether the test requires the element to know `EndOfSegment`. */
  readonly segments: boolean;
}

/** Runs the element in the way of one point, and returns what is wrong, if anything. A crash is wrong as well. */
export type Check = (trial: Trial, context: CheckContext) => Promise<string | undefined>;

/** A pipeline with a fresh element in it. The feeders and the sinks are in the order of the wiring's pads. */
export interface Stage {
  readonly pipeline: TestingPipeline;
  readonly feeders: readonly Feeder[];
  readonly sinks: readonly TestingSink<unknown>[];
  /** Sends the buffers that `feed` chooses to each input. */
  push(feed: Feed): void;
  /** Ends every input, and waits until the pipeline is done. */
  finish(): Promise<Outcome>;
}

/** What a finished run gave. The outputs are in the order of the wiring's pads. */
export interface Outcome {
  readonly outputs: readonly Pick<ElementRun<unknown>, 'payload' | 'buffers'>[];
  readonly warnings: ElementRun['warnings'];
}

/** How a stage differs from the usual one. */
export interface StageOptions {
  /** The outputs whose sinks have room for one buffer and take none. */
  readonly stalled?: readonly LinkedPad[];
  readonly logger?: Logger;
  readonly terminationTimeout?: Time;
}

/** Feeds each input its sample as it was given. */
export const whole: Feed = ({ sample }) => sample.whole();

/** Feeds one input these buffers, and the others as `rest` says. */
export const feedOne =
  (chosen: LinkedInput, buffers: Buffers, rest: Feed = whole): Feed =>
  (input) =>
    input === chosen ? buffers : rest(input);

/** Keeps the pads that have not been excused from a point. */
export const subjectTo = <Pad extends LinkedPad>(point: ContractPoint, pads: readonly Pad[]): Pad[] =>
  pads.filter(({ skip }) => !skip.includes(point));

/** Returns the offset of the first byte in which two payloads differ, if there is one. */
export function firstDifference(a: Uint8Array, b: Uint8Array): number | undefined {
  const index = a.findIndex((byte, at) => byte !== b[at]);
  return index >= 0 ? index : a.length === b.length ? undefined : a.length;
}

/** The ways in which the points of the contract run an element with one wiring. */
export class Trial {
  readonly wiring: Wiring;
  /**
   * Whether the contract has added on-request pads that the test did not ask for. It cannot know what those are for, so
   * it then makes no claim about what the outputs should hold.
   */
  readonly guessed: boolean;
  /** The points that are skipped for the whole element. */
  readonly skip: readonly ContractPoint[];
  readonly #create: () => Component;

  constructor(create: () => Component, wiring: Wiring, skip: readonly ContractPoint[], guessed = false) {
    this.#create = create;
    this.wiring = wiring;
    this.skip = skip;
    this.guessed = guessed;
  }

  /** Returns a trial of the same element with another wiring. */
  rewired(wiring: Wiring, guessed: boolean): Trial {
    return new Trial(this.#create, wiring, this.skip, guessed);
  }

  /** Opens a problem with the pads that it concerns, unless the element has no others. */
  about(pads: readonly LinkedPad[], problem: string): string {
    if (this.wiring.plain || pads.length === 0) return problem;
    return `${pads.length > 1 ? 'Pads' : 'Pad'} ${pads.map(({ label }) => label).join(', ')}: ${problem}`;
  }

  /** Runs the element to its end. */
  run(feed: Feed = whole): Promise<Outcome> {
    return this.stage({}, (stage) => {
      stage.push(feed);
      return stage.finish();
    });
  }

  /** Runs the element to its end, but one input gets its data, or its end, only when the others can do no more. */
  runWithLate(late: LinkedInput, what: 'data' | 'end', feed: Feed = whole): Promise<Outcome> {
    return this.stage({}, async ({ pipeline, feeders, push, finish }) => {
      const isHeld = (input: LinkedInput) => input === late && what === 'data';
      push((input) => (isHeld(input) ? [] : feed(input)));
      for (const [index, input] of this.wiring.inputs.entries()) if (input !== late) feeders[index].end();
      await pipeline.runUntilIdle();
      push((input) => (isHeld(input) ? feed(input) : []));
      return finish();
    });
  }

  /** Feeds the buffers without ending the streams, runs until idle, and lets `inspect` look before shutting down. */
  midStream<Result>(
    feed: Feed,
    stalled: readonly LinkedPad[],
    inspect: (stage: Stage) => Promise<Result> | Result,
  ): Promise<Result> {
    return this.stage({ stalled, terminationTimeout: Time.seconds(1) }, async (stage) => {
      stage.push(feed);
      await stage.pipeline.runUntilIdle();
      return inspect(stage);
    });
  }

  /** Starts a pipeline around a fresh element, lets `script` drive it, and shuts it down. */
  async stage<Result>(options: StageOptions, script: (stage: Stage) => Promise<Result>): Promise<Result> {
    const { stalled = [], ...startOptions } = options;
    const { inputs, outputs } = this.wiring;
    const feeders = inputs.map(({ sample }) => new Feeder(sample.streamFormat));
    const sinks = outputs.map((output) => new TestingSink<unknown>({ autodemand: !stalled.includes(output) }));
    // An output that pushes beside others is meant to run ahead of its sink, so that must not overflow.
    const capacity = outputs.length > 1 && { toiletCapacity: Number.MAX_SAFE_INTEGER };
    const spec = surround(
      this.#create(),
      inputs.map(({ pad, props }, index) => ({ pad: pad.name, props, source: feeders[index].source })),
      outputs.map((output, index) => ({
        pad: output.pad.name,
        props: output.props,
        sink: sinks[index],
        sinkProps: { ...capacity, ...(stalled.includes(output) && { targetQueueSize: 1 }) },
      })),
    );
    const pipeline = TestingPipeline.start({ ...startOptions, spec, virtualTime: true });
    const push = (feed: Feed) => {
      for (const [index, input] of inputs.entries()) feeders[index].push(feed(input));
    };
    const finish = async () => {
      for (const feeder of feeders) feeder.end();
      await pipeline.runUntilDone().catch((error) => {
        const open = outputs.filter((_, index) => !sinks[index].input.ended);
        if (!(error instanceof AssertionError) || open.length === 0 || this.wiring.plain) throw error;
        throw new AssertionError(this.about(open, `The stream was never ended. ${error.message}`), { cause: error });
      });
      return { outputs: sinks.map(receivedBy), warnings: warningsOf(pipeline) };
    };
    try {
      return await script({ pipeline, feeders, sinks, push, finish });
    } finally {
      await pipeline[Symbol.asyncDispose]();
    }
  }
}
