// The length comes from the packets that are there, whether they are decoded or only counted. The positions on the
// pages only trim the two ends, since a stream may start at any time and lose pages on the way.

import { latin1 } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { readComments } from '../tags/vorbis-comments.js';
import { framesBetween, readVorbisIdentity, VorbisDecoder, type VorbisIdentity } from '../vorbis/vorbis-decoder.js';
import { type Batch, batchesOf } from './batches.js';
import type { LogicalStream, PageAudio } from './logical-stream.js';
import type { Page } from './pages.js';

const NO_POSITION = -1;

type Progress = [decoded: number, granule: number | undefined, lastBlockSize: number];

export class VorbisStream implements LogicalStream {
  readonly #file: Decoding;
  readonly #identity: VorbisIdentity;
  #decoder: VorbisDecoder | undefined;
  #lastBlockSize = 0;
  /** The last packet that was only counted. The decoder needs it, as its block overlaps the next. */
  #preRoll: Uint8Array | undefined;
  /** How many frames the packets so far give, and how many of the first are not part of the stream. */
  #decoded = 0;
  #preSkip = 0;
  /** The position of the last page with audio. */
  #granule: number | undefined;

  constructor(file: Decoding, head: Uint8Array) {
    this.#file = file;
    this.#identity = readVorbisIdentity(file, head);
  }

  push(page: Page, packets: Uint8Array[], unwanted: number): PageAudio {
    const { sampleRate, channels } = this.#identity;
    const audio = packets.filter((packet) => this.#isAudio(packet));
    const batches = batchesOf(audio, channels, (packet) => this.#count(packet));
    if (page.first) return [this.#file.describe('ogg', 'vorbis', { sampleFormat: 'f32le', sampleRate, channels })];
    if (!this.#decoder || audio.length === 0) return 0;
    const frames = batches.reduce((sum, batch) => sum + batch.frames, 0);
    const end = this.#place(page, frames);
    const played = Math.max(Math.min(end, this.#decoded + frames) - Math.max(this.#preSkip, this.#decoded), 0);
    if (unwanted === 0 || played > unwanted) return this.#play(this.#decoder, batches, end);
    this.#decoded += frames;
    this.#preRoll = audio.at(-1);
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

  async *#play(decoder: VorbisDecoder, batches: readonly Batch[], end: number): Decoded {
    const frameBytes = this.#identity.channels * Float32Array.BYTES_PER_ELEMENT;
    if (this.#preRoll) decoder.decodeOne(this.#preRoll);
    this.#preRoll = undefined;
    for (const { packets, frames } of batches) {
      const samples = decoder.decode(packets, this.#file.room(frames * frameBytes));
      const [first, last] = [Math.max(this.#preSkip - this.#decoded, 0), Math.min(end - this.#decoded, frames)];
      this.#decoded += frames;
      if (first < last) yield samples.subarray(first * frameBytes, last * frameBytes);
    }
  }

  async *finish(): Decoded {}

  close(): void {
    this.#decoder?.close();
  }

  /** Any other packet is read as a header, or reported as damage once the headers are over. */
  #isAudio(packet: Uint8Array): boolean {
    if (this.#decoder?.blockSizeOf(packet)) return true;
    if (!this.#decoder) this.#readHeader(packet);
    else if (packet.length > 0) this.#file.warn('DAMAGED', 'is damaged, and has packets that cannot be decoded.');
    return false;
  }

  #readHeader(packet: Uint8Array): void {
    const [file, kind] = [this.#file, latin1(packet, 0, 7)];
    if (kind === '\x03vorbis' && file.keepsMetadata) readComments(packet.subarray(7), file.metadata);
    if (kind === '\x05vorbis') this.#decoder = new VorbisDecoder(file, this.#identity, packet);
    else if (packet[0] % 2 === 0) throw file.damaged('has no Vorbis audio that can be decoded');
  }

  /** How many frames the next audio packet gives. */
  #count(packet: Uint8Array): number {
    const lastSize = this.#lastBlockSize;
    this.#lastBlockSize = this.#decoder?.blockSizeOf(packet) ?? 0;
    return framesBetween(lastSize, this.#lastBlockSize);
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
}
