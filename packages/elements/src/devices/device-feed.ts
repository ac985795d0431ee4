import { toBytes } from '../dsp/bytes.js';
import { convert } from '../dsp/converter.js';
import { toDoubles } from '../dsp/doubles.js';
import { applyGains } from '../dsp/effects/curves.js';
import type { PcmFormat, Process } from '../dsp/process.js';
import { SampleQueue } from '../dsp/sample-queue.js';

/**
 * What a speaker is to play next. There is always a chunk, of silence if need be, since a device that runs dry loses
 * frames. After a silence it lets a cushion gather, so that a sender with no time to spare is not played in scraps.
 */
export class DeviceFeed {
  paused = false;
  ended = false;
  readonly #channels: number;
  readonly #chunkFrames: number;
  readonly #cushionFrames: number;
  readonly #queue = new SampleQueue();
  readonly #widen: Process;
  readonly #narrow: Process;
  #bytes: Uint8Array = new Uint8Array(0);
  #state: 'dry' | 'sounding' | 'faded' = 'dry';
  /** How long audio has been waiting for its cushion, in frames. */
  #waited = 0;
  /** How many samples at the front of the queue are to be discarded. */
  #flushed = 0;

  constructor(format: PcmFormat, chunkFrames: number, cushionFrames: number) {
    this.#channels = format.channels;
    this.#chunkFrames = chunkFrames;
    this.#cushionFrames = cushionFrames;
    this.#widen = toDoubles(format, format, (samples) => this.#queue.push(samples));
    this.#narrow = convert({ ...format, sampleFormat: 'f64le' }, format, (bytes) => {
      this.#bytes = Buffer.concat([this.#bytes, bytes]);
    });
  }

  get drained(): boolean {
    return this.ended && this.#queue.length === 0;
  }

  write(frames: Uint8Array): void {
    this.#widen.write(frames);
  }

  flush(): void {
    this.#flushed = this.#queue.length;
  }

  next(): { bytes: Uint8Array; played: number; discarded: number; peak: number } {
    const [queue, channels, frames] = [this.#queue, this.#channels, this.#chunkFrames];
    const chunk = new Float64Array(frames * channels);
    let played = 0;
    if (this.#state === 'sounding' && (this.paused || this.#flushed > 0)) {
      chunk.set(queue.peek(Math.min(chunk.length, this.#flushed || Infinity)));
      applyGains(chunk, channels, (frame) => 1 - (frame + 1) / frames);
      this.#state = this.paused ? 'faded' : 'dry';
    } else if (!this.paused && this.#flushed === 0 && this.#mayPlay()) {
      const samples = queue.take(chunk.length);
      chunk.set(samples);
      played = samples.length / channels;
      if (this.#state === 'faded') applyGains(chunk, channels, (frame) => frame / frames);
      this.#state = played < frames ? 'dry' : 'sounding';
    }
    const discarded = queue.take(this.#flushed).length / channels;
    [this.#flushed, this.#bytes] = [0, new Uint8Array(0)];
    this.#narrow.write(toBytes(chunk));
    return {
      bytes: this.#bytes,
      played,
      discarded,
      peak: chunk.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0),
    };
  }

  close(): void {
    this.#widen.close();
    this.#narrow.close();
  }

  #mayPlay(): boolean {
    const queued = this.#queue.length / this.#channels;
    this.#waited = this.#state === 'dry' && queued > 0 ? this.#waited + this.#chunkFrames : 0;
    return this.#state !== 'dry' || this.ended || Math.max(queued, this.#waited) >= this.#cushionFrames;
  }
}
