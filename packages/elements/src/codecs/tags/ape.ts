// APE tags, which some programs put at the end of an MP3 file. One has a footer, and may have a header too.

import { latin1, viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { MOST_VALUES, type TagEntry } from './found-metadata.js';
import { MOST_TAG_BYTES } from './metadata.js';
import { keepPicture } from './pictures.js';
import { decodeText } from './text.js';

const HEADER_BYTES = 32;
const IS_HEADER = 1 << 29;
/** An item's flags have its kind in these bits. */
const Item = { kind: 6, binary: 2 } as const;

function readItems(bytes: Uint8Array, count: number, { metadata }: Decoding): void {
  const tags: TagEntry[] = [];
  for (let [at, left] = [0, count]; left > 0 && tags.length <= MOST_VALUES && at + 8 < bytes.length; left--) {
    const [size, flags] = [at, at + 4].map((offset) => viewOf(bytes).getUint32(offset, true));
    const start = bytes.indexOf(0, at + 8) + 1;
    if (start === 0 || start + size > bytes.length) break;
    const key = decodeText(bytes.subarray(at + 8, start)).toLowerCase();
    const value = bytes.subarray(start, start + size);
    at = start + size;
    if ((flags & Item.kind) !== Item.binary) {
      const texts = new TextDecoder().decode(value).split('\0', MOST_VALUES + 1);
      for (const text of texts.filter(Boolean)) tags.push([key === 'year' ? 'date' : key, text]);
    } else if (key.startsWith('cover art')) {
      // A file name comes before the image.
      const type = key.includes('front') ? 3 : key.includes('back') ? 4 : 0;
      keepPicture(metadata, { type, bytes: value.subarray(value.indexOf(0) + 1) });
    } else metadata.drop(`the APE item ${key}`);
  }
  metadata.addTags(tags, 'APE');
}

/** Consumes the APE tag that comes next, if one does. Of one with no header, only the footer is left by then. */
export async function skipApe(file: Decoding): Promise<void> {
  const { reader, keepsMetadata } = file;
  const header = await reader.peek(HEADER_BYTES);
  if (header.length < HEADER_BYTES || latin1(header, 0, 8) !== 'APETAGEX') return;
  // The size is that of the items and the footer.
  const [size, count, flags] = [12, 16, 20].map((at) => viewOf(header).getUint32(at, true));
  reader.consume(HEADER_BYTES);
  if (!(flags & IS_HEADER)) file.metadata.drop('an APE tag');
  else if (keepsMetadata && size <= MOST_TAG_BYTES) readItems(await reader.read(size), count, file);
  else if ((await reader.skip(size)) > MOST_TAG_BYTES) file.dropsLargeTag();
}
