import { Gatherer, joinBytes } from '../dsp/bytes.js';
import type { RandomAccess } from '../io/random-access.js';

/** Where a `ByteReader` gets its bytes. */
export interface ByteSource {
  /** The next bytes, or undefined at the end. */
  next(): Promise<Uint8Array | undefined>;
  /** The same, in memory that it may use again from the second call after this one. */
  readonly lend?: (() => Promise<Uint8Array | undefined>) | undefined;
  /** Waits for what comes next, and says whether that is the end of a segment, after which bytes may be long in coming. */
  endsSegment?(): Promise<boolean>;
  /** Absent if the bytes can be read only in order. */
  readonly access?: JumpingAccess | undefined;
}

interface JumpingAccess extends RandomAccess {
  /** Makes the source's next bytes those from `position` on. */
  jump(position: number): void;
}

/** Reads on from wherever it last jumped to, in pieces of `pieceBytes`. */
export function sourceOver(file: RandomAccess, pieceBytes: number): ByteSource & { readonly access: JumpingAccess } {
  let position = 0;
  return {
    async next() {
      const bytes = await file.readAt(position, pieceBytes);
      position += bytes.length;
      return bytes.length > 0 ? bytes : undefined;
    },
    access: {
      size: file.size,
      readAt: (at, length, spare) => file.readAt(at, length, spare),
      jump(to) {
        position = to;
      },
    },
  };
}

const NOTHING = new Uint8Array(0);
const REFILL_BYTES = 2 ** 18;

/**
 * Lets a parser read a stream from top to bottom, however it was cut. It holds no more than it is asked to look at.
 * Where there is `access`, a parser may also read elsewhere and jump. It must do without for a pipe.
 *
 * @example
 * const { access } = reader;
 * const footer = await access?.readAt(access.size - 128, 128); // The reader stays where it is.
 * if (access) reader.jump(offsetFromIndex);
 */
export class ByteReader {
  /** Where in the stream the next byte lies. */
  position = 0;
  #source: ByteSource;
  #held: Uint8Array = NOTHING;
  /** Whether what is held lies in memory that will be used again. */
  #isBorrowed = false;
  #ended = false;
  readonly #joined = new Gatherer();

  constructor(source: ByteSource) {
    this.#source = source;
  }

  static of(bytes: Uint8Array): ByteReader {
    const readAt = async (position: number, length: number) => bytes.subarray(position, position + length);
    return ByteReader.at({ size: bytes.length, readAt }, 0, bytes.length);
  }

  /** A reader of its own that starts at `position`, for a look at another part of a file. */
  static at(access: RandomAccess, position: number, pieceBytes = 2 ** 15): ByteReader {
    const reader = new ByteReader(sourceOver(access, pieceBytes));
    reader.jump(position);
    return reader;
  }

  /** Reads at any position, without moving this reader. Undefined for a pipe or a stream. */
  get access(): RandomAccess | undefined {
    return this.#source.access;
  }

  /** Goes on from `position`, which may lie before or after the present one. It needs `access`. */
  jump(position: number): void {
    const { access } = this.#source;
    if (!access) throw new TypeError('A reader without access cannot jump.');
    if (position >= this.position && position <= this.position + this.#held.length) {
      this.consume(position - this.position);
    } else {
      access.jump(position);
      [this.position, this.#held, this.#ended] = [position, NOTHING, false];
    }
  }

  /** Goes on from `position` in another source of the same bytes, which has `access`. */
  switchTo(source: ByteSource, position: number): void {
    source.access?.jump(position);
    [this.#source, this.position, this.#held, this.#ended] = [source, position, NOTHING, false];
  }

  /** The bytes at `position`, if they are all held. It consumes them, and any before them. */
  takeHeld(position: number, count: number): Uint8Array | undefined {
    const ahead = position - this.position;
    if (ahead < 0 || ahead + count > this.#held.length) return undefined;
    if (ahead > 0) this.consume(ahead);
    return this.consume(count);
  }

  /** The next bytes, as far as they have been read already. */
  get held(): Uint8Array {
    return this.#held;
  }

  /** All that is held, which is at least `count` bytes unless the stream ends first. It consumes nothing. */
  async lookAhead(count: number): Promise<Uint8Array> {
    // The caller may keep these bytes, as it does with a picture that follows the audio.
    if (this.#isBorrowed) [this.#held, this.#isBorrowed] = [new Uint8Array(this.#held), false];
    if (this.#held.length >= count || this.#ended) return this.#held;
    const pieces = this.#held.length > 0 ? [this.#held] : [];
    for (let length = this.#held.length; length < count && !this.#ended; ) {
      const piece = await this.#source.next();
      if (piece) pieces.push(piece);
      length += piece?.length ?? 0;
      this.#ended = !piece;
    }
    this.#held = pieces.length === 1 ? pieces[0] : joinBytes(pieces);
    return this.#held;
  }

  /**
   * The same for a parser that keeps no bytes. It joins pieces in one place that it uses again, and so overwrites what
   * it has returned before.
   */
  async borrowAhead(count: number): Promise<Uint8Array> {
    while (this.#held.length < count && !this.#ended) {
      const piece = await (this.#source.lend?.() ?? this.#source.next());
      this.#ended = !piece;
      if (!piece) break;
      this.#joined.add(this.#held);
      this.#joined.add(piece);
      [this.#held, this.#isBorrowed] = [this.#joined.take(), true];
    }
    return this.#held;
  }

  /**
   * Holds a large piece of the file from the present position, for a parser that counts. It returns the piece's memory,
   * to be the next `spare` if the parser keeps none of its bytes. It does nothing in a pipe, or near the end of a file.
   */
  async refill(spare: Uint8Array | undefined): Promise<Uint8Array | undefined> {
    const { access } = this.#source;
    if (!access || this.position + REFILL_BYTES > access.size) return undefined;
    const piece = await access.readAt(this.position, REFILL_BYTES, spare);
    access.jump(this.position + piece.length);
    [this.#held, this.#ended] = [piece, false];
    return piece.length === REFILL_BYTES ? piece : undefined;
  }

  /** Exactly `count` bytes, or fewer at the end, without consuming them. */
  async peek(count: number): Promise<Uint8Array> {
    return (await this.lookAhead(count)).subarray(0, count);
  }

  /** Whether a segment ends after the first `count` bytes that are held. A parser must then keep no audio back. */
  async segmentEndsAt(count: number): Promise<boolean> {
    return this.#held.length === count && (await this.#source.endsSegment?.()) === true;
  }

  /** Consumes bytes that are held. */
  consume(count: number): Uint8Array {
    const bytes = this.#held.subarray(0, count);
    this.#held = this.#held.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** Exactly `count` bytes, or fewer at the end. */
  async read(count: number): Promise<Uint8Array> {
    await this.lookAhead(count);
    return this.consume(count);
  }

  /** Whatever comes next, up to `most` bytes. It is empty only at the end. */
  async readSome(most: number): Promise<Uint8Array> {
    await this.lookAhead(Math.min(most, 1));
    return this.consume(most);
  }

  /** The same for samples, which are not kept. If the source lends them, they are good only until the next call but one. */
  async borrowSome(most: number): Promise<Uint8Array> {
    if (most > 0 && this.#held.length === 0 && !this.#ended && this.#source.lend) {
      this.#held = (await this.#source.lend()) ?? NOTHING;
      [this.#ended, this.#isBorrowed] = [this.#held.length === 0, true];
    }
    return this.#held.length > 0 ? this.consume(most) : this.readSome(most);
  }

  /** Returns how many bytes it passed over, which is fewer than `count` at the end. */
  async skip(count: number): Promise<number> {
    const start = this.position;
    if (this.access) this.jump(Math.max(Math.min(start + count, this.access.size), start));
    while ((await this.readSome(start + count - this.position)).length > 0);
    return this.position - start;
  }
}

export const viewOf = ({ buffer, byteOffset, byteLength }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, byteLength);

/** A short run of bytes as one character each, for signatures and ids. */
export const latin1 = (bytes: Uint8Array, start = 0, length = bytes.length): string =>
  Array.from(bytes.subarray(start, start + length), (byte) => String.fromCharCode(byte)).join('');

export const ascii = (text: string): Uint8Array => Uint8Array.from(text, (character) => character.charCodeAt(0));

/** An unsigned integer of any width, as bytes. */
export function unsigned(value: number, width: number, order: 'le' | 'be' = 'le'): Uint8Array {
  const bytes = Uint8Array.from({ length: width }, (_, index) => Math.floor(value / 256 ** index) % 256);
  return order === 'le' ? bytes : bytes.reverse();
}
