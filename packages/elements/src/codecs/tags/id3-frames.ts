// Cuts an ID3v2 tag of version 2.2, 2.3 or 2.4 into frames, and undoes whatever their flags say was done to them.

import { joinBytes } from '../../dsp/bytes.js';
import { latin1 } from '../byte-reader.js';
import { MOST_TAG_BYTES } from './metadata.js';
import { withoutAlias } from './names.js';

export const HEADER_BYTES = 10;

const TagFlag = { unsynchronised: 0x80, extendedHeader: 0x40, footer: 0x10 } as const;
/** A frame's format flags. Each of the first three adds bytes before the content. */
const V23 = { grouped: 0x20, encrypted: 0x40, sized: 0x80, compressed: 0x80, unsynchronised: 0 };
const V24 = { grouped: 0x40, encrypted: 0x04, sized: 0x01, compressed: 0x08, unsynchronised: 0x02 };

/** A frame, under its name in version 2.4. It has no content if that is encrypted, damaged or cut off. */
export interface Id3Frame {
  readonly id: string;
  readonly content: Uint8Array | undefined;
}

const numberIn = (bytes: Uint8Array, base: number) => bytes.reduce((sum, byte) => sum * base + byte, 0);

/** The whole length of the ID3v2 tag that these ten bytes begin, if they do. */
export function id3Length(header: Uint8Array): number | undefined {
  const size = header.subarray(6, HEADER_BYTES);
  if (latin1(header, 0, 3) !== 'ID3' || size.length < 4 || header[3] > 4 || size.some((byte) => byte > 127))
    return undefined;
  return HEADER_BYTES + numberIn(size, 128) + (header[5] & TagFlag.footer ? HEADER_BYTES : 0);
}

/** Undoes the zero that is put after each 0xff, to keep a tag from looking like audio. */
function resynchronised(bytes: Uint8Array): Uint8Array {
  const plain = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0 || bytes[at - 1] !== 0xff) plain[length++] = bytes[at];
  return plain.subarray(0, length);
}

/** Reads the frames of one tag, and those within its chapters. */
export class Id3Frames {
  readonly version: number;
  /** The bytes of the tag's own frames. */
  readonly body: Uint8Array;
  readonly #unsynchronised: boolean;
  /** How much more its compressed frames may grow to. */
  #room = MOST_TAG_BYTES;

  constructor(tag: Uint8Array) {
    const [version, flags] = [tag[3], tag[5]];
    const stored = tag.subarray(HEADER_BYTES, flags & TagFlag.footer ? -HEADER_BYTES : undefined);
    this.version = version;
    this.#unsynchronised = (flags & TagFlag.unsynchronised) > 0;
    const body = this.#unsynchronised && version < 4 ? resynchronised(stored) : stored;
    const extension = version === 4 ? numberIn(body.subarray(0, 4), 128) : 4 + numberIn(body.subarray(0, 4), 256);
    this.body = body.subarray(flags & TagFlag.extendedHeader ? extension : 0);
  }

  /** The frames that lie one after another in `bytes`, up to any padding. */
  async *in(bytes: Uint8Array): AsyncGenerator<Id3Frame> {
    const [idBytes, headerBytes] = this.version === 2 ? [3, 6] : [4, 10];
    for (let at = 0; at + headerBytes <= bytes.length && this.#startsFrame(bytes, at); ) {
      const id = withoutAlias('id3', latin1(bytes, at, idBytes));
      const size =
        this.version === 4 ? this.#sizeAt(bytes, at) : numberIn(bytes.subarray(at + idBytes, at + 2 * idBytes), 256);
      const flags = this.version === 2 ? 0 : bytes[at + 9];
      const stored = bytes.subarray(at + headerBytes, at + headerBytes + size);
      at += headerBytes + size;
      if (size > 0) yield { id, content: at <= bytes.length ? await this.#unpacked(stored, flags) : undefined };
    }
  }

  #startsFrame(bytes: Uint8Array, at: number): boolean {
    return /^[A-Z][A-Z\d]{2}[A-Z\d ]?$/.test(latin1(bytes, at, this.version === 2 ? 3 : 4));
  }

  /** Version 2.4 has seven bits to a byte of the size, but old versions of iTunes wrote eight, as in 2.3. */
  #sizeAt(bytes: Uint8Array, at: number): number {
    const field = bytes.subarray(at + 4, at + 8);
    const [proper, plain] = [numberIn(field, 128), numberIn(field, 256)];
    const endsFrame = (size: number) => {
      const end = at + HEADER_BYTES + size;
      const isPadding = bytes.subarray(end, end + HEADER_BYTES).every((byte) => byte === 0);
      return end <= bytes.length && (isPadding || this.#startsFrame(bytes, end));
    };
    return field.some((byte) => byte > 127) || (!endsFrame(proper) && endsFrame(plain)) ? plain : proper;
  }

  async #unpacked(stored: Uint8Array, flags: number): Promise<Uint8Array | undefined> {
    const Flag = this.version === 4 ? V24 : V23;
    if (flags & Flag.encrypted) return undefined;
    const unsynchronised = flags & Flag.unsynchronised || (this.version === 4 && this.#unsynchronised);
    const bytes = unsynchronised ? resynchronised(stored) : stored;
    const content = bytes.subarray((flags & Flag.grouped ? 1 : 0) + (flags & Flag.sized ? 4 : 0));
    return flags & Flag.compressed ? this.#inflated(content).catch(() => undefined) : content;
  }

  async #inflated(bytes: Uint8Array): Promise<Uint8Array | undefined> {
    // Each frame is charged a little more, since starting to inflate is slow and a tag could hold a million of them.
    this.#room -= 2 ** 14;
    if (this.#room < 0) return undefined;
    const reader = new Blob([new Uint8Array(bytes)])
      .stream()
      .pipeThrough(new DecompressionStream('deflate'))
      .getReader();
    const pieces: Uint8Array[] = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      pieces.push(next.value);
      this.#room -= next.value.length;
      if (this.#room < 0) return reader.cancel().then(() => undefined);
    }
    return joinBytes(pieces);
  }
}
