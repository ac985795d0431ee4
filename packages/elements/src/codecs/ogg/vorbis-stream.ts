// The length comes from the packets that are there, whether they are decoded or only counted. The positions on the
// pages only trim the two ends, since a stream may start at any time and lose pages on the way.

import { latin1, viewOf } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { isLoadFailure } from '../load-library.js';
import { interleave } from '../planes.js';
import { readComments } from '../tags/vorbis-comments.js';
import { inWavOrder, type LogicalStream, type PageAudio } from './logical-stream.js';
import type { Page } from './pages.js';
import { blockSizeOf, blockSizesOf } from './vorbis-blocks.js';
import { VorbisPacketDecoder } from './vorbis-packet-decoder.js';

/** A batch ends once it holds this many samples, however few bytes they take. */
const BATCH_SAMPLES = 2 ** 15;
const NO_POSITION = -1;

/** Packets that are decoded in one call, and how many frames they give. */
interface Batch {
  readonly packets: Uint8Array[];
  frames: number;
}

type Progress = [decoded: number, granule: number | undefined, lastBlockSize: number];

export class VorbisStream implements LogicalStream {
  readonly #file: Decoding;
  readonly #head: Uint8Array;
  readonly #channels: number;
  #decoder: VorbisPacketDecoder | undefined;
  #blockSizes: readonly number[] = [];
  #lastBlockSize = 0;
  /** The last packet that was only counted. The decoder needs it, as its block overlaps the next. */
  #preRoll: Uint8Array | undefined;
  /** How many frames the packets so far give, and how many of the first are not part of the stream. */
  #decoded = 0;
  #preSkip = 0;
  /** The position of the last page with audio. */
  #granule: number | undefined;

  constructor(file: Decoding, head: Uint8Array) {
    if (head.length < 30) throw file.damaged('has a Vorbis header that is cut short');
    this.#file = file;
    this.#head = head;
    this.#channels = head[11];
  }

  push(page: Page, packets: Uint8Array[], unwanted: number): PageAudio {
    const batches = this.#batchesOf(packets);
    if (page.first) {
      const sampleRate = viewOf(this.#head).getUint32(12, true);
      return [this.#file.describe('ogg', 'vorbis', { sampleFormat: 'f32le', sampleRate, channels: this.#channels })];
    }
    if (batches.length === 0) return 0;
    const frames = batches.reduce((sum, batch) => sum + batch.frames, 0);
    const end = this.#place(page, frames);
    const played = Math.max(Math.min(end, this.#decoded + frames) - Math.max(this.#preSkip, this.#decoded), 0);
    if (unwanted === 0 || played > unwanted) return this.#play(batches, end);
    this.#decoded += frames;
    this.#preRoll = batches.at(-1)?.packets.at(-1);
    return played;
  }

  copyKept(): void {
    this.#preRoll &&= new Uint8Array(this.#preRoll);
  }

  get progress(): Progress {
    return [this.#decoded, this.#granule, this.#lastBlockSize];
  }

  set progress(progress: Progress) {
    [this.#decoded, this.#granule, this.#lastBlockSize] = progress;
  }

  async *#play(batches: readonly Batch[], end: number): Decoded {
    for (const batch of batches) {
      const planes = await this.#decode(batch);
      const [first, last] = [Math.max(this.#preSkip - this.#decoded, 0), Math.min(end - this.#decoded, batch.frames)];
      this.#decoded += batch.frames;
      if (first < last) yield interleave(inWavOrder(planes), first, last);
    }
  }

  async *finish(): Decoded {}

  close(): void {
    this.#decoder?.close();
  }

  #readHeader(packet: Uint8Array): void {
    const [file, kind] = [this.#file, latin1(packet, 0, 7)];
    if (kind === '\x03vorbis' && file.keepsMetadata) readComments(packet.subarray(7), file.metadata);
    if (kind === '\x05vorbis') this.#blockSizes = blockSizesOf(this.#head, packet);
    if (this.#blockSizes.length > 0) this.#decoder = new VorbisPacketDecoder(this.#head, packet);
    else if (packet[0] % 2 === 0) throw file.damaged('has no Vorbis audio that can be decoded');
  }

  #batchesOf(packets: readonly Uint8Array[]): Batch[] {
    const batches: Batch[] = [];
    for (const packet of packets) {
      const size = blockSizeOf(packet, this.#blockSizes);
      if (!this.#decoder) this.#readHeader(packet);
      else if (!size && packet.length > 0) this.#warnOfDamage();
      if (!size) continue;
      if ((batches.at(-1)?.frames ?? Infinity) * this.#channels >= BATCH_SAMPLES)
        batches.push({ packets: [], frames: 0 });
      const batch = batches[batches.length - 1];
      batch.packets.push(packet);
      // A packet completes the audio from the middle of the block before it to the middle of its own.
      if (this.#lastBlockSize > 0) batch.frames += (this.#lastBlockSize + size) / 4;
      this.#lastBlockSize = size;
    }
    return batches;
  }

  /** The first page and the last may hold more than their positions allow. Returns where the stream ends, if here. */
  #place({ granule, last }: Page, frames: number): number {
    const previous = this.#granule;
    this.#granule = granule === NO_POSITION ? (previous ?? 0) + frames : granule;
    const passed = this.#granule - (previous ?? 0);
    if (last) return passed >= 0 ? this.#decoded + passed : Infinity;
    if (previous === undefined) this.#preSkip = Math.max(frames - passed, 0);
    return Infinity;
  }

  /** What cannot be decoded is made up with silence, so that the length is the one that was counted. */
  async #decode(batch: Batch): Promise<Float32Array[]> {
    const { frames } = batch;
    // A decoder's first packet gives no frames.
    const packets = this.#preRoll ? [this.#preRoll, ...batch.packets] : batch.packets;
    this.#preRoll = undefined;
    const decoded = await this.#decoder?.decode(packets).catch((cause) => {
      throw isLoadFailure(cause) ? cause : this.#file.damaged('has Vorbis data that cannot be decoded', cause);
    });
    if (decoded?.errors.length === 0 && decoded.samplesDecoded === frames) return decoded.channelData;
    if (this.#decoded === 0 && frames > 0 && !decoded?.samplesDecoded)
      throw this.#file.damaged('has no Vorbis audio that can be decoded');
    this.#warnOfDamage();
    return Array.from({ length: this.#channels }, (_, channel) => {
      const plane = new Float32Array(frames);
      plane.set(decoded?.channelData[channel]?.subarray(0, frames) ?? []);
      return plane;
    });
  }

  #warnOfDamage(): void {
    this.#file.warn('DAMAGED', 'is damaged, and has packets that cannot be decoded.');
  }
}
