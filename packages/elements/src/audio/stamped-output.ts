import type { OutputPad, Time } from '@drumhead/core';
import { frameBytes, framesToTime, type RawAudio } from './raw-audio.js';

/** Sends frames with timestamps that come from counting them, and so never drift. */
export class StampedOutput {
  readonly #pad: OutputPad<RawAudio>;
  #format: RawAudio | undefined;
  #origin: Time = 0n;
  #frames = 0;

  constructor(pad: OutputPad<RawAudio>) {
    this.#pad = pad;
  }

  /** The time of the next frame. */
  get time(): Time {
    return this.#format ? this.#origin + framesToTime(this.#frames, this.#format) : this.#origin;
  }

  sendFormat(format: RawAudio): void {
    this.#origin = this.time;
    this.#frames = 0;
    this.#format = format;
    if (!this.#pad.ended) this.#pad.sendFormat(format);
  }

  /** Moves every later timestamp. */
  shift(by: Time): void {
    this.#origin += by;
  }

  /** Sends frames whose memory is not its to keep. */
  sendCopy(frames: Uint8Array): void {
    if (frames.length === 0) return;
    const payload = this.#pad.allocate(frames.length);
    payload.set(frames);
    this.send(payload);
  }

  send(payload: Uint8Array): void {
    if (payload.length === 0 || !this.#format || this.#pad.ended) return;
    const pts = this.time;
    this.#frames += payload.length / frameBytes(this.#format);
    this.#pad.send({ payload, pts, dts: pts });
  }
}
