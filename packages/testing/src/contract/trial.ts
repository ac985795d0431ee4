import { type Component, type InputProps, type MediaBuffer, type OutputPad, Time } from '@drumhead/core';
import { TestingSink } from '../elements/sinks.js';
import { type ElementRun, runElement, surround, type TestInput } from '../harness.js';
import { TestingPipeline } from '../testing-pipeline.js';
import type { Sample } from './sample.js';

type Buffers = readonly MediaBuffer<unknown>[];

/** A pipeline with a fresh element in it, whose input stays open. */
export interface Stage {
  readonly pipeline: TestingPipeline;
  readonly sink: TestingSink;
  /** The output that feeds the element, once it has been asked for data. */
  readonly upstream: () => OutputPad | undefined;
}

/** The ways in which the points of the contract run an element. */
export class Trial {
  readonly create: () => Component;
  /** Undefined for a source. */
  readonly sample: Sample | undefined;
  readonly #link: InputProps<object>;

  constructor(create: () => Component, sample: Sample | undefined, link: InputProps<object>) {
    this.create = create;
    this.sample = sample;
    this.#link = link;
  }

  run(input: Buffers | undefined = this.sample?.whole()): Promise<ElementRun> {
    return runElement(this.create(), this.#inputs(input ?? []));
  }

  /** Feeds the buffers without ending the stream, runs until idle, and lets `inspect` look before shutting down. */
  async midStream<Result>(
    buffers: Buffers,
    demanding: boolean,
    inspect: (stage: Stage) => Promise<Result> | Result,
  ): Promise<Result> {
    const left = [...buffers];
    let upstream: OutputPad | undefined;
    const feed = (pad: OutputPad) => {
      upstream = pad;
      while (left.length > 0 && pad.room > 0) pad.send(left.splice(0, 1));
    };
    const sink = new TestingSink({ autodemand: demanding });
    const spec = surround(this.create(), this.#inputs(feed), sink, demanding ? {} : { targetQueueSize: 1 });
    const pipeline = TestingPipeline.start({ spec, virtualTime: true, terminationTimeout: Time.seconds(1) });
    try {
      await pipeline.runUntilIdle();
      return await inspect({ pipeline, sink, upstream: () => upstream });
    } finally {
      await pipeline[Symbol.asyncDispose]();
    }
  }

  #inputs(input: TestInput['input']): TestInput[] {
    return this.sample ? [{ ...this.#link, streamFormat: this.sample.streamFormat, input }] : [];
  }
}
