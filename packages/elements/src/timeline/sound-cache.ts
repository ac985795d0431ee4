import { joinBytes } from '../dsp/bytes.js';
import type { Frames } from './frames.js';

/** What an entry costs beside its samples, so that even empty ones are bounded. */
const OVERHEAD_BYTES = 512;

/** Short sounds, ready to be played again. When it is full, those that have gone unused the longest make room. */
export class SoundCache {
  readonly #capacity: number;
  /** The one used last comes last. */
  readonly #sounds = new Map<string, Uint8Array>();
  #bytes = 0;

  constructor(capacityBytes: number) {
    this.#capacity = capacityBytes;
  }

  /** Whether a sound of this size is worth keeping. */
  suits(bytes: number): boolean {
    return bytes <= this.#capacity / 8;
  }

  get(key: string): Uint8Array | undefined {
    const sound = this.#sounds.get(key);
    if (sound && this.#sounds.delete(key)) this.#sounds.set(key, sound);
    return sound;
  }

  /** The sound that is kept under the key, or else the frames, gathered and kept. */
  async fill(key: string, frames: Frames): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    if (!this.#sounds.has(key)) for await (const piece of frames) pieces.push(new Uint8Array(piece));
    const kept = this.get(key);
    if (kept) return kept;
    const sound = joinBytes(pieces);
    this.#sounds.set(key, sound);
    this.#bytes += sound.length + OVERHEAD_BYTES;
    for (const [oldest, { length }] of this.#sounds) {
      if (this.#bytes <= this.#capacity) break;
      this.#sounds.delete(oldest);
      this.#bytes -= length + OVERHEAD_BYTES;
    }
    return sound;
  }
}
