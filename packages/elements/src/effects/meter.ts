import { option, readOptions, type Time } from '@drumhead/core';
import { type RawAudio, timeToFrames } from '../audio/raw-audio.js';
import { Levels, type MeterReading } from '../dsp/effects/levels.js';
import type { Emit, Process } from '../dsp/process.js';
import { Effect } from './effect.js';

/** Options of a {@link Meter}. */
export interface MeterOptions {
  /**
   * Notifies the parent after each stretch of this length, with the measurement of that stretch alone. Only momentary
   * and short-term loudness reach back before it.
   */
  readonly interval?: Time | undefined;
}

/** What a {@link Meter} tells its parent: after each `interval`, and for the whole stream at its end. */
export interface MeterNotification extends MeterReading {
  readonly type: 'interval' | 'total';
}

/** Measures a stream, and passes it on unchanged. NaN and infinity count as silence. */
export class Meter extends Effect {
  readonly #levels = new Levels();
  readonly #interval: Time | undefined;

  constructor(options?: MeterOptions) {
    super();
    this.#interval = readOptions('Meter', options, { interval: option.time({ min: 1n }).optional() }).interval;
  }

  /** Of all that has passed so far. */
  get measurement(): MeterReading {
    return this.#levels.reading;
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    if (this.#interval === undefined) return this.#levels.open(format, emit);
    return this.#levels.open(format, emit, {
      frames: Math.max(timeToFrames(this.#interval, format), 1),
      report: (reading) => this.notifyParent({ type: 'interval', ...reading }),
    });
  }

  /** @internal */
  protected override handleDrained(): void {
    super.handleDrained();
    this.notifyParent({ type: 'total', ...this.measurement });
  }
}
