import type { Component, InputPad, MediaBuffer } from '@drumhead/core';
import { toDoubles } from '../dsp/doubles.js';
import type { PcmFormat, Process } from '../dsp/process.js';
import { SampleQueue } from '../dsp/sample-queue.js';
import { FrameInput } from './frame-input.js';
import { checkFormat, frameBytes, type RawAudio, samePcm } from './raw-audio.js';

/** A manual input in bytes, for an element that works in doubles. It converts what comes to one shape, and queues it. */
export class DoublesInput {
  readonly pad: InputPad;
  readonly samples = new SampleQueue();
  format: RawAudio | undefined;
  readonly #owner: Component;
  #shape: PcmFormat | undefined;
  #frames: FrameInput | undefined;
  #converter: Process | undefined;

  constructor(owner: Component, pad: InputPad) {
    this.#owner = owner;
    this.pad = pad;
  }

  /** How many frames are queued. */
  get frames(): number {
    return this.samples.length / (this.#shape?.channels ?? 1);
  }

  setFormat(format: RawAudio): void {
    checkFormat(format, this.pad.name);
    if (samePcm(this.format, format)) return;
    this.finish();
    this.format = format;
    this.#frames = new FrameInput(format);
  }

  /** Asks for what it lacks of that many frames in that shape, which must always be the same. */
  request(frames: number, shape: PcmFormat): void {
    const { format, pad } = this;
    this.#shape = shape;
    if (!format || pad.ended || frames <= this.frames) return;
    pad.demand(Math.ceil(((frames - this.frames) * format.sampleRate) / shape.sampleRate) * frameBytes(format));
  }

  write(buffer: MediaBuffer): void {
    if (!this.#frames || !this.#shape) return;
    this.#converter ??= toDoubles(this.#frames.format, this.#shape, (samples) => this.samples.push(samples));
    for (const frames of this.#frames.push(buffer)) this.#converter.write(frames);
  }

  /** Queues what a change of rate was holding back. */
  finish(): void {
    this.#frames?.finish(this.#owner);
    this.#converter?.finish();
    this.#converter?.close();
    this.#converter = undefined;
  }

  /** Discards all that it holds, and gives back its memory. */
  clear(): void {
    this.#frames?.clear();
    this.finish();
    this.samples.clear();
  }
}
