import { EffectProcess } from '../effects/effect-process.js';
import { KWeighting } from '../effects/k-weighting.js';
import { gainOf } from '../level.js';
import { Limiter } from '../mix/limiter.js';
import type { Emit, PcmFormat } from '../process.js';
import { BLOCK_SECONDS, LevelPlanner, type LevelSettings } from './level-planner.js';

export interface LevelerSettings extends LevelSettings {
  readonly ceilingDb: number;
}

export const USUAL_LEVELING = { ceilingDb: -1, maxGainDb: 40, noiseLufs: -40 } as const;
export const USUAL_LATENCY_SECONDS = 1;

/**
 * Brings audio to a loudness, and keeps its true peaks under a ceiling. Each step takes one block, so that the result
 * does not depend on how the input is cut: it measures the newest block, and raises and limits the oldest.
 */
export class LevelerProcess extends EffectProcess {
  readonly #settings: LevelerSettings;
  readonly #blockFrames: number;
  /** How far behind the input a block gets its gain. */
  readonly #waitFrames: number;
  readonly #planner: LevelPlanner;
  readonly #inputMeter = new KWeighting(this.arena, this.format);
  readonly #outputMeter = new KWeighting(this.arena, this.format);
  readonly #gains = this.arena.block();
  /** The second catches the peaks between samples. Left to do all the work, it would cost more loudness. */
  readonly #limiters: readonly Limiter[];
  /** The positions up to which the audio has been measured, given its gain, and limited. */
  #measured = 0;
  #raised = 0;
  #settled = 0;
  #gain: number | undefined;

  /** The output is behind the input by at most `latencySeconds`. */
  constructor(format: PcmFormat, emit: Emit, settings: LevelerSettings, latencySeconds: number) {
    super(format, emit);
    const { arena, queue, layout } = this;
    this.#settings = settings;
    this.#limiters = [false, true].map((truePeak) => new Limiter({ ...format, arena, queue, layout }, { truePeak }));
    this.#blockFrames = Math.ceil(BLOCK_SECONDS * format.sampleRate);
    const spareFrames = latencySeconds * format.sampleRate - this.#limiterFrames;
    const lookAheadBlocks = Math.max(Math.floor(spareFrames / this.#blockFrames) - 1, 1);
    this.#waitFrames = lookAheadBlocks * this.#blockFrames;
    this.#planner = new LevelPlanner(settings);
  }

  protected apply(): number {
    const { queue } = this;
    const frames = this.#blockFrames;
    while (this.#measured + frames <= queue.end) {
      this.#inputMeter.add(queue.addressOf(this.#measured), frames);
      this.#planner.addInput(this.#inputMeter.take() / frames);
      this.#measured += frames;
      if (this.#measured <= this.#waitFrames) continue;
      this.#raiseBlock();
      this.#limitBlock();
    }
    return this.#settled;
  }

  /** It goes on after the end of a segment as it would after a pause, with what it knows of the loudness. */
  override drain(): void {
    this.pushOut(this.#waitFrames + this.#blockFrames + this.#limiterFrames);
  }

  override finish(): void {
    this.drain();
  }

  get #limiterFrames(): number {
    return this.#limiters.reduce((sum, { delayFrames }) => sum + delayFrames, 0);
  }

  #raiseBlock(): void {
    const frames = this.#blockFrames;
    const to = gainOf(this.#planner.nextGainDb());
    const from = this.#gain ?? to;
    const address = this.#gains.reserve(8 * frames);
    const gains = this.arena.doubles.subarray(address / 8, address / 8 + frames);
    const slope = (to - from) / frames;
    for (let frame = 0; frame < frames; frame++) gains[frame] = from + slope * frame;
    this.arena.kernels.scaleFrames(this.queue.addressOf(this.#raised), frames, this.format.channels, address);
    this.#raised += frames;
    this.#gain = to;
  }

  #limitBlock(): void {
    const start = this.#settled;
    for (const limiter of this.#limiters) limiter.ceiling = gainOf(this.#settings.ceilingDb);
    const settled = this.#limiters.reduce((end, limiter) => limiter.settle(end), this.#raised);
    this.#settled = Math.max(settled, 0);
    this.#outputMeter.add(this.queue.addressOf(start), this.#settled - start);
    this.#planner.addOutput(this.#outputMeter.take() / Math.max(this.#settled - start, 1));
  }
}
