// A custom element: it makes the level of a sound waver. tremolo.test.mjs tests it.
import { Filter, option, readOptions } from '@drumhead/core';
import { rawAudio, toBytes, toFloat32 } from '@drumhead/elements';

const accepts = rawAudio({ sampleFormat: 'f32le' });

export class Tremolo extends Filter {
  input = this.inputPad({ accepts });
  output = this.outputPad({ accepts });
  #options;
  /** Counting frames, and not buffers, makes the result the same however the input is cut. */
  #frames = 0;

  /** `depth` is how far the level dips: from 0, not at all, to 1, into silence. */
  constructor(options) {
    super();
    this.#options = readOptions('Tremolo', options, {
      frequencyHz: option.number({ min: 0.1, max: 20 }).default(5),
      depth: option.number({ min: 0, max: 1 }).default(0.5),
    });
  }

  // Formats, events, flushes, demand and the end of the stream are passed on by `Filter`.
  handleBuffer(pad, buffer) {
    const { sampleRate, channels } = pad.streamFormat;
    // A payload may be shared with other receivers, so the result goes to a new array.
    const samples = toFloat32(buffer.payload).map(
      (sample, index) => sample * this.#gainAt((this.#frames + Math.floor(index / channels)) / sampleRate),
    );
    this.#frames += samples.length / channels;
    this.output.send({ ...buffer, payload: toBytes(samples) });
  }

  #gainAt(seconds) {
    const { frequencyHz, depth } = this.#options;
    return 1 - depth * Math.sin(Math.PI * frequencyHz * seconds) ** 2;
  }
}
