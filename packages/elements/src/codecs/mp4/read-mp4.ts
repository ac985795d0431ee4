// Reads MP4, M4A, M4B, MOV and 3GP. The index says where each packet lies, so those that are only counted are not read.

import { type Decoded, type Decoding, MOST_TAG_BYTES } from '../decoding.js';
import { skipTo } from '../tracks/resync.js';
import { chooseTrack, type PacketCodec } from '../tracks/track.js';
import { MOST_SKIPS_IN_A_ROW, type Span, TrackDecoder } from '../tracks/track-decoder.js';
import { type BoxHeader, boxHeaderIn, findBox, textAt } from './boxes.js';
import { type Edit, editsOf } from './edits.js';
import { Fragments } from './fragments.js';
import { checkOneFormat, type MovieTrack, soundTracksIn } from './movie.js';
import { chapterTracksIn, readMp4Chapters } from './read-chapters.js';
import { readStill, stillTracksIn } from './read-stills.js';
import { readMp4Tags } from './read-tags.js';
import { type Sample, type SampleFilter, SampleTable } from './sample-table.js';

/** An index takes about a megabyte for each hour of sound, and several with video. */
const MOST_INDEX_BYTES = 2 ** 28;

const PADDING_BOXES = ['free', 'skip', 'wide'];

/** A `moov` box, and the track that is read from it. */
interface Movie {
  readonly moov: Uint8Array;
  /** Where in the file the box ends. */
  readonly end: number;
  /** Where its own file starts, from which its offsets count. It is 0 unless files are joined. */
  readonly origin: number;
  readonly isFragmented: boolean;
  readonly track: MovieTrack;
  readonly table: SampleTable;
  readonly edits: readonly Edit[];
}

export async function* readMp4(file: Decoding): Decoded {
  const reader = new Mp4Reader(file);
  try {
    yield* reader.read();
  } finally {
    await reader.close();
  }
}

/** An edit in frames. `firstTime` is that of the first sample, which is late in fragments from the middle of a stream. */
function spanOf({ track, table, edits, isFragmented }: Movie, edit: Edit, codec: PacketCodec, firstTime: number): Span {
  const framesOf = (time: number) => Math.round((time * codec.format.sampleRate) / track.timescale);
  // An edit that starts at zero, as after a copy from WebM, leaves it to the codec's header to say what is priming.
  const start = edit.start ? framesOf(Math.max(edit.start - firstTime, 0)) : (codec.primingFrames ?? 0);
  const end = edit.end > firstTime ? framesOf(edit.end - firstTime) : Infinity;
  const usual = framesOf(table.usualDuration ?? 0);
  const addsUp =
    usual > 0 && (codec.framesIn && !track.coding.blocks ? codec.framesIn(1) === usual : usual === table.usualDuration);
  const isCertain = addsUp && edits.length === 1 && !isFragmented;
  return {
    start,
    end,
    // A browser, which writes fragments and no edit list, only guesses at the duration of its last packet.
    hasExactEnd: edit.start !== undefined || !isFragmented,
    totalFrames: isCertain ? Math.max(Math.min(end, framesOf(table.duration)) - start, 0) : undefined,
  };
}

class Mp4Reader {
  readonly #file: Decoding;
  #removeSpool: (() => Promise<void>) | undefined;
  #played = 0;
  #cutShort = false;
  /** Where the next movie starts, in fragmented files that are joined end to end. */
  #nextMovie: number | undefined;
  #origin = 0;
  /** How many bytes were damage between two fragments. */
  #lostBytes = 0;

  constructor(file: Decoding) {
    this.#file = file;
  }

  async *read(): Decoded {
    const { reader } = this.#file;
    do {
      const movie = await this.#readMovie();
      // An edit may play what an earlier one has passed.
      if (movie.edits.length > 1 || !movie.table.liesInOrderAfter(movie.end)) await this.#makeSeekable();
      if (this.#file.keepsMetadata && movie.origin === 0) await this.#readMetadata(movie);
      this.#nextMovie = undefined;
      const rest = movie.isFragmented ? undefined : await this.#findEndOfPackets(movie);
      for (const edit of movie.edits) yield* this.#play(movie, edit);
      if (rest !== undefined) await this.#lookForJoinedFile(rest);
    } while (this.#nextMovie !== undefined && (await this.#moveTo(this.#nextMovie)));
    this.#file.refuseIfMostlyLost(this.#lostBytes, reader.access?.size ?? reader.position);
    // Whoever writes to a pipe is owed the reading of all of it.
    if (!reader.access) await reader.skip(Infinity);
  }

  async close(): Promise<void> {
    await this.#removeSpool?.();
  }

  async #makeSeekable(): Promise<void> {
    const { reader } = this.#file;
    if (!reader.access) this.#removeSpool = await (await import('../spool.js')).spool(reader);
  }

  /** Returns whether the file goes that far. */
  async #moveTo(position: number): Promise<boolean> {
    const { reader } = this.#file;
    if (reader.access) reader.jump(Math.min(position, reader.access.size));
    else if (position < reader.position) throw this.#file.damaged('has an index whose packets overlap');
    else await reader.skip(position - reader.position);
    return reader.position === position;
  }

  /** The header of the box that comes next, if one does. */
  async #peekBox(): Promise<BoxHeader | undefined> {
    const { reader } = this.#file;
    const header = boxHeaderIn(await reader.peek(8)) ?? boxHeaderIn(await reader.peek(16));
    return header && /^[ -~]{4}$/.test(header.type) ? header : undefined;
  }

  /** The position of a box beyond the packets, which has to be found before a pipe has passed their box's header. */
  async #findEndOfPackets({ end }: Movie): Promise<number> {
    const { reader } = this.#file;
    if (reader.access) return end;
    let box = await this.#peekBox();
    for (; box && PADDING_BOXES.includes(box.type); box = await this.#peekBox())
      await reader.skip(box.headerBytes + box.bodyBytes);
    return reader.position + (box?.type === 'mdat' ? box.headerBytes + box.bodyBytes : 0);
  }

  async #lookForJoinedFile(from: number): Promise<void> {
    const { reader } = this.#file;
    if ((!reader.access && from < reader.position) || !(await this.#moveTo(from))) return;
    for (let box = await this.#peekBox(); box; box = await this.#peekBox()) {
      if (box.type === 'ftyp') return this.#file.leavesOutJoinedFile();
      await reader.skip(box.headerBytes + box.bodyBytes);
    }
  }

  /** The body of the `moov` or `moof` box that comes next. Undefined if the file ends inside it. */
  async #readIndex({ headerBytes, bodyBytes }: BoxHeader): Promise<Uint8Array | undefined> {
    const file = this.#file;
    const { reader } = file;
    reader.consume(headerBytes);
    const room = (reader.access?.size ?? Infinity) - reader.position;
    const bytes = bodyBytes === Infinity ? room : bodyBytes;
    if (bytes > MOST_INDEX_BYTES)
      throw file.damaged(`claims ${bytes} bytes for its index, where the limit is ${MOST_INDEX_BYTES}`);
    if (bytes > room) return undefined;
    const body = await reader.read(bytes);
    return body.length === bytes ? body : undefined;
  }

  async #findIndex(): Promise<Uint8Array> {
    const file = this.#file;
    for (let box = await this.#peekBox(); box; box = await this.#peekBox()) {
      if (box.type === 'moof')
        throw file.damaged('is a fragment of MP4, without the segment that must come first and says what it holds');
      if (box.type === 'moov') {
        const moov = await this.#readIndex(box);
        if (moov) return moov;
        throw file.damaged(`ends at byte ${file.totalBytes ?? file.reader.position}, inside its index`);
      }
      if (box.type === 'mdat') await this.#makeSeekable();
      await file.reader.skip(box.headerBytes + box.bodyBytes);
    }
    throw file.damaged(
      'is an MP4 file with no index (the moov box), as a recording or a download that was cut short is',
    );
  }

  async #readMovie(): Promise<Movie> {
    const file = this.#file;
    const moov = await this.#findIndex();
    const end = file.reader.position;
    file.isJoined = file.streamList !== undefined;
    file.streamList = moov;
    const track = chooseTrack(file, soundTracksIn(file, moov));
    const table = new SampleTable(file, track.stbl, track.coding.blocks, this.#origin);
    checkOneFormat(file, track, table.descriptions);
    const edits = editsOf(file, moov, track, table.duration);
    return { moov, end, origin: this.#origin, isFragmented: findBox(moov, 'mvex') !== undefined, track, table, edits };
  }

  async #readMetadata({ moov, isFragmented }: Movie): Promise<void> {
    const stills = isFragmented ? [] : stillTracksIn(moov);
    // Images and the titles of chapters may lie anywhere among the packets. Fragments may be live, and are not waited for.
    if (stills.length > 0 || (!isFragmented && chapterTracksIn(moov).length > 0)) await this.#makeSeekable();
    readMp4Tags(moov, this.#file.metadata);
    await readMp4Chapters(this.#file, moov);
    for (const stbl of stills) await readStill(this.#file, stbl);
  }

  /** The samples of the index, and then those of each fragment. Each lot is given once its data comes next. */
  async *#samplesOf(
    { moov, end, origin, isFragmented, track, table, edits }: Movie,
    decoder: TrackDecoder,
    filter: SampleFilter,
  ): AsyncGenerator<Iterable<Sample>> {
    const file = this.#file;
    const { reader } = file;
    let lastType: string | undefined;
    let waiting = table.samples(filter);
    const fragments = new Fragments(file, moov, track.id, table.duration, track.coding.blocks);
    for (let start = end; isFragmented && (await this.#moveTo(start)); ) {
      const box = await this.#peekBox();
      if (!box && (await this.#skipDamage(edits.length === 1))) {
        start = reader.position;
        continue;
      }
      if (box?.type === 'ftyp') this.#origin = start;
      if (box?.type === 'moov') this.#nextMovie = start;
      if (!box || box.type === 'moov') break;
      // Each edit is another pass over the same bytes, which checkpoints cannot tell apart.
      const mayJump = box.type === 'moof' && lastType === 'mdat' && edits.length === 1;
      const laterTime = mayJump ? decoder.visitCheckpoint(fragments.time) : undefined;
      if (laterTime !== undefined) {
        [start, fragments.time] = [reader.position, laterTime];
        continue;
      }
      if (box.type === 'moof' || box.type === 'mdat') lastType = box.type;
      const moof = box.type === 'moof' ? await this.#readIndex(box) : undefined;
      if (box.type === 'moof' || box.type === 'mdat') yield waiting;
      if (moof) waiting = fragments.samplesIn(moof, start, origin, filter);
      else if (box.type === 'moof') this.#cutShort = true;
      start += box.headerBytes + box.bodyBytes;
    }
    yield waiting;
  }

  /** Moves on to the next fragment, and returns whether there is one. */
  async #skipDamage(isOnlyPass: boolean): Promise<boolean> {
    const file = this.#file;
    const start = file.reader.position;
    const found = await skipTo(
      file.reader,
      8,
      (bytes, at) => bytes[at + 4] === 0x6d && textAt(bytes, at + 4, 4) === 'moof',
    );
    if (!found) return false;
    file.lose(start, file.reader.position);
    if (isOnlyPass) this.#lostBytes += file.reader.position - start;
    return true;
  }

  async *#play(movie: Movie, edit: Edit): Decoded {
    const file = this.#file;
    const { reader } = file;
    const { track } = movie;
    let firstTime: number | undefined;
    const span = (codec: PacketCodec) => spanOf(movie, edit, codec, firstTime ?? 0);
    const decoder = new TrackDecoder(file, 'mp4', track, span, this.#played);
    const fileBytes = reader.access?.size ?? Infinity;
    const canSkip = reader.access !== undefined;
    let [claimedBytes, skips] = [0, 0];
    const isCounted: SampleFilter = (position, bytes, time, duration) => {
      if (!canSkip || bytes > MOST_TAG_BYTES || Math.max(position, claimedBytes) + bytes > fileBytes) return false;
      if (decoder.isDone || ++skips % MOST_SKIPS_IN_A_ROW === 0) return false;
      if (!decoder.skip(bytes, { time: time / track.timescale, duration: duration / track.timescale })) return false;
      claimedBytes += bytes;
      return true;
    };
    try {
      samples: for await (const samples of this.#samplesOf(movie, decoder, isCounted)) {
        for (const { position, bytes, time, duration } of samples) {
          if (decoder.isDone) break samples;
          firstTime ??= time;
          claimedBytes += bytes;
          if (bytes > MOST_TAG_BYTES)
            throw file.damaged(`claims a packet of ${bytes} bytes, where the limit is ${MOST_TAG_BYTES}`);
          const isThere = position + bytes <= fileBytes;
          if (isThere && claimedBytes > fileBytes) throw file.damaged('has an index whose packets overlap');
          const timing = { time: time / track.timescale, duration: duration / track.timescale };
          // PCM comes in pieces that the filter is not shown.
          if (!(track.coding.blocks && canSkip && isThere && decoder.skip(bytes, timing))) {
            let packet = reader.takeHeld(position, bytes);
            if (!packet) {
              yield* decoder.drain();
              packet = (await this.#moveTo(position)) ? await reader.read(bytes) : new Uint8Array(0);
            }
            if (packet.length === bytes || track.coding.blocks) decoder.add(packet, timing);
            this.#cutShort = packet.length < bytes;
          }
          if (decoder.isFull) yield* decoder.drain();
          if (this.#cutShort || decoder.isDone) break samples;
        }
        yield* decoder.drain();
      }
      yield* decoder.finish(this.#cutShort);
      this.#played = decoder.played;
    } finally {
      decoder.close();
    }
  }
}
