import { type Chain, link } from '@drumhead/core';
import { frameBytes, toRawAudio } from '../audio/raw-audio.js';
import type { Clipping } from '../dsp/mix/bus.js';
import type { PcmFormat } from '../dsp/process.js';
import { SpoolFile } from '../io/spool-file.js';
import type { Mixdown, Pass } from './mixdown.js';
import { CallbackSink, runPass } from './passes.js';
import { SpoolSource } from './spool-source.js';

/**
 * A mix that is played more than once. Where that is cheaper, the first pass saves it, and the others read what was
 * saved. They get the same floats either way. It must be closed.
 */
export class RepeatedMix {
  readonly format: PcmFormat;
  readonly totalFrames: number;
  readonly #mix: Mixdown;
  readonly #clipping: Clipping;
  readonly #signal: AbortSignal | undefined;
  #spool: SpoolFile | undefined;

  constructor(mix: Mixdown, sampleFormat: 'f32le' | 'f64le', clipping: Clipping, signal: AbortSignal | undefined) {
    this.format = { ...mix.format, sampleFormat };
    this.totalFrames = mix.totalFrames ?? 0;
    this.#mix = mix;
    this.#clipping = clipping;
    this.#signal = signal;
  }

  /** Shows all its frames to `write`, which must not keep them. */
  async scan(write: (frames: Uint8Array) => void): Promise<void> {
    const chain = this.play('measuring');
    const saves = !this.#spool && !this.#mix.isCheap;
    if (saves) this.#spool = await SpoolFile.open(this.totalFrames * frameBytes(this.format));
    const take = (frames: Uint8Array) => {
      const saving = saves ? this.#spool?.append(frames) : undefined;
      write(frames);
      return saving;
    };
    await runPass(chain.to('sink', new CallbackSink(take)), this.#signal);
  }

  /** The first pass must be a `scan`. */
  play(pass: Pass): Chain {
    const [mix, spool, format] = [this.#mix, this.#spool, this.format];
    if (!spool?.isWhole) return mix.play(pass, format.sampleFormat, this.#clipping);
    const size = frameBytes(format);
    const source = new SpoolSource(spool, toRawAudio(format, spool.size / size), mix.framesPerBuffer * size);
    return mix.withProgress(link('spool', source), pass, format);
  }

  async close(): Promise<void> {
    await this.#spool?.close();
  }
}
