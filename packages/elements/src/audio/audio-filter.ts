import {
  type CallbackResult,
  type InputPad,
  MarkReached,
  type OutputPad,
  PlaybackMark,
  type StreamEvent,
  type Time,
} from '@drumhead/core';
import type { Emit, Process } from '../dsp/process.js';
import { HeldMarks } from './held-marks.js';
import { ProcessFilter } from './process-filter.js';
import { frameBytes, type RawAudio, rawAudio } from './raw-audio.js';
import { StampedOutput } from './stamped-output.js';

/**
 * A filter that makes raw audio. Its timestamps start at the input's, count frames, and jump where the input's do.
 * A `PlaybackMark` keeps its place in the audio.
 */
export abstract class AudioFilter<Running extends Process = Process> extends ProcessFilter<Running> {
  readonly output: OutputPad<RawAudio, undefined, never> = this.outputPad({ accepts: rawAudio() });
  readonly #stamped = new StampedOutput(this.output);
  readonly #marks = new HeldMarks((mark) => this.output.sendEvent(mark));
  #flushed = false;

  /** @internal */
  protected abstract outputFormat(input: RawAudio): RawAudio;

  /** @internal */
  protected abstract createProcess(input: RawAudio, emit: Emit): Running;

  /** @internal How many seconds of the input that comes now make one second of output. */
  protected get pace(): number {
    return 1;
  }

  /** @internal Whether a mark that falls inside a buffer follows that buffer. Otherwise the buffer is cut there. */
  protected get keepsBuffersWhole(): boolean {
    return false;
  }

  /** @internal */
  protected open(format: RawAudio, flushed: boolean): Running {
    this.#flushed ||= flushed;
    if (flushed) this.#marks.clear();
    else {
      this.#marks.passAll();
      this.#stamped.sendFormat(this.outputFormat(format));
    }
    return this.reopen(format);
  }

  /** @internal */
  protected override reopen(format: RawAudio): Running {
    const size = frameBytes(this.outputFormat(format));
    const emit = (frames: Uint8Array) => {
      const isInput = this.passesOn(frames, this.output);
      this.#flushed = false;
      for (let at = 0; at < frames.length; ) {
        const most = this.keepsBuffersWhole ? Infinity : this.#marks.framesToNext * size;
        const part = at === 0 && most >= frames.length ? frames : frames.subarray(at, at + most);
        const { length } = part;
        at += length;
        if (isInput) this.#stamped.send(part);
        else this.#stamped.sendCopy(part);
        this.#marks.onOutput(length / size);
      }
    };
    return this.createProcess(format, Object.assign(emit, { borrows: true }));
  }

  /** @internal */
  protected override handleArrival(): void {
    this.#marks.onInput(this.pace);
  }

  /** Holds a `PlaybackMark` until the audio before it has left, and passes other events on. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    if (pad.direction === 'input' && PlaybackMark.is(event))
      return this.#marks.add(event, pad.ended ? 0 : (this.process?.owedFrames ?? 0));
    const format = this.output.streamFormat;
    const isAnswer = format && pad.direction === 'output' && MarkReached.is(event);
    return super.handleEvent(pad, isAnswer ? this.#marks.translate(event, format.sampleRate) : event);
  }

  /** @internal */
  protected override handleSegmentDrained(): void {
    this.#marks.passAll();
  }

  /** @internal */
  protected override handleDrained(): void {
    this.#marks.passAll();
  }

  /** @internal */
  protected override handleTimeJump(by: Time): void {
    // After a flush the stream starts afresh, whatever the two sides' counts had come to.
    this.#stamped.shift(this.#flushed ? this.inputTime - this.#stamped.time : by);
    this.#flushed = false;
  }
}
