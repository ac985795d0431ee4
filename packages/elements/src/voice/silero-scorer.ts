import type { Scorer, Scores, WindowLayout } from '../dsp/voice/scorer.js';
import { emptyState, type SileroModel } from './silero-model.js';

/** Speech that has begun goes on at this much under the threshold, as in Silero's own programs. */
const HYSTERESIS = 0.15;

/** The network takes 8 or 16 kHz, in hops of 32 ms that each follow 4 ms of the one before. */
function layoutFor(inputRate: number): WindowLayout {
  const sampleRate = inputRate > 8000 ? 16_000 : 8000;
  const [hopFrames, hopOffsetFrames] = [(32 * sampleRate) / 1000, (4 * sampleRate) / 1000];
  return { sampleRate, hopFrames, hopOffsetFrames, windowFrames: hopOffsetFrames + hopFrames };
}

/** Scores one stream with the Silero model. */
export class SileroScorer implements Scorer {
  readonly layout: WindowLayout;
  readonly #model: SileroModel;
  readonly #state = emptyState();

  constructor(model: SileroModel, inputRate: number) {
    this.#model = model;
    this.layout = layoutFor(inputRate);
  }

  async score(window: Float32Array): Promise<Scores> {
    const voice = await this.#model.run(window, this.layout.sampleRate, this.#state);
    return { voice, sound: Math.min(voice + HYSTERESIS, 2 * voice, 1) };
  }
}
