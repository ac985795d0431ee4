import { option, readOptions, Time } from '@drumhead/core';
import type { RawAudio } from '../audio/raw-audio.js';
import { LevelerProcess, USUAL_LATENCY_SECONDS, USUAL_LEVELING } from '../dsp/dynamics/leveler-process.js';
import type { Emit } from '../dsp/process.js';
import { LOUDNESS } from '../values/numbers.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Leveler}. */
export interface LevelerOptions {
  /** The loudness to reach, from -70 to 0. By default -16. */
  readonly loudnessLufs?: number | undefined;
  /** The highest true peak to let through, from -60 to 0. By default -1. */
  readonly ceilingDb?: number | undefined;
  /** The most that it raises the level, from 0 to 60. By default 40. */
  readonly maxGainDb?: number | undefined;
  /** A steady sound under this loudness is noise, and is not raised. From -70 to 0, and by default -40. */
  readonly noiseLufs?: number | undefined;
  /** The most that it holds back in order to look ahead, from 0.5 to 2 s. By default 1 s. */
  readonly latency?: Time | undefined;
}

const loudnessRule = option.number({ min: LOUDNESS.min, max: LOUDNESS.max });
const rules = {
  loudnessLufs: loudnessRule.default(-16),
  ceilingDb: option.number({ min: -60, max: 0 }).default(USUAL_LEVELING.ceilingDb),
  maxGainDb: option.number({ min: 0, max: 60 }).default(USUAL_LEVELING.maxGainDb),
  noiseLufs: loudnessRule.default(USUAL_LEVELING.noiseLufs),
  latency: option
    .time({ min: Time.milliseconds(500), max: Time.seconds(2) })
    .default(Time.seconds(USUAL_LATENCY_SECONDS)),
};

/** A larger jump in the timestamps is a gap in the audio, and not a sender's jitter. */
const LONGEST_JITTER = Time.milliseconds(50);

/**
 * Brings a stream to a loudness in one pass, and evens out loud and quiet speakers. It does not raise pauses or steady
 * noise, and keeps true peaks under a ceiling. It adds no frames, and sends what it holds at an `EndOfSegment`.
 */
export class Leveler extends Effect<LevelerProcess> {
  /** The most that its output is behind its input. */
  readonly latency: Time;
  readonly #settings: { loudnessLufs: number; ceilingDb: number; maxGainDb: number; noiseLufs: number };

  constructor(options?: LevelerOptions) {
    super();
    const { latency, ...settings } = readOptions('Leveler', options, rules);
    this.latency = latency;
    this.#settings = settings;
  }

  get loudnessLufs(): number {
    return this.#settings.loudnessLufs;
  }

  set loudnessLufs(value: number) {
    this.#settings.loudnessLufs = checked(this, 'loudnessLufs', rules.loudnessLufs, value);
  }

  get ceilingDb(): number {
    return this.#settings.ceilingDb;
  }

  set ceilingDb(value: number) {
    this.#settings.ceilingDb = checked(this, 'ceilingDb', rules.ceilingDb, value);
  }

  /** @internal What it holds was heard before the gap, so it leaves with the timestamps of that time. */
  protected override handleTimeJump(by: Time): void {
    if (by > LONGEST_JITTER || by < -LONGEST_JITTER) this.process?.drain();
    super.handleTimeJump(by);
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): LevelerProcess {
    return new LevelerProcess(format, emit, this.#settings, Time.asSeconds(this.latency));
  }
}
