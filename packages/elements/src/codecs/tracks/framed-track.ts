// In ADTS and in a transport stream, each packet has a header with its size and its format, and the format may change.

import type { AudioInfo, Decoded, Decoding } from '../decoding.js';
import type { Coding } from './track.js';
import { type PacketTiming, TrackDecoder } from './track-decoder.js';

/** How a codec's packets are found in a run of bytes. A frame is a packet with its header. */
export interface Framing {
  /** A header is known from this many bytes, or fewer. */
  readonly headerBytes: number;
  /** The size of the frame that starts at `at`, or 0 if none does. */
  bytesAt(bytes: Uint8Array, at: number): number;
  /** A number that changes when the format does. Undefined for a frame that keeps the format of the one before it. */
  formatAt(bytes: Uint8Array, at: number): number | undefined;
  codingOf(frame: Uint8Array): Coding;
  /** Missing if the codec takes the frame as it is. */
  unwrap?(frame: Uint8Array): { readonly packet: Uint8Array; readonly padding?: number };
}

const UNTIMED: PacketTiming = {};

/** Decodes such frames. A change of format starts a new part, as in files that are joined end to end. */
export class FramedTrack {
  readonly #file: Decoding;
  readonly #container: AudioInfo['container'];
  readonly #framing: Framing;
  #part: { readonly format: number | undefined; readonly decoder: TrackDecoder } | undefined;

  constructor(file: Decoding, container: AudioInfo['container'], framing: Framing) {
    this.#file = file;
    this.#container = container;
    this.#framing = framing;
  }

  /** The decoder of the present part. */
  get decoder(): TrackDecoder | undefined {
    return this.#part?.decoder;
  }

  /** Whether a header at `at` has the format of the present part. */
  continuesAt(bytes: Uint8Array, at: number): boolean {
    const [framing, part] = [this.#framing, this.#part];
    return (
      part !== undefined &&
      framing.bytesAt(bytes, at) > 0 &&
      (framing.formatAt(bytes, at) ?? part.format) === part.format
    );
  }

  /** Starts a part in the format of the frame that these bytes start with. */
  async *begin(frame: Uint8Array): Decoded {
    const before = this.decoder;
    if (before) yield* before.finish(false);
    before?.close();
    const coding = this.#framing.codingOf(frame);
    if (!coding.open) throw this.#file.unsupported(`${coding.codec} audio`);
    const decoder = new TrackDecoder(this.#file, this.#container, { coding }, undefined, before?.played);
    this.#part = { format: this.#framing.formatAt(frame, 0), decoder };
  }

  /**
   * Adds the whole frames of the present part from `start` on, until its decoder is full. `time` is that of the first.
   * Returns where it stopped.
   */
  take(bytes: Uint8Array, start: number, time?: number): number {
    if (!this.#part) return start;
    const [framing, { format, decoder }] = [this.#framing, this.#part];
    for (let at = start; ; ) {
      const size = framing.bytesAt(bytes, at);
      if (size === 0 || at + size > bytes.length || decoder.isFull) return at;
      if ((framing.formatAt(bytes, at) ?? format) !== format) return at;
      const timing = at === start && time !== undefined ? { time } : UNTIMED;
      if (framing.unwrap) {
        const { packet, padding } = framing.unwrap(bytes.subarray(at, at + size));
        decoder.add(packet, { time: timing.time, padding });
      } else if (!decoder.skip(size, timing)) decoder.add(bytes.subarray(at, at + size), timing);
      at += size;
    }
  }

  async *finish(cutShort: boolean): Decoded {
    if (!this.#part) throw this.#file.damaged('has a sound track with no audio that can be decoded');
    yield* this.#part.decoder.finish(cutShort);
  }

  close(): void {
    this.decoder?.close();
  }
}
