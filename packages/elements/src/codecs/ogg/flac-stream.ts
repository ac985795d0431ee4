import type { RandomAccess } from '../../io/random-access.js';
import { ByteReader } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { describeFlac, FlacDecoder } from '../flac/flac-codec.js';
import { flacHeaderAt } from '../flac/frame-header.js';
import { Jumps } from '../flac/jumps.js';
import { readBlock } from '../flac/metadata-blocks.js';
import { readStreamInfo, STREAM_INFO_BYTES, type StreamInfo } from '../flac/stream-info.js';
import type { LogicalStream, PageAudio } from './logical-stream.js';
import { nextPage, PacketJoiner, type Page } from './pages.js';

/** After the mapping's own header, the signature, and the block's header. */
const STREAM_INFO_OFFSET = 17;
/** How far to look for a page to go on from. It is enough for the largest frames in common use. */
const REACH_BYTES = 2 ** 19;

export class FlacStream implements LogicalStream {
  readonly #file: Decoding;
  #info: StreamInfo;
  readonly #jumps: Jumps;
  /** It is undefined until the stream has been described. */
  #decoder: FlacDecoder | undefined;

  constructor(file: Decoding, head: Uint8Array) {
    if (head.length < STREAM_INFO_OFFSET + STREAM_INFO_BYTES) throw file.damaged('has a FLAC header that is cut short');
    this.#file = file;
    this.#info = readStreamInfo(head.subarray(STREAM_INFO_OFFSET));
    this.#jumps = new Jumps(file.reader, this.#info.totalFrames);
  }

  push(_page: Page, packets: Uint8Array[], unwanted: number): PageAudio {
    let frames = 0;
    for (const packet of packets) {
      const header = flacHeaderAt(packet, 0);
      if (!header || !this.#decoder?.continues(header)) return this.#decode(packets);
      frames += header.frames;
    }
    return frames <= unwanted ? frames : this.#decode(packets);
  }

  get mayJump(): boolean {
    return this.#decoder !== undefined && this.#jumps.isDue;
  }

  async jump({ granule, serial }: Page, mostFrames: number): Promise<Page | undefined> {
    if (granule <= 0 || mostFrames === 0) return undefined;
    const find = (access: RandomAccess, position: number) => this.#landmarkNear(access, position, serial);
    return (await this.#jumps.jump(granule, mostFrames, find))?.page;
  }

  /** The end of a page whose last frame is in the same format, and whose number bears out the page's position. */
  async #landmarkNear(access: RandomAccess, position: number, serial: number) {
    const [reader, packets] = [ByteReader.at(access, position), new PacketJoiner()];
    for (let afterGap = true; ; ) {
      const page = await nextPage(reader, position + REACH_BYTES);
      if (!page || page.first) return undefined;
      if (page.serial !== serial) continue;
      const last = packets.push(page, afterGap).at(-1);
      afterGap = false;
      if (!last || page.granule < 0) continue;
      const header = flacHeaderAt(last, 0);
      const isSound = header && this.#decoder?.continues(header) && header.firstFrame + header.frames === page.granule;
      return isSound ? { position: reader.position, frame: page.granule, page } : undefined;
    }
  }

  async *#decode(packets: readonly Uint8Array[]): Decoded {
    for (const bytes of packets) {
      const header = flacHeaderAt(bytes, 0);
      if (!header && !this.#decoder) this.#info = readBlock(this.#file, bytes[0] & 127, bytes.subarray(4), this.#info);
      if (!header) continue;
      yield* this.finish();
      yield* this.#decoder?.decode({ ...header, bytes, runFrames: header.frames }) ?? [];
    }
  }

  /** The description waits for the comments, which may name the speakers. */
  async *finish(): Decoded {
    if (this.#decoder) return;
    this.#decoder = new FlacDecoder(this.#file, 'ogg', this.#info);
    yield describeFlac(this.#file, 'ogg', this.#info);
  }

  close(): void {}
}
