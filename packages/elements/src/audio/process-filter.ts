import {
  type CallbackResult,
  type Component,
  EndOfSegment,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  type StreamEvent,
  type StreamFormat,
  type Time,
} from '@drumhead/core';
import type { Process } from '../dsp/process.js';
import { FrameInput } from './frame-input.js';
import { checkFormat, type RawAudio, samePcm } from './raw-audio.js';
import { mayRecycle } from './recycling.js';

/** Runs its input through a `Process`, a fresh one for each format and after each flush. It drains the process at an `EndOfSegment`. */
export abstract class ProcessFilter<Running extends Process = Process> extends Filter {
  #input: FrameInput | undefined;
  #format: RawAudio | undefined;
  #process: Running | undefined;
  #clamped = 0;
  /** The payload that is being handled, and the output that any of it has been sent on. */
  #incoming: Uint8Array | undefined;
  #sentOn: OutputPad | undefined;

  /** @internal Sends the output's format, if that follows from this one, and makes the process. */
  protected abstract open(format: RawAudio, flushed: boolean): Running;

  /** @internal A buffer has come, and is about to be processed. */
  protected handleArrival?(pad: InputPad, buffer: MediaBuffer): void;

  /** @internal The input's timestamps have jumped by this much. The first buffer's is a jump from zero. */
  protected handleTimeJump?(by: Time): void;

  /** @internal The process has emitted its last frames, and the output is about to end. */
  protected handleDrained?(): void;

  /** @internal The process has emitted all that it held, and an `EndOfSegment` is about to be passed on. */
  protected handleSegmentDrained?(): void;

  /** @internal Makes the process that takes over from one that was finished at the end of a segment. */
  protected reopen(format: RawAudio): Running {
    return this.open(format, false);
  }

  /** @internal */
  protected get process(): Running | undefined {
    return this.#process;
  }

  /** @internal The raw audio that a format on the input stands for. */
  protected inputFormat(format: StreamFormat): RawAudio {
    return format as RawAudio;
  }

  override handleInit(): void {
    this.resourceGuard.register(() => this.#process?.close());
  }

  override handleStreamFormat(pad: InputPad, received: StreamFormat): CallbackResult {
    const format = this.inputFormat(received);
    checkFormat(format, pad.name);
    if (samePcm(this.#format, format)) return;
    this.#finish();
    this.#format = format;
    this.#input = new FrameInput(format, this.#input?.time);
    this.#process = this.open(format, false);
  }

  /** Processes the frames of a buffer. */
  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    this.handleArrival?.(pad, buffer);
    if (!this.#input) return;
    const jump = this.#input.follow(buffer);
    if (jump !== 0n) this.handleTimeJump?.(jump);
    this.#incoming = buffer.payload;
    for (const frames of this.#input.push(buffer)) this.#process?.write(frames);
    if (mayRecycle(this, ProcessFilter)) pad.recycle(buffer.payload, this.#sentOn);
    this.#incoming = this.#sentOn = undefined;
  }

  /** @internal Whether bytes that are about to be sent on `output` lie in the payload that is being handled. */
  protected passesOn(bytes: Uint8Array, output: OutputPad): boolean {
    if (bytes.buffer !== this.#incoming?.buffer) return false;
    this.#sentOn = output;
    return true;
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    if (pad.direction === 'input' && !pad.ended && EndOfSegment.is(event)) this.#endSegment();
    return super.handleEvent(pad, event);
  }

  #endSegment(): void {
    const [process, format] = [this.#process, this.#format];
    if (!process || !format) return;
    this.#input?.finish(this, 'segment');
    if (process.drain) process.drain();
    else if (process.owedFrames !== undefined) {
      process.finish();
      // The old one is closed last, so that the kernels and the filter tables that they share stay loaded.
      this.#process = this.reopen(format);
      this.#close(process);
    }
    this.handleSegmentDrained?.();
  }

  override handleFlush(pad: InputPad): void {
    super.handleFlush(pad);
    this.discardHeld();
  }

  /** @internal */
  protected discardHeld(): void {
    if (!this.#format || this.inputsEnded) return;
    this.#input?.clear();
    this.#close();
    this.#process = this.open(this.#format, true);
  }

  /** @internal The time that the input has reached. */
  protected get inputTime(): Time {
    return this.#input?.time ?? 0n;
  }

  override handleEndOfStream(pad: InputPad): void {
    if (!this.inputsEnded) return;
    this.finishAudio();
    super.handleEndOfStream(pad);
  }

  /** @internal The audio has ended, so all that the process holds is emitted. */
  protected finishAudio(): void {
    this.#finish();
    this.handleDrained?.();
    warnOfClamping(this, this.#clamped);
  }

  #finish(): void {
    this.#input?.finish(this);
    this.#process?.finish();
    this.#close();
  }

  #close(process = this.#process): void {
    this.#clamped += process?.clamped ?? 0;
    process?.close();
  }
}

export function warnOfClamping(element: Pick<Component, 'warn'>, count: number): void {
  if (count === 0) return;
  const samples = count === 1 ? '1 sample was' : `${count} samples were`;
  element.warn('CLAMPED', `${samples} beyond full scale, and clamped. Lower the gain, or use a float format.`);
}
