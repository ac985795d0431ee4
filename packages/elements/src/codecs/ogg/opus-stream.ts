import { Time } from '@drumhead/core';
import { framesToTime } from '../../audio/raw-audio.js';
import { latin1 } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { type OpusHead, readOpusHead } from '../opus/opus-head.js';
import { OPUS_RATE, PRE_ROLL_FRAMES, packetFrames } from '../opus/packet.js';
import { OpusPacketDecoder } from '../opus/packet-decoder.js';
import { readComments } from '../tags/vorbis-comments.js';
import { batchesOf } from './batches.js';
import { GranuleGaps } from './granule-gaps.js';
import type { LogicalStream, PageAudio } from './logical-stream.js';
import type { Page } from './pages.js';

/** A longer pause than an hour is more likely a wrong position, which could ask for years of silence. */
const MOST_GAP_FRAMES = 3600 * OPUS_RATE;
const SILENCE_FRAMES = 4800;

type Progress = [decoded: number, granule: number, filled: number, expected: number | undefined];

const framesOf = (packets: readonly Uint8Array[]) => packets.reduce((sum, packet) => sum + packetFrames(packet), 0);
const prettyFrames = (frames: number) => Time.pretty(framesToTime(frames, { sampleRate: OPUS_RATE }));

export class OpusStream implements LogicalStream {
  readonly #file: Decoding;
  readonly #head: OpusHead;
  #decoder: OpusPacketDecoder | undefined;
  /** How many frames have been decoded, and the granule position of the last page. */
  #decoded = 0;
  #granule = 0;
  readonly #gaps = new GranuleGaps();
  /** How many frames of silence stand for pauses. */
  #filled = 0;
  /** The latest pages that were only counted, with their ends. The decoder settles on them before it is heard. */
  readonly #preRoll: { packets: readonly Uint8Array[]; readonly end: number }[] = [];

  constructor(file: Decoding, head: Uint8Array) {
    this.#file = file;
    this.#head = readOpusHead(file, head);
  }

  push(page: Page, packets: Uint8Array[], unwanted: number, afterLoss: boolean): PageAudio {
    const file = this.#file;
    const { channels } = this.#head.layout;
    if (page.first) return [file.describe('ogg', 'opus', { sampleFormat: 'f32le', sampleRate: OPUS_RATE, channels })];
    if (this.#decoded === 0 && packets.length > 0 && latin1(packets[0], 0, 8) === 'OpusTags') {
      const [comments] = packets.splice(0, 1);
      if (file.keepsMetadata) readComments(comments.subarray(8), file.metadata);
    }
    const pageFrames = framesOf(packets);
    const gap = packets.length > 0 ? this.#gaps.before(page.granule, pageFrames) : 0;
    // Lost pages have had their own warning.
    const silent = gap > 0 && (file.keepGaps || !afterLoss) && this.#keepsPause(gap) ? gap : 0;
    const start = this.#decoded;
    this.#decoded += pageFrames;
    this.#filled += silent;
    // The last page may hold more than the stream, and its position says how much of it counts.
    const stated = page.last && page.granule >= this.#granule ? page.granule - this.#granule : Infinity;
    if (page.granule >= 0) this.#granule = page.granule;
    const [first, last] = [Math.max(this.#head.preSkip - start, 0), Math.min(stated, pageFrames)];
    const played = silent + Math.max(last - first, 0);
    if (unwanted === 0 || played > unwanted) return this.#play(silent, packets, first, last);
    if (pageFrames > 0) this.#preRoll.push({ packets, end: this.#decoded });
    while (this.#preRoll[0]?.end <= this.#decoded - PRE_ROLL_FRAMES) this.#preRoll.shift();
    return played;
  }

  copyKept(): void {
    for (const page of this.#preRoll) page.packets = page.packets.map((packet) => new Uint8Array(packet));
  }

  get progress(): Progress {
    return [this.#decoded, this.#granule, this.#filled, this.#gaps.position];
  }

  set progress(progress: Progress) {
    [this.#decoded, this.#granule, this.#filled, this.#gaps.position] = progress;
    this.#preRoll.length = 0;
  }

  /** A pause, and then the frames of the packets from `first` to `last`. */
  async *#play(silent: number, packets: readonly Uint8Array[], first: number, last: number): Decoded {
    const [file, frameBytes] = [this.#file, this.#head.layout.channels * Float32Array.BYTES_PER_ELEMENT];
    const counted = Math.min(silent, file.unwanted);
    if (counted > 0) yield counted;
    for (let left = silent - counted; left > 0; left -= SILENCE_FRAMES)
      yield new Uint8Array(Math.min(left, SILENCE_FRAMES) * frameBytes);
    const earlier = this.#preRoll.splice(0).flatMap((page) => page.packets);
    const preRollStart = first + file.unwanted - PRE_ROLL_FRAMES;
    let at = -framesOf(earlier);
    const all = [...earlier, ...packets];
    while (!this.#decoder && all.length > 0 && at + packetFrames(all[0]) < preRollStart)
      at += framesOf(all.splice(0, 1));
    if (first < Math.min(at, last)) yield Math.min(at, last) - first;
    for (const batch of batchesOf(all, this.#head.layout.channels, packetFrames)) {
      const [from, to] = [Math.max(first - at, 0), Math.min(last - at, batch.frames)];
      at += batch.frames;
      this.#decoder ??= new OpusPacketDecoder(this.#head);
      const samples = this.#decoder.decode(batch.packets, file.room(batch.frames * frameBytes), this.#onDamage);
      if (from < to) yield samples.subarray(from * frameBytes, to * frameBytes);
    }
  }

  /** Whether a pause is to become silence. If not, it is reported. */
  #keepsPause(frames: number): boolean {
    const file = this.#file;
    if (file.keepGaps && frames <= MOST_GAP_FRAMES) return true;
    const at = Math.max(this.#decoded - this.#head.preSkip, 0) + this.#filled;
    const pause = `has a pause of ${prettyFrames(frames)} at ${prettyFrames(at)}`;
    const fix = 'To keep pauses as silence, use the option keepGaps, or --keep-gaps.';
    if (file.keepGaps) file.warn('GAP_CLOSED', `${pause}. It is left out, as any others of more than an hour are.`);
    else
      file.warn('GAP_IGNORED', `${pause} that shows only in its timestamps. It is left out, as any others are. ${fix}`);
    return false;
  }

  readonly #onDamage = (): void => this.#file.warnOfBadPacket();

  async *finish(): Decoded {}

  close(): void {
    this.#decoder?.close();
  }
}
