import {
  anyFormat,
  type CallbackResult,
  OptionError,
  type OutputPad,
  readOptions,
  Source,
  type StreamFormat,
} from '@drumhead/core';
import { createFeed, type Feed, sourceRules, type TestingSourceOptions, type TestOutput } from './feed.js';

/** Sends a test's data, never more than is demanded, and ends the stream with the last item. */
export class TestingSource extends Source {
  readonly output = this.outputPad({ accepts: anyFormat(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #format: StreamFormat;
  readonly #feed: Feed;

  constructor(options?: TestingSourceOptions) {
    super();
    const { output, streamFormat } = readOptions('TestingSource', options, sourceRules);
    this.#format = streamFormat;
    this.#feed = createFeed(this, this.output, output);
  }

  override handlePlaying(): void {
    this.output.sendFormat(this.#format);
  }

  override handleDemand(_pad: OutputPad, size: number): CallbackResult {
    return this.#feed(size);
  }
}

/** A {@link TestingSource} with on-request outputs, each of which gets the whole sequence. */
export class TestingDynamicSource extends Source {
  readonly output = this.outputPad({
    accepts: anyFormat(),
    availability: 'onRequest',
    flowControl: 'manual',
    demandUnit: 'buffers',
  });
  readonly #format: StreamFormat;
  readonly #output: TestOutput;
  readonly #feeds = new WeakMap<OutputPad, Feed>();

  constructor(options?: TestingSourceOptions) {
    super();
    const { output, streamFormat } = readOptions('TestingDynamicSource', options, sourceRules);
    if ('next' in output) {
      const problem = 'TestingDynamicSource: output is an iterator, which only one pad could read.';
      throw new OptionError('INVALID_OPTION', { problem, fix: 'Pass an array, or { [Symbol.iterator]: generator }.' });
    }
    this.#format = streamFormat;
    this.#output = output;
  }

  override handlePadAdded(pad: OutputPad): void {
    this.#feeds.set(pad, createFeed(this, pad, this.#output));
    if (this.playback === 'playing') pad.sendFormat(this.#format);
  }

  override handlePlaying(): void {
    this.broadcast({ kind: 'format', format: this.#format });
  }

  override handleDemand(pad: OutputPad, size: number): CallbackResult {
    return this.#feeds.get(pad)?.(size);
  }
}
