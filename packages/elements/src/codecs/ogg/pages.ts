import { joinBytes } from '../../dsp/bytes.js';
import { ascii, type ByteReader, unsigned, viewOf } from '../byte-reader.js';
import { crc32 } from '../crc.js';
import { MOST_TAG_BYTES } from '../decoding.js';

/** The same for every file that we write, so that the same audio gives the same bytes. */
const OGG_SERIAL = 0x6472_756d;

const HEADER_BYTES = 27;
export const MOST_PAGE_BYTES = HEADER_BYTES + 255 + 255 * 255;
const CRC_OFFSET = 22;
const Flag = { continued: 1, first: 2, last: 4 } as const;

export interface Page {
  readonly bytes: Uint8Array;
  readonly serial: number;
  readonly sequence: number;
  readonly continued: boolean;
  readonly first: boolean;
  readonly last: boolean;
  /** How far the stream has come at the last packet that ends here. It is -1 if none does. */
  readonly granule: number;
  /** The sizes of its segments. One below 255 ends a packet. */
  readonly lacing: Uint8Array;
}

const NO_CHECKSUM = new Uint8Array(4);

function checksumOf(page: Uint8Array): number {
  return crc32(page.subarray(CRC_OFFSET + 4), crc32(NO_CHECKSUM, crc32(page.subarray(0, CRC_OFFSET))));
}

const SIGNATURE = ascii('OggS\0');
const startsPage = (bytes: Uint8Array, at = 0) => SIGNATURE.every((byte, index) => bytes[at + index] === byte);

/** The length of the page that these bytes start with, or else the least that it takes to tell. */
function lengthOf(bytes: Uint8Array): number {
  const bodyAt = HEADER_BYTES + (bytes[26] ?? 0);
  let length = bodyAt;
  if (bodyAt <= bytes.length) for (let at = HEADER_BYTES; at < bodyAt; at++) length += bytes[at];
  return length;
}

/** The page that `from` starts with, which must be whole. */
export function pageAt(from: Uint8Array): Page {
  const bytes = from.subarray(0, lengthOf(from));
  const view = viewOf(bytes);
  return {
    bytes,
    serial: view.getUint32(14, true),
    sequence: view.getUint32(18, true),
    continued: (bytes[5] & Flag.continued) > 0,
    first: (bytes[5] & Flag.first) > 0,
    last: (bytes[5] & Flag.last) > 0,
    granule: view.getInt32(10, true) * 2 ** 32 + view.getUint32(6, true),
    lacing: bytes.subarray(HEADER_BYTES, HEADER_BYTES + bytes[26]),
  };
}

/** Consumes the page that comes next, if the reader holds all of it and its checksum is right. */
export function takePage(reader: ByteReader): Page | undefined {
  const { held } = reader;
  if (!startsPage(held) || lengthOf(held) > held.length) return undefined;
  const page = pageAt(held);
  if (checksumOf(page.bytes) !== viewOf(held).getUint32(CRC_OFFSET, true)) return undefined;
  reader.consume(page.bytes.length);
  return page;
}

/** The next page whose checksum is right, if one starts before `limit`. Whatever lies before it is passed over. */
export async function nextPage(reader: ByteReader, limit = Infinity): Promise<Page | undefined> {
  while (reader.position < limit && (await reader.lookAhead(HEADER_BYTES)).length >= HEADER_BYTES) {
    if (startsPage(reader.held)) {
      await reader.lookAhead(lengthOf(await reader.lookAhead(lengthOf(reader.held))));
      const page = takePage(reader);
      if (page) return page;
    }
    const { held } = reader;
    let next = held.indexOf(SIGNATURE[0], 1);
    while (next > 0 && next + SIGNATURE.length <= held.length && !startsPage(held, next))
      next = held.indexOf(SIGNATURE[0], next + 1);
    reader.consume(next > 0 ? next : held.length);
  }
  return undefined;
}

/** Whether no packet runs on from a page to the next. */
export const endsPacket = ({ lacing }: Page): boolean => lacing[lacing.length - 1] < 255;

/** Puts the packets of one stream together from its pages. Of a huge one, such as cover art, only the start is kept. */
export class PacketJoiner {
  /** What earlier pages held of the present packet. Undefined if its start was lost. */
  #pieces: Uint8Array[] | undefined = [];
  #size = 0;

  /** `afterGap` says that pages were lost before this one, and with them the start of any packet that it continues. */
  push({ bytes, lacing, continued }: Page, afterGap: boolean): Uint8Array[] {
    const packets: Uint8Array[] = [];
    if (afterGap || !continued) this.#begin(continued ? undefined : []);
    let start = HEADER_BYTES + lacing.length;
    let end = start;
    for (let index = 0; index < lacing.length; index++) {
      end += lacing[index];
      if (lacing[index] === 255) continue;
      const piece = bytes.subarray(start, end);
      start = end;
      if (this.#pieces?.length === 0) {
        packets.push(piece);
      } else {
        this.#add(piece);
        if (this.#pieces) packets.push(joinBytes(this.#pieces));
        this.#begin([]);
      }
    }
    if (start < end) this.#add(bytes.subarray(start, end));
    return packets;
  }

  /** Copies the start of a packet that it holds, as the page's memory is about to be used again. */
  copyKept(): void {
    if (this.#pieces?.length) this.#pieces = [joinBytes(this.#pieces)];
  }

  #begin(pieces: Uint8Array[] | undefined): void {
    this.#pieces = pieces;
    this.#size = 0;
  }

  #add(piece: Uint8Array): void {
    this.#size += piece.length;
    if (this.#size <= MOST_TAG_BYTES) this.#pieces?.push(piece);
  }
}

/** Makes the pages of one stream. */
export class PageWriter {
  #sequence = 0;

  /** One page for the packets, or more if they need it. `granule` is the position at the end of the last. */
  write(packets: readonly Uint8Array[], granule: number, last = false): Uint8Array {
    const lacing = packets.flatMap(({ length }) => [...new Array(Math.floor(length / 255)).fill(255), length % 255]);
    const body = joinBytes(packets);
    const pages: Uint8Array[] = [];
    for (let [segment, at] = [0, 0]; segment < lacing.length || pages.length === 0; segment += 255) {
      const sizes = Uint8Array.from(lacing.slice(segment, segment + 255));
      const size = sizes.reduce((sum, each) => sum + each, 0);
      const final = segment + 255 >= lacing.length;
      const flags =
        (lacing[segment - 1] === 255 ? Flag.continued : 0) |
        (this.#sequence === 0 ? Flag.first : 0) |
        (final && last ? Flag.last : 0);
      // Headers are all at position 0, on whichever page they end.
      const positioned = final || (granule === 0 && sizes.some((each) => each < 255));
      const position = positioned ? unsigned(granule, 8) : new Uint8Array(8).fill(255);
      const numbers = [OGG_SERIAL, this.#sequence++, 0].map((value) => unsigned(value, 4));
      const page = joinBytes([
        ascii('OggS\0'),
        Uint8Array.of(flags),
        position,
        ...numbers,
        Uint8Array.of(sizes.length),
        sizes,
        body.subarray(at, at + size),
      ]);
      page.set(unsigned(checksumOf(page), 4), CRC_OFFSET);
      pages.push(page);
      at += size;
    }
    return joinBytes(pages);
  }
}
