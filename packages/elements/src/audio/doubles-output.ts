import type { Component, OutputPad } from '@drumhead/core';
import { toBytes } from '../dsp/bytes.js';
import { convert } from '../dsp/converter.js';
import type { PcmFormat, Process } from '../dsp/process.js';
import { warnOfClamping } from './process-filter.js';
import { type RawAudio, toRawAudio } from './raw-audio.js';
import { StampedOutput } from './stamped-output.js';

/** An output for an element that works in doubles. It converts them to the stream's format, and stamps them. */
export class DoublesOutput {
  readonly #owner: Component;
  readonly #pad: OutputPad<RawAudio>;
  readonly #stamped: StampedOutput;
  #encoder: Process | undefined;

  constructor(owner: Component, pad: OutputPad<RawAudio>) {
    this.#owner = owner;
    this.#pad = pad;
    this.#stamped = new StampedOutput(pad);
  }

  start(format: PcmFormat, totalFrames?: number): void {
    const passesThrough = format.sampleFormat === 'f64le';
    const send = (frames: Uint8Array) => this.#stamped.send(passesThrough ? frames.slice() : frames);
    const encoder = convert({ ...format, sampleFormat: 'f64le' }, format, send);
    this.#encoder = encoder;
    this.#owner.resourceGuard.register(() => encoder.close());
    this.#stamped.sendFormat(toRawAudio(format, totalFrames));
  }

  /** It does not keep the samples. */
  send(samples: Float64Array): void {
    this.#encoder?.write(toBytes(samples));
  }

  end(): void {
    warnOfClamping(this.#owner, this.#encoder?.clamped ?? 0);
    this.#pad.end();
  }
}
