import type { Time } from '@drumhead/core';
import { timeToFrames } from '../audio/raw-audio.js';
import { type FadeCurve, fadeGain } from '../dsp/effects/curves.js';
import type { PcmFormat } from '../dsp/process.js';
import type { CheckedClip } from './fields.js';

/** A clip's fades and envelope, as a gain for each of its frames. */
export class Shape {
  readonly #curve: FadeCurve;
  readonly #fadeIn: number;
  readonly #fadeOut: number;
  readonly #envelope: { attack: number; decay: number; sustain: number; release: number } | undefined;

  constructor({ fadeIn, fadeOut, fadeCurve, envelope }: CheckedClip, format: PcmFormat) {
    const frames = (time: Time | undefined) => (time ? timeToFrames(time, format) : 0);
    this.#curve = fadeCurve;
    this.#fadeIn = frames(fadeIn);
    this.#fadeOut = frames(fadeOut);
    this.#envelope = envelope && {
      attack: frames(envelope.attack),
      decay: frames(envelope.decay),
      sustain: envelope.sustain ?? 1,
      release: frames(envelope.release),
    };
  }

  /** Whether frames `from` to `to` are all at full level. */
  isFlat(from: number, to: number, length: number): boolean {
    return !this.#envelope && from >= this.#fadeIn && to <= length - this.#fadeOut;
  }

  gainAt(frame: number, gate: number, length: number): number {
    const rising = frame < this.#fadeIn ? fadeGain(this.#curve, frame / this.#fadeIn) : 1;
    const falling = frame >= length - this.#fadeOut ? fadeGain(this.#curve, (length - 1 - frame) / this.#fadeOut) : 1;
    if (!this.#envelope) return rising * falling;
    const { attack, decay, sustain, release } = this.#envelope;
    // A note that is let go early is released from where it had got to.
    const held = Math.min(frame, gate);
    const level =
      held < attack ? held / attack : held < attack + decay ? 1 - ((1 - sustain) * (held - attack)) / decay : sustain;
    return rising * falling * level * (frame < gate ? 1 : Math.max(1 - (frame - gate + 1) / release, 0));
  }
}
