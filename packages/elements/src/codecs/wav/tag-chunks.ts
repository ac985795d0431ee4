// A WAV file has two places for tags: the INFO list, which most programs read, and an ID3 chunk, which holds any tag,
// several values of each, and pictures.

import type { WavChunk } from '../decoding.js';
import type { FoundMetadata } from '../tags/found-metadata.js';
import { readId3 } from '../tags/id3.js';
import { joinValues, type Metadata, MOST_TAG_BYTES, tagsWithin } from '../tags/metadata.js';
import { storedName, usualName } from '../tags/names.js';
import { decodeText, utf8 } from '../tags/text.js';
import { writeId3 } from '../tags/write-id3.js';
import { isList, listed, listOf } from './chunks.js';

export const isId3 = (id: string): boolean => id.toLowerCase() === 'id3 ';
export const holdsTags = (chunk: WavChunk): boolean => isId3(chunk.id) || isList(chunk, 'INFO');

/** Where the two places disagree, the INFO list counts. */
export async function readTagChunks(chunks: readonly WavChunk[], found: FoundMetadata): Promise<void> {
  for (const { id, bytes } of chunks) if (isId3(id)) await readId3(bytes, found);
  const known = new Map(Object.entries(found.tags));
  const info = listed(chunks, 'INFO').map(({ id, bytes }) => [usualName('info', id) ?? id, decodeText(bytes)] as const);
  found.addTags(info.filter(([name, text]) => text !== joinValues(known.get(name) ?? [])));
}

/** Its tags may all be in the ID3 chunk too, and both have to fit. */
const MOST_INFO_BYTES = MOST_TAG_BYTES / 4;

const infoId = (name: string) => storedName('info', name) ?? (/^I[A-Z]{3}$/.test(name) ? name : undefined);

/** An INFO list of the tags that it has a place for, and an ID3 chunk if that leaves anything out. */
export function writeTagChunks({ tags, pictures }: Metadata, dropped: Set<string>): WavChunk[] {
  const fields = Object.entries(tagsWithin(tags, MOST_INFO_BYTES)).flatMap(([name, values]) => {
    const id = infoId(name);
    return id ? [{ id, bytes: utf8(`${joinValues(values)}\0`) }] : [];
  });
  const info = listOf('INFO', fields);
  const needsId3 = pictures.length > 0 || Object.values(tags).flat().length > fields.length;
  const id3 = needsId3 ? writeId3({ tags, pictures, chapters: [] }, dropped, info.bytes.length) : new Uint8Array(0);
  return [...(fields.length > 0 ? [info] : []), ...(id3.length > 0 ? [{ id: 'id3 ', bytes: id3 }] : [])];
}
