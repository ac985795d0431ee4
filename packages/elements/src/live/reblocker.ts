import { type OptionsOf, option, readOptions, Time } from '@drumhead/core';
import { frameBytes, type RawAudio, timeToFrames } from '../audio/raw-audio.js';
import { inBlocks } from '../codecs/encoder.js';
import { silenceOf } from '../dsp/interleave.js';
import type { Emit, Process } from '../dsp/process.js';
import { layoutOf } from '../dsp/sample-format.js';
import { Effect } from '../effects/effect.js';

/** Options of a {@link Reblocker}. */
export interface ReblockerOptions {
  /** The length of each buffer that it sends, to the nearest frame. By default 20 ms. */
  readonly blockDuration?: Time | undefined;
  /** Fills the last block of the stream, and of each segment, up with silence. By default it is sent short. */
  readonly padEnd?: boolean | undefined;
}

const rules = {
  blockDuration: option.time({ min: 1n, max: Time.minutes(1) }).default(Time.milliseconds(20)),
  padEnd: option.boolean().default(false),
};

/** Cuts audio into buffers of one length, changing no sample. */
export class Reblocker extends Effect {
  readonly #options: OptionsOf<typeof rules>;

  constructor(options?: ReblockerOptions) {
    super();
    this.#options = readOptions('Reblocker', options, rules);
  }

  #blockFrames(format: RawAudio): number {
    return Math.max(timeToFrames(this.#options.blockDuration, format), 1);
  }

  /** @internal */
  protected override outputFormat(input: RawAudio): RawAudio {
    const [{ totalFrames }, frames] = [input, this.#blockFrames(input)];
    return this.#options.padEnd && totalFrames
      ? { ...input, totalFrames: Math.ceil(totalFrames / frames) * frames }
      : input;
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    const [frames, size] = [this.#blockFrames(format), frameBytes(format)];
    let blocks = inBlocks(frames * size, emit);
    const drain = () => {
      const missing = (frames - blocks.rest().length / size) % frames;
      if (this.#options.padEnd) blocks.write(silenceOf(layoutOf(format.sampleFormat), missing * format.channels));
      emit(blocks.rest());
      blocks = inBlocks(frames * size, emit);
    };
    return {
      write: (bytes) => blocks.write(bytes),
      drain,
      finish: drain,
      close() {},
      clamped: 0,
      get owedFrames() {
        return blocks.rest().length / size;
      },
    };
  }

  /** @internal */
  protected override get keepsBuffersWhole(): boolean {
    return true;
  }
}
