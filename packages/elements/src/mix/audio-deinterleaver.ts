import {
  Filter,
  type InputPad,
  LinkError,
  type MediaBuffer,
  type OutputPad,
  type PadId,
  readOptions,
} from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import { checkFormat, frameBytes, framesToTime, type RawAudio, rawAudio, toRawAudio } from '../audio/raw-audio.js';
import { copyChannel } from '../dsp/interleave.js';
import { orderRule } from './audio-interleaver.js';

/** Options of an {@link AudioDeinterleaver}. */
export interface AudioDeinterleaverOptions {
  /** For each channel of the input, the id of its output. */
  readonly order?: readonly PadId[] | undefined;
}

/**
 * Splits a stream into mono streams, changing no sample. Without an `order`, an output whose id is a number gets that
 * channel, counted from 0, and any other gets the first that is free. Channels that have no output are discarded.
 */
export class AudioDeinterleaver extends Filter {
  readonly input = this.inputPad({ accepts: rawAudio() });
  readonly output = this.outputPad({ accepts: rawAudio({ channels: 1 }), availability: 'onRequest' });
  readonly #order: readonly PadId[] | undefined;
  readonly #channels = new Map<OutputPad, number>();
  #frames: FrameInput | undefined;

  constructor(options?: AudioDeinterleaverOptions) {
    super();
    this.#order = readOptions('AudioDeinterleaver', options, { order: orderRule.optional() }).order;
  }

  override handlePadAdded(pad: OutputPad): void {
    const taken = new Set(this.#channels.values());
    const free = [...Array(taken.size + 1).keys()].find((channel) => !taken.has(channel)) ?? 0;
    this.#channels.set(pad, this.#order?.indexOf(pad.id as PadId) ?? (typeof pad.id === 'number' ? pad.id : free));
    if (this.input.streamFormat) this.#sendFormat(pad, this.input.streamFormat);
    if (this.input.ended) pad.end();
  }

  override handlePadRemoved(pad: OutputPad): void {
    this.#channels.delete(pad);
  }

  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    checkFormat(format, pad.name);
    this.#frames?.finish(this);
    this.#frames = new FrameInput(format, this.#frames?.time);
    for (const output of this.output) this.#sendFormat(output, format);
  }

  #sendFormat(pad: OutputPad, format: RawAudio): void {
    const channel = this.#channels.get(pad) ?? -1;
    if (!Number.isInteger(channel) || channel < 0 || channel >= format.channels) {
      const problem = `Output ${pad.id} stands for none of the input's ${format.channels} channels.`;
      throw new LinkError('OUTPUTS_MISMATCH', {
        problem,
        fix: 'Give it an id from the order, or the number of its channel from 0.',
      });
    }
    pad.sendFormat(toRawAudio({ ...format, channels: 1, channelMask: undefined }, format.totalFrames));
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer): void {
    if (!this.#frames) return;
    const { format } = this.#frames;
    const width = frameBytes(format) / format.channels;
    this.#frames.follow(buffer);
    let pts = this.#frames.time;
    for (const run of this.#frames.push(buffer)) {
      const frames = run.length / frameBytes(format);
      for (const [pad, channel] of this.#channels) {
        const payload = new Uint8Array(frames * width);
        copyChannel(run.subarray(channel * width), format.channels, payload, 1, frames, width);
        pad.send({ payload, pts, dts: pts });
      }
      pts += framesToTime(frames, format);
    }
  }

  override handleFlush(pad: InputPad): void {
    this.#frames?.clear();
    super.handleFlush(pad);
  }

  override handleEndOfStream(pad: InputPad): void {
    if (this.inputsEnded) this.#frames?.finish(this);
    super.handleEndOfStream(pad);
  }
}
