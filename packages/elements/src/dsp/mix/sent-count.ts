import type { Track } from './track.js';

/** How much of a track's audio has left a mix that is sent in blocks, and whose clipping holds some frames back. */
export class SentCount {
  /** Frames of audio that have left, or were skipped before those. */
  frames = 0;
  readonly #track: Track;
  readonly #blockFrames: number;
  /** The count at the end of each block that has been mixed but not sent. */
  readonly #unsent: { readonly end: number; readonly frames: number }[] = [];
  #mixedUntil = 0;

  constructor(track: Track, blockFrames: number) {
    this.#track = track;
    this.#blockFrames = blockFrames;
  }

  /** The track is about to be mixed from `start` on for that many frames, for which it gives `slip` frames more. */
  willMix(start: number, frames: number, slip: number): void {
    const [track, blockFrames] = [this.#track, this.#blockFrames];
    this.#mixedUntil = start + frames;
    for (let end = start - (start % blockFrames) + blockFrames; end <= this.#mixedUntil; end += blockFrames)
      this.#unsent.push({ end, frames: track.taken + track.audioWithin(end - start + slip) });
  }

  /** The mix has been sent up to `position`, which is the end of a block. */
  advanceTo(position: number): void {
    while (this.#unsent[0]?.end <= position) this.frames = this.#unsent.shift()?.frames ?? 0;
    if (position >= this.#mixedUntil) this.frames = this.#track.taken;
  }
}
