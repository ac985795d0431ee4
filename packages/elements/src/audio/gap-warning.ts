import { type Component, type InputPad, type MediaBuffer, Time } from '@drumhead/core';
import { bytesOf } from './frame-input.js';
import { frameBytes, framesToTime, type RawAudio } from './raw-audio.js';

/** Senders round their timestamps, so one that is no further than this from continuous counts as continuous. */
export const TIMESTAMP_ROUNDING: Time = Time.milliseconds(2);

/** Where one input stands: so many bytes of one format after a timestamp. */
interface Position {
  readonly format: RawAudio;
  readonly origin: Time;
  bytes: number;
}

const timeOf = ({ format, origin, bytes }: Position) =>
  origin + framesToTime(Math.floor(bytes / frameBytes(format)), format);

/**
 * For an element that joins buffers end to end whatever their timestamps say. It warns of the first gap on any of the
 * element's inputs, and of no other. A stream that starts late has no gap.
 */
export class GapWarning {
  readonly #owner: Component;
  readonly #positions = new WeakMap<InputPad, Position>();
  #hasWarned = false;

  constructor(owner: Component) {
    this.#owner = owner;
  }

  /** Takes each buffer of an input of raw audio, in order. The buffers may be cut anywhere. */
  check(pad: InputPad, { payload, pts }: MediaBuffer<unknown>): void {
    let position = this.#positions.get(pad);
    if (this.#hasWarned || (!position && pts === undefined)) return;
    const format = pad.streamFormat as RawAudio;
    const due = position ? timeOf(position) : (pts as Time);
    const jump = (pts ?? due) - due;
    if (jump > TIMESTAMP_ROUNDING && jump > framesToTime(1, format)) this.#warn(pad, due, jump);
    const wentBack = jump < -TIMESTAMP_ROUNDING;
    if (position?.format !== format || wentBack) {
      position = { format, origin: wentBack ? due + jump : due, bytes: 0 };
      this.#positions.set(pad, position);
    }
    position.bytes += bytesOf(payload).length;
  }

  /** After a flush, the input's timestamps may go on from anywhere. */
  reset(pad: InputPad): void {
    this.#positions.delete(pad);
  }

  #warn({ id }: InputPad, at: Time, gap: Time): void {
    this.#hasWarned = true;
    const input = typeof id === 'string' || typeof id === 'number' ? `input ${JSON.stringify(id)}` : 'an input';
    this.#owner.warn(
      'GAP_IGNORED',
      `The timestamps of ${input} skip ${Time.pretty(gap)} at ${Time.pretty(at)}. This gap and any later ones are ignored, so the audio after them comes early. To keep gaps as silence, put an AudioFiller before the input.`,
    );
  }
}
