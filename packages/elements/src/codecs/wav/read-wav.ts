// Reads RIFF, RIFX and RF64 in one pass. The sizes in a header are claims: a writer to a pipe leaves a placeholder, and
// a recorder that was stopped leaves zero or a size from a while before. The aim is to give every frame that is there.

import { samePcm } from '../../audio/raw-audio.js';
import { MediaError } from '../../errors.js';
import { latin1, viewOf } from '../byte-reader.js';
import { type AudioInfo, type Decoded, type Decoding, MOST_TAG_BYTES } from '../decoding.js';
import { readMpeg } from '../mp3/read-mpeg.js';
import { type SampleCoding, SampleReader } from '../sample-data.js';
import { StrayAudio, warnUnfinished } from '../stray-audio.js';
import { readFormatChunk } from './format-chunk.js';
import { findWav, startsWav, untilNextWav } from './joins.js';

const METADATA_CHUNKS = ['LIST', 'bext', 'cue ', 'smpl', 'inst', 'id3 ', 'ID3 ', 'iXML'];
/** Padding, and what programs work out from the samples. Nothing is lost with these. */
const DISPOSABLE_CHUNKS = /^(JUNK|PAD |FLLR|filr|PEAK|levl|DGDA|ovwf|\0{4})$/i;

/** Writers to pipes claim the most that 32 bits can hold, signed or not, or a little less. */
const isPlaceholder = (size: number) => size >= 0xffff_0000 || (size >= 0x7fff_0000 && size <= 0x8000_0100);

/** Files that are joined end to end are all read. The metadata is that of the first. */
export async function* readWav(file: Decoding): Decoded {
  const { reader } = file;
  let described: AudioInfo | undefined;
  do {
    const [start, isFirst] = [reader.position, !described];
    try {
      for await (const item of new WavReader(file, isFirst).read()) {
        if (typeof item === 'object' && !(item instanceof Uint8Array)) {
          if (item.codec === described?.codec && samePcm(described.streamFormat, item.streamFormat)) continue;
          described = item;
        }
        yield item;
      }
    } catch (error) {
      if (isFirst || !(error instanceof MediaError)) throw error;
      file.warn(
        'DAMAGED',
        `goes on at byte ${start} with a WAV file that cannot be read, and is left out: ${error.message}`,
      );
    }
    await untilNextWav(reader).skip(Infinity);
  } while (await startsWav(reader));
}

class WavReader {
  readonly #file: Decoding;
  readonly #isFirst: boolean;
  readonly #start: number;
  #littleEndian = true;
  /** Where the header says that the file ends. */
  #claimedEnd = 0;
  #coding: SampleCoding | 'mpeg' | undefined;
  #wideDataSize: number | undefined;
  #factFrames: number | undefined;
  #keptBytes = 0;

  constructor(file: Decoding, isFirst: boolean) {
    this.#file = file;
    this.#isFirst = isFirst;
    this.#start = file.reader.position;
  }

  async *read(): Decoded {
    const file = this.#file;
    const header = await file.require(12, 'header');
    this.#littleEndian = latin1(header, 0, 4) !== 'RIFX';
    this.#claimedEnd = this.#start + 8 + this.#sizeIn(header);

    for (;;) {
      if ((await file.reader.peek(8)).length < 8)
        throw file.damaged(`ends at byte ${file.reader.position}, before its samples`);
      const chunk = await file.reader.read(8);
      if (latin1(chunk, 0, 4) !== 'data') {
        await this.#readHeaderChunk(latin1(chunk, 0, 4), this.#sizeIn(chunk));
        continue;
      }
      if (!this.#coding) throw file.damaged('has no fmt chunk before its samples');
      if (this.#coding === 'mpeg') return yield* readMpeg(file, 'wav');
      yield* this.#readSamples(this.#coding, this.#sizeIn(chunk));
      return this.#readTrailingChunks();
    }
  }

  #sizeIn(chunkHeader: Uint8Array): number {
    return viewOf(chunkHeader).getUint32(4, this.#littleEndian);
  }

  async #readHeaderChunk(id: string, size: number): Promise<void> {
    const file = this.#file;
    const part = /^[\w ]{4}$/.test(id) ? `${id.trim()} chunk` : 'header';
    if (id === '\0\0\0\0' && size === 0 && file.reader.position > MOST_TAG_BYTES)
      throw file.damaged('has only zeros where its header should be');
    if (id === 'fmt ' || id === 'ds64' || id === 'fact') {
      const chunk = await file.require(size, part);
      const wide = (at: number) => Number(viewOf(chunk).getBigUint64(at, true));
      if (id === 'fmt ') this.#coding = readFormatChunk(file, chunk, this.#littleEndian);
      if (id === 'fact' && size >= 4) this.#factFrames = viewOf(chunk).getUint32(0, this.#littleEndian);
      if (id === 'ds64' && size >= 16) [this.#claimedEnd, this.#wideDataSize] = [this.#start + 8 + wide(0), wide(8)];
    } else if (file.reader.position + size > (file.totalBytes ?? Infinity) || !(await this.#readOtherChunk(id, size))) {
      throw file.damaged(`ends at byte ${file.totalBytes ?? file.reader.position}, inside its ${part}`);
    }
    await this.#skipPadding(size);
  }

  /** Keeps metadata, and passes over the rest. Returns whether the chunk was whole. */
  async #readOtherChunk(id: string, size: number): Promise<boolean> {
    const file = this.#file;
    if (!file.keepsMetadata || !this.#isFirst || !METADATA_CHUNKS.includes(id)) {
      if (this.#isFirst && !DISPOSABLE_CHUNKS.test(id)) file.metadata.drop(`the WAV chunk ${id.trim()}`);
      return (await file.reader.skip(size)) === size;
    }
    this.#keptBytes += size + 8;
    if (this.#keptBytes > MOST_TAG_BYTES || !this.#littleEndian) {
      if (this.#littleEndian) file.dropsLargeTag();
      else {
        file.metadata.drop(`the big-endian WAV chunk ${id.trim()}`);
        file.warn('METADATA_DROPPED', 'has metadata that is big-endian, and is left out.');
      }
      return (await file.reader.skip(size)) === size;
    }
    const bytes = await file.reader.read(size);
    if (bytes.length === size) file.wavChunks.push({ id, bytes: new Uint8Array(bytes) });
    return bytes.length === size;
  }

  /** A chunk of odd size is followed by a byte of padding, which some writers forget. */
  async #skipPadding(size: number): Promise<void> {
    if (size % 2 === 0) return;
    if (await startsWav(this.#file.reader)) return;
    const next = await this.#file.reader.peek(9);
    if (next[0] === 0 || !this.#startsChunk(next) || this.#startsChunk(next.subarray(1))) this.#file.reader.consume(1);
  }

  #startsChunk(bytes: Uint8Array): boolean {
    if (bytes.length < 8 || !/^[\w][\w -]{3}$/.test(latin1(bytes, 0, 4))) return false;
    const end = this.#file.reader.position + this.#sizeIn(bytes);
    return (
      METADATA_CHUNKS.includes(latin1(bytes, 0, 4)) || end <= Math.max(this.#claimedEnd, this.#file.totalBytes ?? 0)
    );
  }

  async *#readSamples(coding: SampleCoding, claimed: number): Decoded {
    const file = this.#file;
    const { reader, totalBytes } = file;
    const stated = claimed === 0xffff_ffff ? (this.#wideDataSize ?? claimed) : claimed;
    const open =
      stated > Number.MAX_SAFE_INTEGER ||
      (stated === claimed && isPlaceholder(stated) && this.#claimedEnd !== totalBytes);
    const stray = new StrayAudio(reader, (bytes) => this.#startsChunk(bytes), { find: findWav, until: untilNextWav });
    const unfinished = stated === 0 && (await stray.follows(coding.blockBytes));
    const size = open || unfinished ? Infinity : stated;
    const expected = Math.min(size, (totalBytes ?? Infinity) - reader.position);

    // ADPCM and GSM fill their last block, and the fact chunk says how much of that is real.
    const [whole, fact] = [coding.framesIn(expected), this.#factFrames ?? 0];
    const padded = fact < whole && fact > whole - coding.framesIn(coding.blockBytes);
    yield file.describe('wav', coding.codec, coding.format, expected < Infinity ? (padded ? fact : whole) : undefined);
    const samples = new SampleReader(reader, coding, file.unwanted, padded ? fact : Infinity);
    yield* samples.read(size, size < Infinity ? reader : untilNextWav(reader));

    const cutShort = size < Infinity && samples.bytesRead < size;
    if (!padded) yield* stray.read(samples);
    yield samples.finish();

    const frames = coding.framesIn(samples.bytesRead);
    // Where every chunk of a stream has a header, a size of zero is one more placeholder.
    const isJoined = unfinished && (!this.#isFirst || (await startsWav(reader)));
    if ((unfinished && !isJoined) || stray.found) warnUnfinished(file, coding.framesIn(stated), frames);
    else if (cutShort) file.warn('TRUNCATED', `is cut short: it has ${frames} of its ${coding.framesIn(size)} frames.`);
    else if (open && samples.bytesRead % coding.blockBytes > 1)
      file.warn('TRUNCATED', `is cut short in the middle of a frame, after ${frames} whole ones.`);
    await this.#skipPadding(samples.bytesRead);
  }

  async #readTrailingChunks(): Promise<void> {
    const { reader } = this.#file;
    while (!(await startsWav(reader)) && this.#startsChunk(await reader.peek(8))) {
      const chunk = reader.consume(8);
      await this.#readOtherChunk(latin1(chunk, 0, 4), this.#sizeIn(chunk));
      await this.#skipPadding(this.#sizeIn(chunk));
    }
  }
}
