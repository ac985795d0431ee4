import { OptionError, option, readOptions, Time } from '@drumhead/core';
import { frameBytes, framesToTime, type RawAudio, timeToFrames, toRawAudio } from '../audio/raw-audio.js';
import { applyGains } from '../dsp/effects/curves.js';
import { SimpleEffect } from '../dsp/effects/effect-process.js';
import { SMOOTHING_SECONDS } from '../dsp/effects/ramp.js';
import { type Emit, inSeries, type Process, passThrough } from '../dsp/process.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Trim}. Times count the frames that have come in, and ignore timestamps. */
export interface TrimOptions {
  /** Where the output starts. By default at the start. */
  readonly from?: Time | undefined;
  /** Where it ends, without waiting for the input to end. By default at the end. */
  readonly to?: Time | undefined;
}

const timeRule = option.time({ min: 0n });

/** Passes on one stretch of a stream, exact to the frame. */
export class Trim extends Effect {
  readonly #from: Time;
  #to: Time | undefined;
  /** Whether the end was chosen while playing, and so is faded. */
  #fading = false;
  #elapsed: Time = 0n;

  constructor(options?: TrimOptions) {
    super();
    const { from, to } = readOptions('Trim', options, { from: timeRule.default(0n), to: timeRule.optional() });
    if (to !== undefined && to < from) {
      const problem = `Trim: to (${Time.pretty(to)}) is before from (${Time.pretty(from)}).`;
      throw new OptionError('INVALID_OPTION', { problem, fix: 'Both are counted from the start of the input.' });
    }
    this.#from = from;
    this.#to = to;
  }

  /** Where the output ends. An end that is set while playing is faded over 20 ms, and is at least that far ahead. */
  get to(): Time | undefined {
    return this.#to;
  }

  set to(value: Time | undefined) {
    const to = checked(this, 'to', timeRule.optional(), value);
    const soonest = this.#elapsed + Time.seconds(SMOOTHING_SECONDS);
    this.#fading = this.input.started;
    this.#to = to !== undefined && this.#fading && to < soonest ? soonest : to;
  }

  /** @internal */
  protected override outputFormat(input: RawAudio): RawAudio {
    const [from, to] = this.#range(input, this.#elapsed);
    return toRawAudio(input, input.totalFrames && Math.max(Math.min(to, input.totalFrames) - Math.max(from, 0), 0));
  }

  /** In frames since `origin`. */
  #range(format: RawAudio, origin: Time): [from: number, to: number] {
    return [
      timeToFrames(this.#from - origin, format),
      this.#to === undefined ? Infinity : timeToFrames(this.#to - origin, format),
    ];
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    const [origin, size] = [this.#elapsed, frameBytes(format)];
    let [received, framesLeft] = [0, 0];
    const fading = new SimpleEffect(format, emit, (samples) => {
      applyGains(samples, format.channels, () => Math.min(--framesLeft / (SMOOTHING_SECONDS * format.sampleRate), 1));
    });
    const select = (frames: Uint8Array) => {
      const [from, to] = this.#range(format, origin);
      const kept = frames.subarray(Math.max(from - received, 0) * size, Math.max(to - received, 0) * size);
      framesLeft = to - Math.max(from, received);
      received += frames.length / size;
      this.#elapsed = origin + framesToTime(received, format);
      if (this.#fading) fading.write(kept);
      else emit(kept);
      if (received >= to && !this.output.ended) this.output.end();
    };
    return inSeries(() => passThrough(select), fading);
  }
}
