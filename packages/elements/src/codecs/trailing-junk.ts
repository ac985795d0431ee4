import { adtsBytesAt } from './aac/adts-header.js';
import { latin1 } from './byte-reader.js';
import type { Decoding } from './decoding.js';
import { mpegHeaderAt } from './mp3/frame-header.js';
import { id3Length } from './tags/id3.js';

const SIGNATURE = /^(RIFF|RF64|FORM|fLaC|OggS|caff|....ftyp|.E\xdf\xa3)/s;
const HEAD_BYTES = 12;
/** Less than this is too short to be a recording. */
const LEAST_FILE_BYTES = 1024;

/** Junk after the last frame is harmless, unless it is a file of another format that was joined to this one. */
export class TrailingJunk {
  readonly #file: Decoding;
  readonly #start: number;
  readonly #head: Uint8Array;

  /** Notes the bytes that come next, which may turn out to run to the end. */
  static async begin(file: Decoding): Promise<TrailingJunk> {
    return new TrailingJunk(file, new Uint8Array(await file.reader.peek(HEAD_BYTES)));
  }

  private constructor(file: Decoding, head: Uint8Array) {
    this.#file = file;
    this.#start = file.reader.position;
    this.#head = head;
  }

  /** For a reader that has come to the end with no further frame. */
  finish(): void {
    const head = this.#head;
    const tagBytes = id3Length(head) || 0;
    const isAudio = tagBytes || SIGNATURE.test(latin1(head)) || mpegHeaderAt(head, 0) || adtsBytesAt(head, 0);
    if (isAudio && this.#file.reader.position - this.#start >= tagBytes + LEAST_FILE_BYTES)
      this.#file.leavesOutJoinedFile();
  }
}
