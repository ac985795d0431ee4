import { OptionError, option, readOptions } from '@drumhead/core';
import { channelsRule } from './process.js';

const countRule = option.integer({ min: 0 });

/**
 * A queue of interleaved frames, which grows as needed. Beyond the readable frames lies silence that can be added to
 * in place and then marked readable, as overlap-add needs.
 */
export class RingBuffer {
  readonly channels: number;
  #samples: Float32Array;
  #head = 0;
  #readable = 0;

  /** `channels` is 1 by default. `capacityFrames` is only where it starts. */
  constructor(options?: { readonly channels?: number; readonly capacityFrames?: number }) {
    const { channels, capacityFrames } = readOptions('RingBuffer', options, {
      channels: channelsRule.default(1),
      capacityFrames: option.integer({ min: 1 }).default(1024),
    });
    this.channels = channels;
    this.#samples = new Float32Array(channels * capacityFrames);
  }

  /** How many frames can be read. */
  get frames(): number {
    return this.#readable / this.channels;
  }

  /** Adds frames after the readable ones, and marks them readable. */
  write(samples: ArrayLike<number>): void {
    this.add(samples);
    this.#readable += samples.length;
  }

  /** Adds samples to whatever lies `offsetFrames` beyond the readable frames. */
  add(samples: ArrayLike<number>, offsetFrames = 0): void {
    if (samples.length % this.channels !== 0) {
      const problem = `RingBuffer: ${samples.length} samples are not a whole number of frames of ${this.channels} channels.`;
      throw new OptionError('INVALID_OPTION', { problem });
    }
    const offset = this.#readable + countRule.check(offsetFrames, 'RingBuffer: the offset') * this.channels;
    this.#reserve(offset + samples.length);
    let index = 0;
    for (const part of this.#parts(offset, samples.length))
      for (let at = 0; at < part.length; at++) part[at] += samples[index++];
  }

  /** Makes more frames readable, with whatever has been added to them. */
  markReadable(frames: number): void {
    const readable = this.#readable + countRule.check(frames, 'RingBuffer: the count of frames') * this.channels;
    this.#reserve(readable);
    this.#readable = readable;
  }

  /** A copy of up to `frames` frames, from `offsetFrames` in. By default all of them. */
  peek(frames = this.frames, offsetFrames = 0): Float32Array {
    const offset = this.#limit(offsetFrames, 0);
    const copy = new Float32Array(this.#limit(frames, offset));
    const [first, second] = this.#parts(offset, copy.length);
    copy.set(first);
    copy.set(second, first.length);
    return copy;
  }

  /** Removes and returns up to `frames` frames. By default all of them. */
  read(frames = this.frames): Float32Array {
    const samples = this.peek(frames);
    this.discard(frames);
    return samples;
  }

  /** Removes up to `frames` frames. */
  discard(frames: number): void {
    const count = this.#limit(frames, 0);
    for (const part of this.#parts(0, count)) part.fill(0);
    this.#head = (this.#head + count) % this.#samples.length;
    this.#readable -= count;
  }

  /** Removes everything, also what was added but is not yet readable. */
  clear(): void {
    this.#samples.fill(0);
    this.#readable = 0;
  }

  #limit(frames: number, offset: number): number {
    return Math.min(
      countRule.check(frames, 'RingBuffer: the count of frames') * this.channels,
      this.#readable - offset,
    );
  }

  #parts(offset: number, count: number): [Float32Array, Float32Array] {
    const start = (this.#head + offset) % this.#samples.length;
    const first = this.#samples.subarray(start, start + count);
    return [first, this.#samples.subarray(0, count - first.length)];
  }

  #reserve(count: number): void {
    if (count <= this.#samples.length) return;
    const [first, second] = this.#parts(0, this.#samples.length);
    this.#samples = new Float32Array(2 * count);
    this.#samples.set(first);
    this.#samples.set(second, first.length);
    this.#head = 0;
  }
}
