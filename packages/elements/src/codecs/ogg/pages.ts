import { joinBytes } from '../../dsp/bytes.js';
import { ascii, latin1, unsigned, viewOf } from '../byte-reader.js';
import { crc32 } from '../crc.js';
import { type Decoding, MOST_TAG_BYTES } from '../decoding.js';

/** The same for every file that we write, so that the same audio gives the same bytes. */
const OGG_SERIAL = 0x6472_756d;

const HEADER_BYTES = 27;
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

function checksumOf(page: Uint8Array): number {
  return crc32(page.subarray(CRC_OFFSET + 4), crc32(new Uint8Array(4), crc32(page.subarray(0, CRC_OFFSET))));
}

const lacingOf = (bytes: Uint8Array) => bytes.subarray(HEADER_BYTES, HEADER_BYTES + bytes[26]);
const lengthOf = (bytes: Uint8Array) => lacingOf(bytes).reduce((sum, size) => sum + size, HEADER_BYTES + bytes[26]);

/** The page that `from` starts with, which must be whole. */
export function pageAt(from: Uint8Array): Page {
  const bytes = from.subarray(0, lengthOf(from));
  const view = viewOf(bytes);
  const [continued, first, last] = Object.values(Flag).map((flag) => (bytes[5] & flag) > 0);
  const [granule, serial, sequence] = [
    Number(view.getBigInt64(6, true)),
    view.getUint32(14, true),
    view.getUint32(18, true),
  ];
  return { bytes, serial, sequence, continued, first, last, granule, lacing: lacingOf(bytes) };
}

/** The pages whose checksums are right. Whatever lies between them is passed over. */
export async function* readPages({ reader }: Decoding): AsyncGenerator<Page> {
  for (
    let header = await reader.peek(HEADER_BYTES);
    header.length === HEADER_BYTES;
    header = await reader.peek(HEADER_BYTES)
  ) {
    if (latin1(header, 0, 5) === 'OggS\0') {
      const bytes = await reader.peek(lengthOf(await reader.peek(HEADER_BYTES + header[26])));
      if (checksumOf(bytes) === viewOf(bytes).getUint32(CRC_OFFSET, true)) {
        yield pageAt(reader.consume(bytes.length));
        continue;
      }
    }
    const held = await reader.lookAhead(1);
    let next = held.indexOf(0x4f, 1);
    while (next > 0 && next + 4 <= held.length && latin1(held, next, 4) !== 'OggS') next = held.indexOf(0x4f, next + 1);
    reader.consume(next > 0 ? next : held.length);
  }
}

/** Puts the packets of one stream together from its pages. Of a huge one, such as cover art, only the start is kept. */
export class PacketJoiner {
  #pieces: Uint8Array[] | undefined = [];
  #size = 0;

  /** `afterGap` says that pages were lost before this one, and with them the start of any packet that it continues. */
  push({ bytes, lacing, continued }: Page, afterGap: boolean): Uint8Array[] {
    const packets: Uint8Array[] = [];
    if (afterGap || !continued) [this.#pieces, this.#size] = [continued ? undefined : [], 0];
    let at = HEADER_BYTES + lacing.length;
    for (const size of lacing) {
      this.#size += size;
      if (this.#size <= MOST_TAG_BYTES) this.#pieces?.push(bytes.subarray(at, at + size));
      at += size;
      if (size === 255) continue;
      if (this.#pieces) packets.push(joinBytes(this.#pieces));
      [this.#pieces, this.#size] = [[], 0];
    }
    return packets;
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
