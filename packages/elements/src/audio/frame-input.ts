import { type Component, FormatError, type MediaBuffer, type Time } from '@drumhead/core';
import { Aligner } from '../dsp/bytes.js';
import type { PcmFormat } from '../dsp/process.js';
import { frameBytes, framesToTime } from './raw-audio.js';

/** Turns the buffers of one format, cut anywhere, into whole frames, and keeps count of their time. */
export class FrameInput {
  readonly format: PcmFormat;
  readonly #aligner: Aligner;
  readonly #frameBytes: number;
  #origin: Time;
  #frames = 0;

  constructor(format: PcmFormat, origin: Time = 0n) {
    this.format = format;
    this.#frameBytes = frameBytes(format);
    this.#aligner = new Aligner(this.#frameBytes);
    this.#origin = origin;
  }

  /** The time of the next frame. */
  get time(): Time {
    return this.#origin + framesToTime(this.#frames, this.format);
  }

  /** Adopts a buffer's timestamp if it is off by more than rounding would explain, and returns by how much. */
  follow({ pts }: MediaBuffer): Time {
    if (pts === undefined || this.#aligner.partial.length > 0) return 0n;
    const jump = pts - this.time;
    if (this.#frames > 0 && (jump < 0n ? -jump : jump) <= framesToTime(1, this.format)) return 0n;
    this.#origin += jump;
    return jump;
  }

  /** Returns runs of whole frames. */
  push({ payload }: MediaBuffer): Uint8Array[] {
    const runs = this.#aligner.push(bytesOf(payload));
    for (const { length } of runs) this.#frames += length / this.#frameBytes;
    return runs;
  }

  /** Forgets the start of a frame. */
  clear(): void {
    this.#aligner.clear();
  }

  /** Warns if the stream, or a segment of it, has ended inside a frame. */
  finish(owner: Component, what: 'stream' | 'segment' = 'stream'): void {
    const { length } = this.#aligner.partial;
    if (length > 0)
      owner.warn(
        'PARTIAL_FRAME',
        `The ${what} ended ${length} bytes into a frame of ${this.#frameBytes}, which were dropped.`,
      );
    this.clear();
  }
}

/** A typed array of samples is as good as its bytes. */
export function bytesOf(payload: unknown): Uint8Array {
  if (payload instanceof Uint8Array) return payload;
  if (ArrayBuffer.isView(payload)) return new Uint8Array(payload.buffer, payload.byteOffset, payload.byteLength);
  if (payload instanceof ArrayBuffer) return new Uint8Array(payload);
  const problem = `It was sent a payload of type ${Array.isArray(payload) ? 'array' : typeof payload}, where bytes are due.`;
  throw new FormatError('INVALID_PAYLOAD', { problem, fix: 'Send a Uint8Array or a Buffer.' });
}
