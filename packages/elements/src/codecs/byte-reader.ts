import { joinBytes } from '../dsp/bytes.js';

/** Where a `ByteReader` gets its bytes. */
export interface ByteSource {
  /** The next bytes, or undefined at the end. */
  next(): Promise<Uint8Array | undefined>;
  /** The same, in memory that it may use again from the second call after this one. */
  lend?(): Promise<Uint8Array | undefined>;
  /** Passes over up to `count` bytes without reading them, and returns how many. */
  skip?(count: number): number;
  /** Waits for what comes next, and says whether that is the end of a segment, after which bytes may be long in coming. */
  endsSegment?(): Promise<boolean>;
}

const NOTHING = new Uint8Array(0);

/** Lets a parser read a stream from top to bottom, however it was cut. It holds no more than it is asked to look at. */
export class ByteReader {
  /** How many bytes have been consumed. */
  position = 0;
  readonly #source: ByteSource;
  #held: Uint8Array = NOTHING;
  #ended = false;

  constructor(source: ByteSource) {
    this.#source = source;
  }

  static of(bytes: Uint8Array): ByteReader {
    const pieces = [bytes];
    return new ByteReader({ next: async () => pieces.pop() });
  }

  /** All that is held, which is at least `count` bytes unless the stream ends first. It consumes nothing. */
  async lookAhead(count: number): Promise<Uint8Array> {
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
      this.#ended = this.#held.length === 0;
    }
    return this.readSome(most);
  }

  /** Returns how many bytes it passed over, which is fewer than `count` at the end. */
  async skip(count: number): Promise<number> {
    const start = this.position;
    this.consume(count);
    this.position += this.#source.skip?.(start + count - this.position) ?? 0;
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
