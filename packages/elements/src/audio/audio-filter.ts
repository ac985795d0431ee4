import type { OutputPad, Time } from '@drumhead/core';
import type { Emit, Process } from '../dsp/process.js';
import { ProcessFilter } from './process-filter.js';
import { type RawAudio, rawAudio } from './raw-audio.js';
import { StampedOutput } from './stamped-output.js';

/** A filter that makes raw audio. Its timestamps start at the input's, count frames, and jump where the input's do. */
export abstract class AudioFilter<Running extends Process = Process> extends ProcessFilter<Running> {
  readonly output: OutputPad<RawAudio, undefined, never> = this.outputPad({ accepts: rawAudio() });
  readonly #stamped = new StampedOutput(this.output);
  #flushed = false;

  /** @internal */
  protected abstract outputFormat(input: RawAudio): RawAudio;

  /** @internal */
  protected abstract createProcess(input: RawAudio, emit: Emit): Running;

  /** @internal */
  protected open(format: RawAudio, flushed: boolean): Running {
    this.#flushed ||= flushed;
    if (!flushed) this.#stamped.sendFormat(this.outputFormat(format));
    return this.createProcess(format, (frames) => {
      this.#flushed = false;
      this.#stamped.send(frames);
    });
  }

  /** @internal */
  protected override handleTimeJump(by: Time): void {
    // After a flush the stream starts afresh, whatever the two sides' counts had come to.
    this.#stamped.shift(this.#flushed ? this.inputTime - this.#stamped.time : by);
    this.#flushed = false;
  }
}
