import { type OptionsOf, option, readOptions, Time } from '@drumhead/core';
import { type RawAudio, timeToFrames } from '../audio/raw-audio.js';
import { applyGains, curveRule, type FadeCurve, fadeGain } from '../dsp/effects/curves.js';
import { EffectProcess } from '../dsp/effects/effect-process.js';
import { Ramp } from '../dsp/effects/ramp.js';
import type { Emit, Process } from '../dsp/process.js';
import { checked, Effect } from './effect.js';

/** Options of a {@link Fade}. */
export interface FadeOptions {
  /** From silence, at the start of the stream. */
  readonly fadeIn?: Time | undefined;
  /** To silence, at its end and at each `EndOfSegment`. That much audio is held back, so it is at most 10 minutes. */
  readonly fadeOut?: Time | undefined;
  /** By default `'linear'`. */
  readonly fadeCurve?: FadeCurve | undefined;
}

const durationRule = option.time({ min: 0n });
const rules = {
  fadeIn: durationRule.default(0n),
  fadeOut: option.time({ min: 0n, max: Time.minutes(10) }).default(0n),
  fadeCurve: curveRule.default('linear'),
};

/** Where a fade stands, from 0 to 1, and the move that is to start with the next frames. */
interface Fader {
  readonly part: Ramp;
  move: { readonly to: number; readonly duration: Time } | undefined;
}

class FadeProcess extends EffectProcess {
  readonly #fader: Fader;
  readonly #curve: FadeCurve;
  readonly #outFrames: number;

  constructor(format: RawAudio, emit: Emit, fader: Fader, { fadeOut, fadeCurve }: OptionsOf<typeof rules>) {
    super(format, emit);
    this.#fader = fader;
    this.#curve = fadeCurve;
    this.#outFrames = timeToFrames(fadeOut, format);
  }

  protected apply(samples: Float64Array): number {
    const { part, move } = this.#fader;
    if (move) part.moveTo(move.to, timeToFrames(move.duration, this.format));
    this.#fader.move = undefined;
    const gainAt = () => {
      const gain = fadeGain(this.#curve, part.value);
      part.next();
      return gain;
    };
    if (part.moving || part.value < 1) applyGains(samples, this.format.channels, gainAt);
    return this.queue.end - this.#outFrames;
  }

  protected override applyToRest(samples: Float64Array): void {
    const last = this.queue.length - 1;
    applyGains(samples, this.format.channels, (frame) => fadeGain(this.#curve, (last - frame) / this.#outFrames));
  }
}

/** Fades in at the start and out at the end, and either way whenever it is told to. */
export class Fade extends Effect {
  readonly #options: OptionsOf<typeof rules>;
  readonly #fader: Fader;

  constructor(options?: FadeOptions) {
    super();
    this.#options = readOptions('Fade', options, rules);
    const { fadeIn } = this.#options;
    this.#fader =
      fadeIn > 0n ? { part: new Ramp(0), move: { to: 1, duration: fadeIn } } : { part: new Ramp(1), move: undefined };
  }

  /** Fades to full from wherever it stands. */
  fadeIn(duration: Time): void {
    this.#fader.move = { to: 1, duration: checked(this, 'the duration', durationRule, duration) };
  }

  /** Fades to silence from wherever it stands, and stays silent. */
  fadeOut(duration: Time): void {
    this.#fader.move = { to: 0, duration: checked(this, 'the duration', durationRule, duration) };
  }

  /** @internal */
  protected createProcess(format: RawAudio, emit: Emit): Process {
    return new FadeProcess(format, emit, this.#fader, this.#options);
  }
}
