import type { Decoded, Decoding } from '../decoding.js';
import { FlacCodec } from '../flac/flac-codec.js';
import { blockSizeAt } from '../flac/flac-frames.js';
import { BlockType, readStreamInfo, STREAM_INFO_BYTES } from '../flac/stream-info.js';
import { readComments } from '../tags/vorbis-comments.js';
import type { LogicalStream } from './logical-stream.js';
import type { Page } from './pages.js';

/** After the mapping's own header, the signature, and the block's header. */
const STREAM_INFO_OFFSET = 17;

export class FlacStream implements LogicalStream {
  readonly #file: Decoding;
  readonly #codec: FlacCodec;
  readonly #channels: number;
  #described = false;

  constructor(file: Decoding, head: Uint8Array) {
    if (head.length < STREAM_INFO_OFFSET + STREAM_INFO_BYTES) throw file.damaged('has a FLAC header that is cut short');
    const info = readStreamInfo(head.subarray(STREAM_INFO_OFFSET));
    this.#file = file;
    this.#codec = new FlacCodec(file, info);
    this.#channels = info.channels;
  }

  async *push(_page: Page, packets: Uint8Array[]): Decoded {
    for (const bytes of packets) {
      const frames = blockSizeAt(bytes, 0, this.#channels);
      if ((bytes[0] & 127) === BlockType.comments) readComments(bytes.subarray(4), this.#file.tags);
      if (frames === 0) continue;
      yield* this.finish();
      yield await this.#codec.decode({ bytes, frames });
    }
  }

  /** The description waits for the comments, which may name the speakers. */
  async *finish(): Decoded {
    if (!this.#described) yield this.#codec.describe('ogg');
    this.#described = true;
  }

  close(): void {
    this.#codec.close();
  }
}
