import { joinBytes } from '../../dsp/bytes.js';
import type { Decoded, Decoding } from '../decoding.js';
import { FramedTrack, type Framing } from '../tracks/framed-track.js';
import type { Unit } from './pes-joiner.js';

const NOTHING = new Uint8Array(0);

/** Cuts a track's PES packets into frames, and decodes those. A frame may start in one and end in the next. */
export class UnitCutter {
  readonly #file: Decoding;
  readonly #framing: Framing;
  readonly #track: FramedTrack;
  /** The bytes that are not taken yet start at `#at`. */
  #bytes: Uint8Array = NOTHING;
  #at = 0;
  /** The time of the first frame that starts at `from` or later. */
  #stamp: { readonly from: number; readonly time: number } | undefined;
  /** Whether a frame is due at `#at`, as one has ended there or a PES packet starts there. */
  #isInStep = true;

  constructor(file: Decoding, framing: Framing) {
    this.#file = file;
    this.#framing = framing;
    this.#track = new FramedTrack(file, 'mpegts', framing);
  }

  /** Yields all that these PES packets give. */
  async *decode(units: readonly Unit[]): Decoded {
    const track = this.#track;
    for (const unit of units) {
      this.#append(unit);
      for (let need = this.#take(); need !== 'bytes'; need = this.#take()) {
        if (need === 'part') yield* track.begin(this.#bytes.subarray(this.#at));
        else if (track.decoder) yield* track.decoder.drain();
      }
    }
    if (track.decoder) yield* track.decoder.drain();
  }

  /** Leaves a checkpoint or jumps to one, unless it is inside a frame. Returns whether it has jumped. */
  visitCheckpoint(): boolean {
    return this.#at === this.#bytes.length && this.#track.decoder?.visitCheckpoint(true) === true;
  }

  finish(cutShort: boolean): Decoded {
    return this.#track.finish(cutShort || this.#framing.bytesAt(this.#bytes, this.#at) > 0);
  }

  close(): void {
    this.#track.close();
  }

  #append({ bytes, time, followsLoss }: Unit): void {
    const rest = followsLoss ? NOTHING : this.#bytes.subarray(this.#at);
    [this.#bytes, this.#at] = [rest.length > 0 ? joinBytes([rest, bytes]) : bytes, 0];
    this.#stamp = time === undefined ? undefined : { from: rest.length, time };
    this.#isInStep ||= rest.length === 0;
  }

  /** Takes frames and passes over junk. Returns what it needs to go on. */
  #take(): 'bytes' | 'part' | 'drain' {
    const [bytes, framing, track] = [this.#bytes, this.#framing, this.#track];
    while (this.#at + framing.headerBytes <= bytes.length) {
      if (track.decoder?.isFull) return 'drain';
      const [at, stamp] = [this.#at, this.#stamp];
      const size = framing.bytesAt(bytes, at);
      if (size > 0 && this.#isInStep && at + size > bytes.length) break;
      const continues = track.continuesAt(bytes, at);
      if (size === 0 || !((continues && this.#isInStep) || this.#isProven(size))) {
        this.#skipByte();
      } else if (!continues) {
        if (framing.formatAt(bytes, at) !== undefined) return 'part';
        this.#at += size;
      } else if (stamp && at < stamp.from) {
        [this.#at, this.#isInStep] = [track.take(bytes.subarray(0, at + size), at), true];
      } else {
        [this.#at, this.#isInStep, this.#stamp] = [track.take(bytes, at, stamp?.time), true, undefined];
      }
    }
    return 'bytes';
  }

  /** Whether the frame that comes next ends with the bytes, or where another of its format starts. */
  #isProven(size: number): boolean {
    const [bytes, framing, next] = [this.#bytes, this.#framing, this.#at + size];
    if (next === bytes.length) return true;
    if (framing.bytesAt(bytes, next) === 0) return false;
    const [format, nextFormat] = [framing.formatAt(bytes, this.#at), framing.formatAt(bytes, next)];
    return (nextFormat ?? format) === (format ?? nextFormat);
  }

  /** Junk before the first frame is harmless, and zeros are padding. */
  #skipByte(): void {
    if (this.#bytes[this.#at++] === 0) return;
    this.#isInStep = false;
    if (this.#track.decoder) this.#file.warn('DAMAGED', 'is damaged, and what is not audio in its sound is left out.');
  }
}
