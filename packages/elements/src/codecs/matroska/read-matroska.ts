// Reads Matroska and WebM in one pass, a block at a time, so it needs no sizes, duration or cues. The cues would not
// help a seek either: their times are rounded and leave out pauses, so only a count of the blocks finds an exact frame.

import { joinBytes } from '../../dsp/bytes.js';
import { type Decoded, type DecodedItem, type Decoding, MOST_TAG_BYTES } from '../decoding.js';
import { skipTo } from '../tracks/resync.js';
import { chooseTrack, type PacketCodec } from '../tracks/track.js';
import { TrackDecoder } from '../tracks/track-decoder.js';
import { blockIn, LACING, timeAt } from './blocks.js';
import { type ElementHeader, elementHeaderAt, findElement, signedIn, unsignedIn, vintAt, vintBytes } from './ebml.js';
import { holdsMetadata, readMetadataElement, readTitle } from './read-metadata.js';
import { Stills } from './stills.js';
import { imageTracksIn, type MatroskaTrack, soundTracksIn } from './track-entries.js';

const Id = {
  ebml: 0x1a45_dfa3,
  segment: 0x1853_8067,
  info: 0x1549_a966,
  timeUnit: 0x2a_d7b1,
  tracks: 0x1654_ae6b,
  cluster: 0x1f43_b675,
  time: 0xe7,
  simpleBlock: 0xa3,
  blockGroup: 0xa0,
  block: 0xa1,
  discardPadding: 0x75a2,
} as const;

/** The seek head, cues, tags, chapters and attachments; then padding, checksums, and the rest of a cluster's fields. */
const PASSED_OVER = [0x114d_9b74, 0x1c53_bb6b, 0x1254_c367, 0x1043_a770, 0x1941_a469, 0xec, 0xbf, 0xa7, 0xab, 0x5854];

const isClusterField = (id: number) => id === Id.simpleBlock || id === Id.blockGroup || id === Id.time;

function startsClusterOrFile(bytes: Uint8Array, at: number): boolean {
  const id = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  return id === Id.cluster || id === Id.ebml;
}

export async function* readMatroska(file: Decoding): Decoded {
  const reader = new MatroskaReader(file);
  try {
    yield* reader.read();
  } finally {
    reader.close();
  }
}

class MatroskaReader {
  readonly #file: Decoding;
  #sound: { readonly track: MatroskaTrack; readonly decoder: TrackDecoder } | undefined;
  /** Whether the segment that is being read has listed its tracks. Files that are joined end to end have one each. */
  #hasTracks = false;
  #stills = new Stills();
  #secondsPerUnit = 0.001;
  #clusterTime = 0;
  /** Where they end by their headers, which is Infinity in a live stream. */
  #segmentEnd = Infinity;
  #clusterEnd = 0;
  /** How many bytes were damage between two clusters. */
  #lostBytes = 0;

  constructor(file: Decoding) {
    this.#file = file;
  }

  async *read(): Decoded {
    const file = this.#file;
    const { reader } = file;
    let isWhole = true;
    while (isWhole) {
      reader.consume(this.#takeBlocks(await reader.lookAhead(0)));
      const later = this.#sound?.decoder.visitCheckpoint([this.#clusterTime, this.#clusterEnd]);
      if (later) [this.#clusterTime, this.#clusterEnd] = later;
      if (this.#sound) yield* this.#sound.decoder.drain();
      const header = await this.#peekHeader();
      if (header === 'incomplete') break;
      if (header === 'invalid' || !this.#belongsHere(header)) await this.#skipDamage();
      else isWhole = yield* this.#readElement(header);
    }
    if (!this.#sound) throw file.damaged(`ends at byte ${reader.position}, before its list of tracks`);
    this.#stills.handOver(file.metadata);
    file.refuseIfMostlyLost(this.#lostBytes, reader.position);
    const endsEarly = [this.#segmentEnd, this.#clusterEnd].some((end) => reader.position < end && end < Infinity);
    yield* this.#sound.decoder.finish(!isWhole || endsEarly);
  }

  close(): void {
    this.#sound?.decoder.close();
  }

  /** It waits for no byte beyond the header, and so it is `'incomplete'` only at the end. */
  async #peekHeader(): Promise<ReturnType<typeof elementHeaderAt>> {
    for (let wanted = 1; ; wanted++) {
      const held = await this.#file.reader.lookAhead(wanted);
      const header = elementHeaderAt(held, 0);
      if (header !== 'incomplete' || held.length < wanted) return header;
    }
  }

  /** Whether an element that comes `ahead` bytes from here can be real. */
  #belongsHere({ id, headerBytes, bodyBytes }: ElementHeader, ahead = 0): boolean {
    if (id === Id.segment || id === Id.cluster) return true;
    if (bodyBytes === Infinity) return false;
    if (isClusterField(id)) return this.#file.reader.position + ahead + headerBytes + bodyBytes <= this.#clusterEnd;
    return id === Id.ebml || id === Id.info || id === Id.tracks || PASSED_OVER.includes(id);
  }

  /** Junk after the end that the segment states is harmless. */
  async #skipDamage(): Promise<void> {
    const { reader } = this.#file;
    const start = reader.position;
    if (await skipTo(reader, 4, startsClusterOrFile)) this.#lostBytes += reader.position - start;
    if (start < this.#segmentEnd) this.#file.lose(start, reader.position);
    this.#file.checkpoints.interrupt();
    this.#clusterEnd = 0;
  }

  /** Returns whether the file has all of it. The fields of a cluster are only fetched, for `#takeBlocks`. */
  async *#readElement({ id, headerBytes, bodyBytes }: ElementHeader): AsyncGenerator<DecodedItem, boolean> {
    const file = this.#file;
    const { reader } = file;
    const bytes = headerBytes + bodyBytes;
    if (id === Id.segment || id === Id.cluster) {
      if (id === Id.cluster && !this.#hasTracks) throw file.damaged('has no list of tracks before its audio');
      if (id === Id.segment) [this.#segmentEnd, this.#hasTracks] = [reader.position + bytes, false];
      this.#clusterEnd = id === Id.cluster ? reader.position + bytes : 0;
      reader.consume(headerBytes);
      return true;
    }
    if (id === Id.info || (id === Id.tracks && !this.#hasTracks)) {
      reader.consume(headerBytes);
      const body = await file.require(bodyBytes, 'header');
      if (id === Id.info && file.keepsMetadata) readTitle(body, file.metadata);
      if (id === Id.info) this.#secondsPerUnit = (unsignedIn(findElement(body, Id.timeUnit)) ?? 1e6) / 1e9;
      else yield* this.#startTrack(body);
      return true;
    }
    if (file.keepsMetadata && holdsMetadata(id)) return this.#readMetadata(id, headerBytes, bodyBytes);
    const number = id === Id.simpleBlock ? vintAt(await reader.lookAhead(headerBytes + 4), headerBytes) : undefined;
    const isStill = number !== undefined && this.#stills.wants(number) && bytes <= MOST_TAG_BYTES;
    const isOthers = number !== undefined && number !== this.#sound?.track.number && !isStill;
    if (!isClusterField(id) || isOthers) return (await reader.skip(bytes)) === bytes;
    if (bytes <= MOST_TAG_BYTES) return (await reader.lookAhead(bytes)).length >= bytes;
    await this.#skipDamage();
    return true;
  }

  /** Returns whether the file has all of the element. */
  async #readMetadata(id: number, headerBytes: number, bodyBytes: number): Promise<boolean> {
    const file = this.#file;
    file.reader.consume(headerBytes);
    if (bodyBytes > MOST_TAG_BYTES) {
      file.dropsLargeTag();
      return (await file.reader.skip(bodyBytes)) === bodyBytes;
    }
    const body = await file.reader.read(bodyBytes);
    if (body.length === bodyBytes) readMetadataElement(id, body, this.#sound?.track, file.metadata);
    return body.length === bodyBytes;
  }

  async *#startTrack(tracks: Uint8Array): Decoded {
    const file = this.#file;
    const before = this.#sound?.decoder;
    if (before) yield* before.finish(false);
    before?.close();
    file.isJoined = before !== undefined;
    file.streamList = tracks;
    const track = chooseTrack(file, soundTracksIn(file, tracks));
    if (file.keepsMetadata && !before) this.#stills = new Stills(imageTracksIn(tracks));
    // ffmpeg puts the title of a song here when it converts an Ogg file.
    if (track.title && file.tracks.length === 1) file.metadata.addTags([['title', track.title]], 'trackName');
    const span = ({ format }: PacketCodec) => ({
      start: track.codecDelay && Math.round(track.codecDelay * format.sampleRate),
    });
    this.#sound = { track, decoder: new TrackDecoder(file, 'matroska', track, span, before?.played) };
    this.#hasTracks = true;
  }

  /** Takes those of a cluster's fields that are whole in the bytes at hand. Returns how many bytes they are. */
  #takeBlocks(held: Uint8Array): number {
    for (let at = 0; ; ) {
      at = this.#takePlainBlocks(held, at);
      const header = elementHeaderAt(held, at);
      if (typeof header === 'string' || !isClusterField(header.id) || !this.#belongsHere(header, at)) return at;
      const start = at + header.headerBytes;
      const end = start + header.bodyBytes;
      if (end > held.length || this.#sound?.decoder.isFull) return at;
      if (header.id === Id.simpleBlock) this.#takeBlock(held, start, end);
      else if (header.id === Id.blockGroup) this.#takeGroup(held.subarray(start, end));
      else this.#clusterTime = unsignedIn(held.subarray(start, end)) ?? 0;
      at = end;
    }
  }

  /** The quick way through the usual blocks, which are simple and have one packet. Returns where they end. */
  #takePlainBlocks(held: Uint8Array, from: number): number {
    if (!this.#sound || this.#sound.track.strippedHeader) return from;
    const { track, decoder } = this.#sound;
    const limit = Math.min(held.length, this.#clusterEnd - this.#file.reader.position);
    let at = from;
    while (at + 5 < limit && held[at] === Id.simpleBlock && held[at + 1] >= 0x10 && !decoder.isFull) {
      const start = at + 1 + vintBytes(held[at + 1]);
      const end = start + vintAt(held, at + 1);
      if (end > limit || end <= start + 4 || held[start] < 0x80) break;
      if (held[start] === 0x80 + track.number) {
        if (held[start + 3] & LACING) break;
        const timing = { time: (this.#clusterTime + timeAt(held, start + 1)) * this.#secondsPerUnit };
        if (!decoder.skip(end - start - 4, timing)) decoder.add(held.subarray(start + 4, end), timing);
      } else if (this.#stills.wants(held[start] - 0x80)) break;
      at = end;
    }
    return at;
  }

  #takeGroup(group: Uint8Array): void {
    const block = findElement(group, Id.block);
    if (block) this.#takeBlock(block, 0, block.length, (signedIn(findElement(group, Id.discardPadding)) ?? 0) / 1e9);
  }

  #takeBlock(bytes: Uint8Array, start: number, end: number, padding = 0): void {
    const number = vintAt(bytes, start);
    if (this.#stills.wants(number)) this.#stills.add(number, blockIn(bytes, start, end)?.packets[0]);
    if (number !== this.#sound?.track.number) return;
    const { track, decoder } = this.#sound;
    const block = blockIn(bytes, start, end);
    if (!block) {
      this.#file.lose(this.#file.reader.position + start, this.#file.reader.position + end);
      return;
    }
    const { packets } = block;
    const padded = padding < 0 ? 0 : packets.length - 1;
    for (let index = 0; index < packets.length; index++) {
      decoder.add(track.strippedHeader ? joinBytes([track.strippedHeader, packets[index]]) : packets[index], {
        time: index === 0 ? (this.#clusterTime + block.time) * this.#secondsPerUnit : undefined,
        padding: index === padded ? padding : 0,
      });
    }
  }
}
