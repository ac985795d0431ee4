// Brings a mix to a peak or a loudness. One pass measures it, and the last writes it through a gain and a limiter.
//
// A lossy codec moves both the loudness and the peaks. So the file is decoded as it is written, and is delivered only
// if it meets the target. Otherwise the aim is corrected, and it is encoded again. For a long mix that would be costly,
// so the codec is first tried on excerpts.

import { type Chain, Sink } from '@drumhead/core';
import type { LimitedGain } from '../dsp/effects/gain-process.js';
import { layoutOf } from '../dsp/sample-format.js';
import type { Normalization } from '../values/level.js';
import { Aim, type CodecHabits, type DecodedFigures, type Figures } from './aim.js';
import { Excerpts } from './excerpts.js';
import { findGain, type Solution } from './gain-search.js';
import { GainStage } from './gain-stage.js';
import { Material } from './material.js';
import type { Mixdown } from './mixdown.js';
import { isLossy, type RenderSettings } from './options.js';
import type { Output } from './output.js';
import type { OutputPlan } from './output-plan.js';
import { rehearse } from './rehearsal.js';
import { RepeatedMix } from './repeated-mix.js';

const SILENT = 'The mix is silent, so its level is left as it is.';
const USUAL_TRUE_PEAK_DB = -1;
/** A result further from the target than this gets a warning. */
const PROMISED_LU = 0.2;
/** From this length on, sparing a pass is worth some trouble. */
const LONG_SECONDS = 45;

/** Undefined for an output that keeps the levels that it is given. */
function habitsOf({ output, format }: RenderSettings, plan: OutputPlan): CodecHabits | undefined {
  if (output instanceof Sink) return undefined;
  // The standard for Opus leaves a decoder free to resample in its own way.
  if (format === 'opus' || format === 'webm') return { headroomDb: 2, marginDb: 0.2 };
  if (isLossy(format)) return { headroomDb: 1, marginDb: 0.05 };
  const hasEightBits = plan.companding !== undefined || layoutOf(plan.format.sampleFormat).bytes === 1;
  return hasEightBits ? { headroomDb: 0.3, marginDb: 0.05 } : undefined;
}

/** Writes the mix at the target's level. */
export async function writeNormalized(
  target: Normalization,
  mixdown: Mixdown,
  output: Output,
  plan: OutputPlan,
  settings: RenderSettings,
): Promise<void> {
  const { bytes, float } = layoutOf(plan.format.sampleFormat);
  // The gain and the limiter keep the mix in range, so only the clipping that also shapes lower levels has work to do.
  const clipping = plan.clipping === 'compress' ? 'compress' : 'none';
  const mix = new RepeatedMix(mixdown, bytes <= (float ? 4 : 2) ? 'f32le' : 'f64le', clipping, settings.signal);
  const normalizing = new Normalizing(mix, output, plan, settings);
  try {
    await ('peakDb' in target ? normalizing.toPeak(target.peakDb) : normalizing.toLoudness(target.loudnessLufs));
  } finally {
    await mix.close();
  }
}

class Normalizing {
  readonly #mix: RepeatedMix;
  readonly #output: Output;
  readonly #plan: OutputPlan;
  readonly #settings: RenderSettings;
  readonly #seconds: number;

  constructor(mix: RepeatedMix, output: Output, plan: OutputPlan, settings: RenderSettings) {
    this.#mix = mix;
    this.#output = output;
    this.#plan = plan;
    this.#settings = settings;
    this.#seconds = mix.totalFrames / mix.format.sampleRate;
  }

  async toPeak(peakDb: number): Promise<void> {
    const gainDb = peakDb - (await this.#measure()).measurement.peakDb;
    const isSilent = !(Math.abs(gainDb) < 1000);
    if (isSilent) this.#warn(SILENT);
    // At 0 dB, the limiter keeps the peak from being rounded to just over full scale.
    await this.#output.write(this.#play({ gainDb: isSilent ? 0 : gainDb, limiter: { ceilingDb: 0 } }));
  }

  async toLoudness(loudnessLufs: number): Promise<void> {
    const { truePeakDb } = this.#settings;
    const promised = { loudnessLufs, truePeakDb: truePeakDb ?? USUAL_TRUE_PEAK_DB };
    const isLimited = this.#plan.clipping !== 'none' || truePeakDb !== undefined;
    const target = isLimited ? promised : { loudnessLufs, truePeakDb: Infinity };
    const habits = habitsOf(this.#settings, this.#plan);
    const excerpts = habits && this.#isLong ? new Excerpts(this.#mix.format) : undefined;
    const material = await this.#measure(excerpts);

    let reached: Figures;
    if (habits) {
      const aim = new Aim(target, habits, this.#seconds);
      if (excerpts) aim.expect(await rehearse(excerpts, material, aim.figures, this.#output));
      reached = await this.#writeChecked(material, aim);
    } else {
      const solution = await findGain(material, target, { isLong: this.#isLong });
      await this.#output.write(this.#play(solution.gain));
      reached = solution;
    }
    const problem = describeResult(material, promised, reached, { isLimited, isLossy: isLossy(this.#settings.format) });
    if (problem) this.#warn(problem);
  }

  get #isLong(): boolean {
    return this.#seconds >= LONG_SECONDS;
  }

  #measure(excerpts?: Excerpts): Promise<Material> {
    const mix = this.#mix;
    return Material.measure(
      mix.format,
      (write) => mix.scan(write),
      (frames) => excerpts?.add(frames),
    );
  }

  /** Returns the figures of the file that was delivered. */
  async #writeChecked(material: Material, aim: Aim): Promise<Figures> {
    for (let guess: Solution | undefined; ; ) {
      const solution: Solution = await findGain(material, aim.figures, { isLong: this.#isLong, guess, dips: aim.dips });
      const accept = (decoded: DecodedFigures) => aim.accepts(solution, decoded);
      const delivered = await this.#output.writeIf(() => this.#play(solution.gain), aim.watchedDb, accept);
      if (delivered) return delivered;
      guess = solution;
    }
  }

  #play(gain: LimitedGain): Chain {
    return this.#mix.play('writing').to('gain', new GainStage(gain));
  }

  #warn(message: string): void {
    this.#settings.logger?.warn(message);
  }
}

/** The warning for a result that is not what was asked for. */
function describeResult(
  { measurement }: Material,
  target: Figures,
  reached: Figures,
  { isLimited, isLossy }: { readonly isLimited: boolean; readonly isLossy: boolean },
): string | undefined {
  if (measurement.peakDb === -Infinity) return SILENT;
  if (measurement.loudnessLufs === -Infinity) {
    const held = isLimited && measurement.truePeakDb > target.truePeakDb;
    const exception = held ? `, except that its true peaks are held under ${target.truePeakDb} dBTP` : '';
    return `The mix is too short or too quiet to have a loudness, so its level is left as it is${exception}.`;
  }
  const shortfall = target.loudnessLufs - reached.loudnessLufs;
  if (Math.abs(shortfall) <= PROMISED_LU && reached.truePeakDb <= target.truePeakDb) return undefined;
  const figures = `${reached.loudnessLufs.toFixed(1)} LUFS and ${reached.truePeakDb.toFixed(1)} dBTP`;
  const wanted = `${target.loudnessLufs} LUFS and at most ${target.truePeakDb} dBTP`;
  const problem = `The output reaches ${figures}, where ${wanted} were wanted.`;
  if (!isLimited) return `${problem} With clipping 'none', peaks are limited only if a ceiling is given.`;
  return `${problem} Ask for a lower loudness${isLossy ? ' or a higher bit rate' : ''}.`;
}
