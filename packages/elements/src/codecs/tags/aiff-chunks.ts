import { framesToTime } from '../../audio/raw-audio.js';
import { viewOf } from '../byte-reader.js';
import { type Decoding, MOST_TAG_BYTES } from '../decoding.js';
import type { TagEntry } from './found-metadata.js';
import { readId3Of } from './id3.js';
import { decodeText } from './text.js';

const TEXT_CHUNKS: Record<string, string> = { NAME: 'title', AUTH: 'artist', ANNO: 'comment', '(c) ': 'copyright' };
/** The version, padding, the speakers, and levels that were worked out from the samples. */
const DISPOSABLE_CHUNKS = ['FVER', 'FLLR', 'CHAN', 'PEAK'];

export const isTextChunk = (id: string): boolean => Object.hasOwn(TEXT_CHUNKS, id);

/** Each marker has a number, a frame and a name, which begins with its length and is padded to an even one. */
function* markersIn(chunk: Uint8Array): Generator<{ frame: number; title: string }> {
  const count = chunk.length < 2 ? 0 : viewOf(chunk).getUint16(0);
  for (let [at, left] = [2, count]; left > 0 && at + 7 <= chunk.length; left--) {
    const length = chunk[at + 6];
    yield { frame: viewOf(chunk).getUint32(at + 2), title: decodeText(chunk.subarray(at + 7, at + 7 + length)) };
    at += 8 + length - (length % 2);
  }
}

/** Collects the metadata of an AIFF file, whose chunks may come in any order. */
export class AiffMetadata {
  readonly #file: Decoding;
  readonly #tags: TagEntry[] = [];
  #markers: Uint8Array = new Uint8Array(0);
  #keptBytes = 0;

  constructor(file: Decoding) {
    this.#file = file;
  }

  /** Consumes the content of any chunk but those of the sound. */
  async read(id: string, size: number): Promise<void> {
    const file = this.#file;
    if (id.toLowerCase() === 'id3 ') return readId3Of(file, size);
    const isKnown = isTextChunk(id) || id === 'MARK';
    if (isKnown) this.#keptBytes += size + 8;
    if (isKnown && this.#keptBytes <= MOST_TAG_BYTES) {
      const bytes = await file.reader.read(size);
      if (id === 'MARK') this.#markers = bytes;
      else this.#tags.push([TEXT_CHUNKS[id], decodeText(bytes)]);
      return;
    }
    if (isKnown) file.dropsLargeTag();
    else if (!DISPOSABLE_CHUNKS.includes(id)) file.metadata.drop(`the AIFF chunk ${id.trim()}`);
    await file.reader.skip(size);
  }

  /** Gives the file what has been read since the last call. Markers become chapters. */
  handOver(format: { readonly sampleRate: number }): void {
    const { metadata } = this.#file;
    metadata.addTags(this.#tags.splice(0), 'AIFF');
    metadata.offerChapters(
      Array.from(markersIn(this.#markers), ({ frame, title }) => ({ title, start: framesToTime(frame, format) })),
    );
  }
}
