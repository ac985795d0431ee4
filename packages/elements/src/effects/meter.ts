import { option, readOptions, type Time } from '@drumhead/core';
import { type RawAudio, timeToFrames } from '../audio/raw-audio.js';
import { toDoubles } from '../dsp/doubles.js';
import { Levels, type Measurement } from '../dsp/effects/levels.js';
import { type Emit, inSeries, type Process, passThrough } from '../dsp/process.js';
import { Effect } from './effect.js';

/** Options of a {@link Meter}. */
export interface MeterOptions {
  /** Notifies the parent after each stretch of this length, with the measurement of that stretch alone. */
  readonly interval?: Time | undefined;
}

/** What a {@link Meter} tells its parent: after each `interval`, and for the whole stream at its end. */
export interface MeterNotification extends Measurement {
  readonly type: 'interval' | 'total';
}

/** Measures a stream, and passes it on unchanged. */
export class Meter extends Effect {
  readonly #total = new Levels();
  readonly #interval: Time | undefined;

  constructor(options?: MeterOptions) {
    super();
    this.#interval = readOptions('Meter', options, { interval: option.time({ min: 1n }).optional() }).interval;
  }

  /** Of all that has passed so far. */
  get measurement(): Measurement {
    return this.#total.measurement;
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    this.#total.setFormat(format);
    const addToInterval = this.#interval === undefined ? undefined : this.#intervals(format, this.#interval);
    const measuring = toDoubles(format, format, (samples) => {
      this.#total.add(samples);
      addToInterval?.(samples);
    });
    const both = (measure: Emit) =>
      passThrough((frames) => {
        measure(frames);
        emit(frames);
      });
    return inSeries(both, measuring);
  }

  #intervals(format: RawAudio, interval: Time): (samples: Float64Array) => void {
    const length = Math.max(timeToFrames(interval, format), 1) * format.channels;
    let [levels, left] = [new Levels(), length];
    return (samples) => {
      for (let rest = samples; rest.length > 0; ) {
        const part = rest.subarray(0, left);
        if (left === length) levels.setFormat(format);
        levels.add(part);
        [rest, left] = [rest.subarray(left), left - part.length];
        if (left > 0) continue;
        this.notifyParent({ type: 'interval', ...levels.measurement });
        [levels, left] = [new Levels(), length];
      }
    };
  }

  /** @internal */
  protected override handleDrained(): void {
    super.handleDrained();
    this.notifyParent({ type: 'total', ...this.measurement });
  }
}
