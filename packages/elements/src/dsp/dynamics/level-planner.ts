// Chooses a gain for each block of 50 ms. The gain for a sound is what brings the blocks of its turn to the target,
// over the last seconds and the look-ahead. A slow correction, from the loudness of the output, makes up for what the
// limiter takes away and for the short pauses that a loudness meter counts.

import { lufsOf } from '../effects/k-weighting.js';
import { type Block, SoundBlocks } from './sound-blocks.js';
import { SHORTEST_QUIET_TURN, turnAround } from './turns.js';

export const BLOCK_SECONDS = 0.05;

/** How many blocks of past sound count towards the loudness. */
const PAST_BLOCKS = 50;
/** The gain starts to move this many blocks before a sound. */
const APPROACH_BLOCKS = 4;
/** In a pause the gain stays for this many blocks, and then any boost is taken back. */
const HOLD_BLOCKS = 8;
const SINK_DB_PER_BLOCK = 2;
/** The part of its way that the gain goes in one block. A change of more than `JUMP_DB` is a change of turn. */
const GLIDE = { inSound: 0.12, inPause: 0.6, jump: 0.8 };
const JUMP_DB = 7;
/** After speech, a steady sound that is this far under it is its background, however loud. */
const BACKGROUND_LU = 12;
/** A louder one is probably its background too, if it is this near to the noise between the words. */
const NEAR_FLOOR_LU = 4;
/** A turn that lies mostly under the level of noise needs this many accents to count as sound. */
const FEWEST_ACCENTS = 5;
/** A lone word reaches at least this near to the loudness of its speaker. */
const SOFTEST_WORD_LU = 3;

/** The correction goes by windows of 400 ms that are within 10 LU of the target, as integrated loudness does. */
const WINDOW_BLOCKS = 8;
const GATE_RATIO = 0.1;
/** A louder window is an accident, such as a bang or a change of the target, and counts as no more than this. */
const LARGEST_RATIO = 4;
/** The correction's change for a block whose power is wholly missing. It gives a time constant of about 2 s. */
const CORRECTION_STEP_DB = 0.12;
const MOST_CORRECTION_DB = 6;

/** The settings are read at each block, so they may change. */
export interface LevelSettings {
  readonly loudnessLufs: number;
  readonly maxGainDb: number;
  readonly noiseLufs: number;
}

/** A loudness meter counts short pauses, and about this many blocks of a long one. */
const COUNTED_PAUSE_BLOCKS = 4;
/** A block with less than this part of its turn's mean power is a pause, and not a soft sound. */
const PAUSE_RATIO = 0.01;

function loudnessOf(turn: readonly Block[]): number {
  const meanPower = turn.reduce((sum, { power }) => sum + power, 0) / turn.length;
  const blocks = turn.filter(({ power }) => power >= PAUSE_RATIO * meanPower);
  let [energy, length] = [0, 0];
  for (const [at, { power, index }] of blocks.entries()) {
    energy += power;
    length += at === 0 ? 1 : Math.min(index - blocks[at - 1].index, 1 + COUNTED_PAUSE_BLOCKS);
  }
  return lufsOf(energy / length);
}

export class LevelPlanner {
  readonly #settings: LevelSettings;
  readonly #blocks = new SoundBlocks();
  /** The latest blocks of the present turn that have been given their gain. */
  #past: Block[] = [];
  /** The powers of the latest blocks of the output, relative to the target. */
  readonly #outputRatios: number[] = [];
  /** The block that gets the next gain, and the last one before it that was sound. */
  #index = 0;
  #lastSound = -Infinity;
  #gainDb = 0;
  #correctionDb = 0;
  /** The loudness of the latest turn, and that of the latest one which was not steady. */
  #soundLufs = Infinity;
  #speechLufs = -Infinity;
  /** The loudness of the noise between the words of that turn. */
  #floorLufs = -Infinity;
  /**
   * The correction learns from the output only while the gain is `'following'` a sound. The gain is `'resting'` in a
   * pause, `'holding'` in the pause of a loud room, and `'capped'` at `maxGainDb`.
   */
  #state: 'resting' | 'holding' | 'following' | 'capped' = 'resting';

  constructor(settings: LevelSettings) {
    this.#settings = settings;
  }

  /** Takes the K-weighted power of the next block of the input. */
  addInput(power: number): void {
    this.#blocks.add(power);
  }

  /** Takes that of the next block of the output. */
  addOutput(power: number): void {
    const ratios = this.#outputRatios;
    if (ratios.push(10 ** ((lufsOf(power) - this.#settings.loudnessLufs) / 10)) > WINDOW_BLOCKS) ratios.shift();
    const ratio = ratios.reduce((sum, each) => sum + each) / ratios.length;
    if (this.#state !== 'following' || ratio < GATE_RATIO) return;
    const corrected = this.#correctionDb + CORRECTION_STEP_DB * (1 - Math.min(ratio, LARGEST_RATIO));
    this.#correctionDb = Math.min(Math.max(corrected, -MOST_CORRECTION_DB), MOST_CORRECTION_DB);
  }

  /** The gain at the end of the next block. */
  nextGainDb(): number {
    const index = this.#index++;
    const ahead = this.#blocks.soundFrom(index, { soundLufs: this.#soundLufs, noiseLufs: this.#noiseLufs });
    if (ahead[0]?.index === index) {
      this.#lastSound = index;
      if (this.#past.push(ahead.shift() as Block) > PAST_BLOCKS) this.#past.shift();
    }
    if (ahead[0]?.index <= index + APPROACH_BLOCKS) this.#approach(index, ahead);
    else if (this.#lastSound < index - HOLD_BLOCKS) this.#rest();
    return this.#gainDb;
  }

  get #noiseLufs(): number {
    return Math.max(this.#settings.noiseLufs, this.#speechLufs - BACKGROUND_LU);
  }

  #rest(): void {
    this.#gainDb = Math.min(this.#gainDb, Math.max(this.#gainDb - SINK_DB_PER_BLOCK, 0));
    this.#state = 'resting';
  }

  /** Moves towards the gain for the first of the blocks `ahead`. */
  #approach(index: number, ahead: readonly Block[]): void {
    const { loudnessLufs, maxGainDb } = this.#settings;
    const turn = turnAround([...this.#past, ...ahead], this.#past.length);
    if (this.#isNoise(turn)) {
      this.#rest();
      return;
    }
    const lufs = loudnessOf(turn);
    const fullGainDb = loudnessLufs - lufs + this.#correctionDb;
    const changeDb = Math.min(fullGainDb, maxGainDb) - this.#gainDb;
    const isInSound = this.#lastSound === index;
    // A rise has to wait for the last block of a louder turn.
    if (changeDb > 0 && ((isInSound && turn[0] === ahead[0]) || this.#isStray(ahead, turn, lufs))) return;
    if (changeDb > 0 && this.#isLoudBackground(ahead)) {
      this.#state = 'holding';
      return;
    }

    this.#remember(turn, lufs);
    this.#state = fullGainDb > maxGainDb ? 'capped' : 'following';
    const glide = Math.abs(changeDb) > JUMP_DB ? GLIDE.jump : isInSound ? GLIDE.inSound : GLIDE.inPause;
    this.#gainDb += index === 0 ? changeDb : glide * changeDb;
  }

  #isNoise(turn: readonly Block[]): boolean {
    const noiseLufs = this.#noiseLufs;
    const isQuiet = turn.filter(({ lufs }) => lufs < noiseLufs).length > turn.length / 2;
    return isQuiet && turn.filter(({ isAccent }) => isAccent).length < FEWEST_ACCENTS;
  }

  /** Whether the noise of a loud room comes next. It could also be a held note, so it keeps the gain of the speech. */
  #isLoudBackground(ahead: readonly Block[]): boolean {
    const next = ahead.slice(0, APPROACH_BLOCKS);
    return next.every(({ isSteady, lufs }) => isSteady && Math.abs(lufs - this.#floorLufs) < NEAR_FLOOR_LU);
  }

  /** Whether all that comes in a long pause is a click or a breath: too short for a turn, and too soft for a word. */
  #isStray(ahead: readonly Block[], turn: readonly Block[], turnLufs: number): boolean {
    if (this.#state !== 'resting' || ahead.length >= SHORTEST_QUIET_TURN) return false;
    const { noiseLufs } = this.#settings;
    const wordLufs = turn.length >= SHORTEST_QUIET_TURN ? turnLufs - SOFTEST_WORD_LU : noiseLufs;
    return ahead.every(({ lufs }) => lufs < wordLufs);
  }

  #remember(turn: readonly Block[], lufs: number): void {
    this.#soundLufs = lufs;
    if (turn.length < SHORTEST_QUIET_TURN) return;
    this.#past = this.#past.filter(({ index }) => index >= turn[0].index);
    const varying = turn.filter(({ isSteady }) => !isSteady);
    if (varying.length <= turn.length / 2) return;
    this.#speechLufs = lufs;
    this.#floorLufs = Math.min(...varying.map(({ floorLufs }) => floorLufs));
  }
}
