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
}

const ceilingRule = option.number({ min: -60, max: 0 }).default(-1);

class LimiterProcess extends EffectProcess {
  readonly #limiter = new PeakLimiter({ ...this.format, arena: this.arena, queue: this.queue, layout: this.layout });
  readonly #settings: { readonly ceilingDb: number };

  constructor(format: RawAudio, emit: Emit, settings: { readonly ceilingDb: number }) {
    super(format, emit);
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
  #ceilingDb: number;

  constructor(options?: LimiterOptions) {
    super();
    this.#ceilingDb = readOptions('Limiter', options, { ceilingDb: ceilingRule }).ceilingDb;
  }

  get ceilingDb(): number {
    return this.#ceilingDb;
  }

  set ceilingDb(value: number) {
    this.#ceilingDb = checked(this, 'ceilingDb', ceilingRule, value);
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    return new LimiterProcess(format, emit, this);
  }
}
