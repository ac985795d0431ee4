// The codec's packets go onto pages of our own, for two reasons. It offers no way to set tags. And it puts all of a
// short clip on one page, whose length ffmpeg gets wrong: a reader needs an earlier page to know where time starts.

import { joinBytes } from '../../dsp/bytes.js';
import { ascii } from '../byte-reader.js';
import { PacketJoiner, PageWriter, pageAt } from './pages.js';

const BLOCK_SIZES_OFFSET = 28;

export class VorbisPager {
  readonly #comments: Uint8Array;
  readonly #emit: (page: Uint8Array) => void;
  readonly #joiner = new PacketJoiner();
  readonly #writer = new PageWriter();
  readonly #headers: Uint8Array[] = [];
  #started = false;

  constructor(comments: Uint8Array, emit: (page: Uint8Array) => void) {
    this.#comments = comments;
    this.#emit = emit;
  }

  /** Takes whole pages from the codec. */
  push(bytes: Uint8Array): void {
    // Packets are views of their pages, and the codec uses its memory again.
    for (let rest = new Uint8Array(bytes); rest.length > 0; ) {
      const page = pageAt(rest);
      const packets = this.#joiner.push(page, false);
      rest = rest.subarray(page.bytes.length);
      if (this.#headers.length < 3) this.#takeHeaders(packets);
      else if (packets.length > 0) this.#takeAudio(packets, page.granule, page.last);
    }
  }

  #takeHeaders(packets: readonly Uint8Array[]): void {
    if (this.#headers.push(...packets) < 3) return;
    const [identity, , setup] = this.#headers;
    const comments = joinBytes([ascii('\x03vorbis'), this.#comments, Uint8Array.of(1)]);
    this.#emit(this.#writer.write([identity], 0));
    this.#emit(this.#writer.write([comments, setup], 0));
  }

  #takeAudio(packets: Uint8Array[], granule: number, last: boolean): void {
    if (!this.#started && last && packets.length > 2) {
      // libvorbis has a short block and a long one, told apart by one bit. Two packets give a quarter of each.
      const sizes = this.#headers[0][BLOCK_SIZES_OFFSET];
      const opening = packets.splice(0, 2);
      const [first, second] = opening.map((packet) => 2 ** (packet[0] & 2 ? sizes >> 4 : sizes & 15));
      this.#emit(this.#writer.write(opening, Math.min((first + second) / 4, granule)));
    }
    this.#started = true;
    this.#emit(this.#writer.write(packets, granule, last));
  }
}
