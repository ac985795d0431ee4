import { option, readOptions } from '@drumhead/core';
import type { RawAudio } from '../audio/raw-audio.js';
import { EffectProcess } from '../dsp/effects/effect-process.js';
import { gainOf } from '../dsp/level.js';
import { Limiter as PeakLimiter } from '../dsp/mix/limiter.js';
import type { Emit, Process } from '../dsp/process.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Limiter}. */
export interface LimiterOptions {
  /** The highest peak to let through, from -60 to 0. By default -1. */
  readonly ceilingDb?: number | undefined;
  /** `true` keeps the wave under the ceiling between the samples too, and looks 32 frames further ahead. */
  readonly truePeak?: boolean | undefined;
}

const ceilingRule = option.number({ min: -60, max: 0 }).default(-1);

class LimiterProcess extends EffectProcess {
  readonly #limiter: PeakLimiter;
  readonly #settings: { readonly ceilingDb: number };

  constructor(format: RawAudio, emit: Emit, settings: { readonly ceilingDb: number }, truePeak: boolean) {
    super(format, emit);
    const { arena, queue, layout } = this;
    this.#limiter = new PeakLimiter({ ...format, arena, queue, layout }, { truePeak });
    this.#settings = settings;
  }

  protected apply(): number {
    this.#limiter.ceiling = gainOf(this.#settings.ceilingDb);
    return this.#limiter.settle();
  }

  /** The level goes on recovering across the end of a segment, where a fresh limiter would make it jump. */
  override drain(): void {
    this.pushOut(this.queue.end - this.#limiter.settle());
  }

  protected override applyToRest(): void {
    this.#limiter.finish();
  }
}

/** Keeps peaks under a ceiling by turning the level down smoothly, looking 5 ms ahead. It adds no frames. */
export class Limiter extends Effect {
  readonly #truePeak: boolean;
  #ceilingDb: number;

  constructor(options?: LimiterOptions) {
    super();
    const read = readOptions('Limiter', options, { ceilingDb: ceilingRule, truePeak: option.boolean().default(false) });
    this.#ceilingDb = read.ceilingDb;
    this.#truePeak = read.truePeak;
  }

  get ceilingDb(): number {
    return this.#ceilingDb;
  }

  set ceilingDb(value: number) {
    this.#ceilingDb = checked(this, 'ceilingDb', ceilingRule, value);
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    return new LimiterProcess(format, emit, this, this.#truePeak);
  }
}
