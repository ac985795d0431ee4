// Tells sound from the noise of a pause, by the loudness of short blocks. Speech rises well above its surroundings and
// falls back within a second or two, however quiet it is, and noise does not. A steady sound, such as a held chord,
// can be told from noise only by its level.

import { lufsOf } from '../effects/k-weighting.js';

/** How far a block of speech stands above the quietest before it, and the quietest after it. */
const CONTRAST_LU = 10;
const CONTRAST_BLOCKS = 40;
/** An accent stands this far above a pair of blocks near it. The noise of a room wavers, but not so much. */
const ACCENT_LU = 15;
/** The newest blocks have had no time to fall back. */
const YOUNG_BLOCKS = 5;
/** A run of this many blocks within this range is steady. */
const STEADY_BLOCKS = 10;
const STEADY_RANGE_LU = 5;
/** Nothing quieter is sound, as in ITU-R BS.1770. */
const FLOOR_LUFS = -70;
const DIGITAL_SILENCE_LUFS = -90;
/** How far under the present loudness a block may lie, and still be sound with no contrast of its own. */
const NEARBY_LU = 6;

export interface Block {
  /** Its place in the stream. */
  readonly index: number;
  readonly power: number;
  readonly lufs: number;
  /** The loudness of it and the block before it together. */
  readonly pairLufs: number;
  /** The loudness of the quietest block in the last 2 s. During speech, that is the noise between the words. */
  readonly floorLufs: number;
  /** Whether it stands out from an earlier block, and from a later one. */
  readonly rises: boolean;
  falls: boolean;
  /** Whether there was digital silence shortly before it. */
  readonly followsSilence: boolean;
  isAccent: boolean;
  isSteady: boolean;
}

/** What is known of the sound so far. */
export interface Surroundings {
  /** The loudness of the latest sound. */
  readonly soundLufs: number;
  /** Whatever is louder than this is sound. */
  readonly noiseLufs: number;
}

/** The latest blocks of a stream. */
export class SoundBlocks {
  readonly #blocks: Block[] = [];
  #count = 0;
  /** The latest block of digital silence. What came before the stream counts as that. */
  #lastSilent = -1;

  add(power: number): void {
    const blocks = this.#blocks;
    const index = this.#count++;
    const lufs = Math.max(lufsOf(power), DIGITAL_SILENCE_LUFS);
    const pairLufs = lufsOf((power + (blocks.at(-1)?.power ?? 0)) / 2);
    if (lufs === DIGITAL_SILENCE_LUFS) this.#lastSilent = index;
    const followsSilence = index - this.#lastSilent <= CONTRAST_BLOCKS;
    const floorLufs = blocks.reduce((least, earlier) => Math.min(least, earlier.lufs), lufs);
    const rises = followsSilence || lufs >= floorLufs + CONTRAST_LU;

    let isAccent = false;
    for (const earlier of blocks) {
      earlier.falls ||= earlier.lufs >= lufs + CONTRAST_LU;
      // Even noise rises far above digital silence, so after that it takes a fall to show an accent.
      isAccent ||= earlier.index > this.#lastSilent + 2 && lufs >= earlier.pairLufs + ACCENT_LU;
      earlier.isAccent ||= earlier.followsSilence && earlier.lufs >= pairLufs + ACCENT_LU;
    }
    const levels = { power, lufs, pairLufs, floorLufs };
    blocks.push({ index, ...levels, rises, falls: false, followsSilence, isAccent, isSteady: false });
    if (blocks.length > CONTRAST_BLOCKS) blocks.shift();

    const run = blocks.slice(-STEADY_BLOCKS);
    const runLufs = run.map((block) => block.lufs);
    if (run.length === STEADY_BLOCKS && Math.max(...runLufs) - Math.min(...runLufs) < STEADY_RANGE_LU)
      for (const block of run) block.isSteady = true;
  }

  /** The blocks from `first` on that are sound. It must be less than 2 s old. */
  soundFrom(first: number, { soundLufs, noiseLufs }: Surroundings): Block[] {
    return this.#blocks.slice(first - this.#count).filter(({ index, lufs, rises, falls, isSteady }) => {
      if (lufs > noiseLufs) return true;
      if (isSteady || lufs < FLOOR_LUFS) return false;
      return lufs > soundLufs - NEARBY_LU || (rises && (falls || index >= this.#count - YOUNG_BLOCKS));
    });
  }
}
