import type { Decoded, Decoding } from '../decoding.js';
import { decodeFlac, describeFlac } from '../flac/flac-codec.js';
import { flacHeaderAt } from '../flac/frame-header.js';
import { readBlock } from '../flac/metadata-blocks.js';
import { readStreamInfo, STREAM_INFO_BYTES, type StreamInfo } from '../flac/stream-info.js';
import type { LogicalStream } from './logical-stream.js';
import type { Page } from './pages.js';

/** After the mapping's own header, the signature, and the block's header. */
const STREAM_INFO_OFFSET = 17;

export class FlacStream implements LogicalStream {
  readonly #file: Decoding;
  #info: StreamInfo;
  #described = false;

  constructor(file: Decoding, head: Uint8Array) {
    if (head.length < STREAM_INFO_OFFSET + STREAM_INFO_BYTES) throw file.damaged('has a FLAC header that is cut short');
    this.#file = file;
    this.#info = readStreamInfo(head.subarray(STREAM_INFO_OFFSET));
  }

  async *push(_page: Page, packets: Uint8Array[]): Decoded {
    for (const bytes of packets) {
      const header = flacHeaderAt(bytes, 0, this.#info.channels);
      if (!header && !this.#described)
        this.#info = readBlock(this.#file, bytes[0] & 127, bytes.subarray(4), this.#info);
      if (!header) continue;
      yield* this.finish();
      yield decodeFlac(this.#file, { ...header, bytes }, this.#info);
    }
  }

  /** The description waits for the comments, which may name the speakers. */
  async *finish(): Decoded {
    if (!this.#described) yield describeFlac(this.#file, 'ogg', this.#info);
    this.#described = true;
  }

  close(): void {}
}
