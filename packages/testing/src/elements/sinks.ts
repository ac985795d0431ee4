import {
  anyFormat,
  type CallbackResult,
  type EndOfStreamDetails,
  Endpoint,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  readOptions,
  Sink,
  type StreamEvent,
  type StreamFormat,
} from '@drumhead/core';
import { createFeed, type Feed, sourceRules, type TestingSourceOptions } from './feed.js';
import { Intake, type SinkLogEntry, sinkRules, type TestingSinkOptions } from './intake.js';

/** Keeps everything that it receives, for the assertions and for the test to read. */
export class TestingSink<Payload = Uint8Array> extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat(), flowControl: 'manual', demandUnit: 'buffers' });
  /** The buffers so far. */
  readonly buffers: readonly MediaBuffer<Payload>[];
  /** Everything so far, in order. */
  readonly log: readonly SinkLogEntry<Payload>[];
  readonly #intake: Intake<Payload>;

  constructor(options?: TestingSinkOptions) {
    super();
    this.#intake = new Intake(this, this.input, readOptions('TestingSink', options, sinkRules).autodemand);
    ({ buffers: this.buffers, log: this.log } = this.#intake);
  }

  override handlePlaying(): void {
    this.#intake.note({ kind: 'playing' });
  }

  override handleStreamFormat(_pad: InputPad, format: StreamFormat): void {
    this.#intake.note({ kind: 'format', format });
  }

  override handleStartOfStream(): void {
    this.#intake.note({ kind: 'start' });
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): void {
    this.#intake.note({ kind: 'buffer', buffer });
  }

  override handleEvent(_pad: InputPad | OutputPad, event: StreamEvent): void {
    this.#intake.note({ kind: 'event', event });
  }

  override handleFlush(): void {
    this.#intake.note({ kind: 'flush' });
  }

  override handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): void {
    this.#intake.note({ kind: 'end', reason });
  }

  override handleParentNotification(notification: unknown): void {
    this.#intake.hear(notification);
  }
}

/** A {@link TestingSource} and a {@link TestingSink} in one element. */
export class TestingEndpoint<Payload = Uint8Array> extends Endpoint {
  readonly input = this.inputPad({ accepts: anyFormat(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly output = this.outputPad({ accepts: anyFormat(), flowControl: 'manual', demandUnit: 'buffers' });
  /** The buffers received so far. */
  readonly buffers: readonly MediaBuffer<Payload>[];
  /** Everything received so far, in order. */
  readonly log: readonly SinkLogEntry<Payload>[];
  readonly #intake: Intake<Payload>;
  readonly #format: StreamFormat;
  readonly #feed: Feed;

  constructor(options?: TestingSourceOptions & TestingSinkOptions) {
    super();
    const { output, streamFormat, autodemand } = readOptions('TestingEndpoint', options, {
      ...sourceRules,
      ...sinkRules,
    });
    this.#format = streamFormat;
    this.#feed = createFeed(this, this.output, output);
    this.#intake = new Intake(this, this.input, autodemand);
    ({ buffers: this.buffers, log: this.log } = this.#intake);
  }

  override handlePlaying(): void {
    this.#intake.note({ kind: 'playing' });
    this.output.sendFormat(this.#format);
  }

  override handleDemand(_pad: OutputPad, size: number): CallbackResult {
    return this.#feed(size);
  }

  override handleStreamFormat(_pad: InputPad, format: StreamFormat): void {
    this.#intake.note({ kind: 'format', format });
  }

  override handleStartOfStream(): void {
    this.#intake.note({ kind: 'start' });
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer<Payload>): void {
    this.#intake.note({ kind: 'buffer', buffer });
  }

  override handleEvent(_pad: InputPad | OutputPad, event: StreamEvent): void {
    this.#intake.note({ kind: 'event', event });
  }

  override handleFlush(): void {
    this.#intake.note({ kind: 'flush' });
  }

  override handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): void {
    this.#intake.note({ kind: 'end', reason });
  }

  override handleParentNotification(notification: unknown): void {
    this.#intake.hear(notification);
  }
}
