import { Time } from '@drumhead/core';
import { latin1, viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import type { OpenChapter } from './chapters.js';
import { type FoundMetadata, MOST_VALUES, type TagEntry } from './found-metadata.js';
import { genreName, genresIn } from './genres.js';
import { Id3Frames, id3Length } from './id3-frames.js';
import { MOST_TAG_BYTES } from './metadata.js';
import { ID3_LINK_FRAMES, usualName } from './names.js';
import { keepPicture } from './pictures.js';
import { decodeText } from './text.js';

export { id3Length };

/** These frames have a language and a description before their text. */
export const hasLanguage = (id: string): boolean => id === 'COMM' || id === 'USLT';

/** The start, the end, and two byte offsets. */
const CHAPTER_TIME_BYTES = 16;

/** Passes over any ID3v2 tags that come next, reading them only if the file keeps its metadata. */
export async function skipId3(file: Decoding): Promise<void> {
  const { reader } = file;
  for (let length = id3Length(await reader.peek(10)); length; length = id3Length(await reader.peek(10)))
    await readId3Of(file, length);
}

/** Consumes a tag of `length` bytes. Of a huge one it reads the start, where the text usually is. */
export async function readId3Of(file: Decoding, length: number): Promise<void> {
  const kept = file.keepsMetadata ? Math.min(length, MOST_TAG_BYTES) : 0;
  if (length > MOST_TAG_BYTES) file.dropsLargeTag();
  if (kept > 0) await readId3(await file.reader.read(kept), file.metadata);
  await file.reader.skip(length - kept);
}

const isWide = (encoding: number) => encoding === 1 || encoding === 2;

/** The text up to a terminator, and the bytes after that. */
function firstString(encoding: number, bytes: Uint8Array): [text: string, rest: Uint8Array] {
  const width = isWide(encoding) ? 2 : 1;
  let end = 0;
  while (end < bytes.length && (bytes[end] !== 0 || bytes[end + width - 1] !== 0)) end += width;
  const stored = bytes.subarray(0, end);
  const bigEndian = (encoding === 2 && stored[0] !== 0xff) || (stored[0] === 0xfe && stored[1] === 0xff);
  const text = isWide(encoding)
    ? new TextDecoder(bigEndian ? 'utf-16be' : 'utf-16le').decode(stored)
    : decodeText(stored);
  return [text, bytes.subarray(end + width)];
}

/** It stops once there are more than a file may have, even if the first is a description. */
function stringsIn(encoding: number, bytes: Uint8Array): string[] {
  const strings: string[] = [];
  for (let [text, rest] = ['', bytes]; rest.length > 0 && strings.length <= MOST_VALUES + 1; strings.push(text))
    [text, rest] = firstString(encoding, rest);
  return strings;
}

/** The values in a frame, or undefined if it is not one of text. */
function tagsIn(id: string, content: Uint8Array): TagEntry[] | undefined {
  const [encoding] = content;
  if (ID3_LINK_FRAMES.includes(id)) return [[id, decodeText(content)]];
  if (id === 'WXXX') {
    const [description, link] = firstString(encoding, content.subarray(1));
    return [[description || id, decodeText(link)]];
  }
  // Apple's frames for podcasts and classical music hold text too, in spite of their names.
  if (!/^(T.*|COMM|USLT|GRP1|MVNM|MVIN|WFED)$/.test(id)) return undefined;
  const strings = stringsIn(encoding, content.subarray(hasLanguage(id) ? 4 : 1));
  const description = hasLanguage(id) || id === 'TXXX' ? strings.shift() : undefined;
  const name = (id !== 'USLT' && description) || (usualName('id3', id) ?? id);
  return (id === 'TCON' ? strings.flatMap(genresIn) : strings).map((value) => [name, value]);
}

/** Before version 2.4, the day is apart from the year, in TDAT as DDMM, and the time of day is in TIME as HHMM. */
function withWholeDate(tags: readonly TagEntry[]): readonly TagEntry[] {
  const [year, day, time] = ['date', 'TDAT', 'TIME'].map((part) =>
    tags.find(([name, value]) => name === part && /^\d{4}$/.test(value)),
  );
  if (!year || !day) return tags;
  const clock = time ? `T${time[1].slice(0, 2)}:${time[1].slice(2)}` : '';
  const date: TagEntry = ['date', `${year[1]}-${day[1].slice(2)}-${day[1].slice(0, 2)}${clock}`];
  return tags.filter((tag) => tag !== day && tag !== time).map((tag) => (tag === year ? date : tag));
}

function readPicture(content: Uint8Array, version: number, found: FoundMetadata): void {
  // Version 2.2 has three letters in place of a media type.
  const [mimeType, afterType] =
    version === 2 ? [latin1(content, 1, 3), content.subarray(4)] : firstString(0, content.subarray(1));
  const [description, bytes] = firstString(content[0], afterType.subarray(1));
  keepPicture(found, { mimeType, type: afterType[0], description, bytes });
}

async function readChapter(content: Uint8Array, frames: Id3Frames, found: FoundMetadata): Promise<OpenChapter[]> {
  const [, fields] = firstString(0, content);
  if (fields.length < CHAPTER_TIME_BYTES) return [];
  const [start, end] = [0, 4].map((at) => viewOf(fields).getUint32(at));
  let title = '';
  for await (const { id, content: inner } of frames.in(fields.subarray(CHAPTER_TIME_BYTES))) {
    if (id === 'TIT2' && inner) [title] = firstString(inner[0], inner.subarray(1));
    else found.drop(`the ${{ APIC: 'pictures', WXXX: 'links' }[id] ?? `${id} frames`} of the chapters`);
  }
  const hasEnd = end > start && end < 0xffff_ffff;
  return [{ title, start: Time.milliseconds(start), end: hasEnd ? Time.milliseconds(end) : undefined }];
}

/** Reads an ID3v2 tag as far as it is whole. */
export async function readId3(tag: Uint8Array, found: FoundMetadata): Promise<void> {
  const frames = new Id3Frames(tag);
  const [tags, chapters]: [TagEntry[], OpenChapter[]] = [[], []];
  for await (const { id, content } of frames.in(frames.body)) {
    if (tags.length > MOST_VALUES && id !== 'APIC' && id !== 'CHAP') continue;
    const values = content && tagsIn(id, content);
    if (values) tags.push(...values.filter(([, value]) => value !== ''));
    else if (id === 'APIC' && content) readPicture(content, frames.version, found);
    else if (id === 'CHAP' && content) chapters.push(...(await readChapter(content, frames, found)));
    // A table of contents is made anew from the chapters.
    else if (id !== 'CTOC') found.drop(id === 'APIC' ? 'cover art that cannot be read' : `the ID3 frame ${id}`);
  }
  found.addTags(withWholeDate(tags), 'ID3v2');
  found.offerChapters(chapters);
}

/** Reads the fixed fields of the 128 bytes that end many MP3 files. */
export function readId3v1(tag: Uint8Array, found: FoundMetadata): void {
  const text = (start: number, end: number) => decodeText(tag.subarray(start, end)).trim();
  const fields = {
    title: text(3, 33),
    artist: text(33, 63),
    album: text(63, 93),
    date: text(93, 97),
    comment: text(97, 127),
    // Version 1.1 takes the last two bytes of the comment for a zero and the track.
    track: tag[125] === 0 && tag[126] > 0 ? String(tag[126]) : '',
    // A tag of nothing but zeros does not mean Blues.
    genre: tag.subarray(3).some((byte) => byte !== 0) ? (genreName(tag[127]) ?? '') : '',
  };
  found.addTags(Object.entries(fields), 'ID3v1');
}
