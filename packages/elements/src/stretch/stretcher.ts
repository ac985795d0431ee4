import type { Time } from '@drumhead/core';
import { AudioFilter } from '../audio/audio-filter.js';
import { framesToTime, type RawAudio, rawAudio, toRawAudio } from '../audio/raw-audio.js';
import type { Emit } from '../dsp/process.js';
import { type FullPace, paceRules } from '../dsp/stretch/settings.js';
import { type StretchMethod, StretchProcess } from '../dsp/stretch/stretch-process.js';

/**
 * What {@link Wsola}, {@link SpeechStretch} and {@link PhaseVocoder} share. They send the format that they receive, and
 * exactly `round(frames / (tempo * speed))` frames, with the first and last as they came. Until anything is asked of
 * them they pass the bytes through.
 *
 * `tempo`, `pitch` and `speed` can be set at any time. A change applies from the next frame that comes in, without a
 * click; what is already queued downstream is played as it was made.
 */
export abstract class Stretcher extends AudioFilter<StretchProcess> {
  readonly input = this.inputPad({ accepts: rawAudio() });
  readonly #method: StretchMethod;
  #pace: FullPace;
  #sampleRate = 1;
  /** The input's time at the start of the present process, with the jumps since. */
  #origin: Time = 0n;

  /** @internal */
  protected constructor({ tempo, pitch, speed }: FullPace, method: StretchMethod) {
    super();
    this.#pace = { tempo, pitch, speed };
    this.#method = method;
  }

  /** The pace alone, from 0.1 to 10. */
  get tempo(): number {
    return this.#pace.tempo;
  }

  set tempo(value: number) {
    this.#change('tempo', value);
  }

  /** The pitch alone, from -24 to 24 semitones. */
  get pitch(): number {
    return this.#pace.pitch;
  }

  set pitch(value: number) {
    this.#change('pitch', value);
  }

  /** Both together, as a tape does, from 0.1 to 10. */
  get speed(): number {
    return this.#pace.speed;
  }

  set speed(value: number) {
    this.#change('speed', value);
  }

  /** The most input that it holds back at the present settings. It is 0 until the format is known. */
  get latency(): Time {
    return framesToTime(this.process?.latencyFrames ?? 0, { sampleRate: this.#sampleRate });
  }

  /** The time in the input that its output has reached. */
  get position(): Time {
    return this.#origin + framesToTime(Math.round(this.process?.position ?? 0), { sampleRate: this.#sampleRate });
  }

  #change(key: keyof FullPace, value: number): void {
    const checked = paceRules[key].check(value, `${this.componentPath || this.constructor.name}: ${key}`);
    if (checked === this.#pace[key]) return;
    this.#pace = { ...this.#pace, [key]: checked };
    if (!this.input.ended && !this.signal.aborted) this.process?.setPace(this.#pace);
  }

  /** @internal */
  protected outputFormat(input: RawAudio): RawAudio {
    return toRawAudio(input, input.totalFrames && Math.round(input.totalFrames / (this.tempo * this.speed)));
  }

  /** @internal */
  protected createProcess(input: RawAudio, emit: Emit): StretchProcess {
    this.#sampleRate = input.sampleRate;
    this.#origin = this.inputTime;
    return new StretchProcess(input, this.#method, this.#pace, emit);
  }

  /** @internal */
  protected override get pace(): number {
    return this.tempo * this.speed;
  }

  /** @internal */
  protected override handleTimeJump(by: Time): void {
    this.#origin += by;
    super.handleTimeJump(by);
  }
}
