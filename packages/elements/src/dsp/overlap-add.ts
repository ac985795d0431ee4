import { OptionError } from '@drumhead/core';
import { RingBuffer } from './ring-buffer.js';

/**
 * Adds up windowed grains, and divides each frame by the sum of the windows on it. So the level is right for any
 * window and any spacing, and at both ends. Where no grain lies, there is silence.
 */
export class OverlapAdd {
  readonly #sum: RingBuffer;
  readonly #weights = new RingBuffer();

  /** `channels` is 1 by default. */
  constructor(options?: { readonly channels?: number }) {
    this.#sum = new RingBuffer(options);
  }

  /** Adds interleaved frames under a window of as many, starting `offsetFrames` after what has been taken. */
  add(grain: Float32Array, window: Float32Array, offsetFrames = 0): void {
    const { channels } = this.#sum;
    if (grain.length !== window.length * channels) {
      const problem = `OverlapAdd: a grain of ${grain.length / channels} frames has a window of ${window.length}.`;
      throw new OptionError('INVALID_OPTION', { problem, fix: 'Make them the same length.' });
    }
    this.#sum.add(
      grain.map((sample, index) => sample * window[Math.floor(index / channels)]),
      offsetFrames,
    );
    this.#weights.add(window, offsetFrames);
  }

  /** Takes frames that no later grain will reach. */
  take(frames: number): Float32Array {
    const { channels } = this.#sum;
    this.#sum.markReadable(frames);
    this.#weights.markReadable(frames);
    const weights = this.#weights.read();
    return this.#sum.read().map((sample, index) => sample / (weights[Math.floor(index / channels)] || 1));
  }
}
