// The comments of FLAC, Vorbis and Opus. Beside tags they hold pictures in base64, and chapters as pairs such as
// CHAPTER001=00:01:30.500 and CHAPTER001NAME=Dawn.

import { Time } from '@drumhead/core';
import { joinBytes } from '../../dsp/bytes.js';
import { unsigned, viewOf } from '../byte-reader.js';
import type { OpenChapter } from './chapters.js';
import { type FoundMetadata, type TagEntry, TOO_LARGE } from './found-metadata.js';
import { type Chapter, type Metadata, MOST_TAG_BYTES } from './metadata.js';
import { storedName, usualName } from './names.js';
import { keepPicture, readPictureBlock, writePictureBlock } from './pictures.js';
import { decodeText, fromBase64, toBase64, utf8 } from './text.js';

/** The comment in which a FLAC stream names its speakers, if they are not the usual ones. It is not a tag. */
export const MASK_KEY = 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK';
const PICTURE_KEY = 'METADATA_BLOCK_PICTURE';
/** A chapter's number has three digits. */
const MOST_CHAPTERS = 999;

/** Each comment's key, in capitals, and its value. It returns whether they were all there. */
export function* commentsIn(bytes: Uint8Array): Generator<TagEntry, boolean> {
  const lengthAt = (at: number) => (at + 4 <= bytes.length ? viewOf(bytes).getUint32(at, true) : Infinity);
  const afterVendor = 4 + lengthAt(0);
  let at = afterVendor + 4;
  for (let left = lengthAt(afterVendor); left > 0; left--) {
    const end = at + 4 + lengthAt(at);
    if (end > bytes.length) return false;
    const text = decodeText(bytes.subarray(at + 4, end));
    const equals = text.indexOf('=');
    if (equals > 0) yield [text.slice(0, equals).toUpperCase(), text.slice(equals + 1)];
    at = end;
  }
  return true;
}

function readClock(text: string): Time | undefined {
  const [, hours = 0, minutes, seconds] = /^(?:(\d{1,4}):)?(\d{1,4}):(\d\d?(?:\.\d+)?)$/.exec(text.trim()) ?? [];
  return seconds ? Time.hours(+hours) + Time.minutes(+minutes) + Time.seconds(+seconds) : undefined;
}

function writeClock(time: Time): string {
  const milliseconds = Time.asMilliseconds(time, 'round');
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  return hours + new Date(milliseconds).toISOString().slice(13, 23);
}

/** The tracks of a CD's cue sheet, which rippers put in a comment. Its times are in minutes, seconds and 75ths. */
function tracksIn(cueSheet: string): OpenChapter[] {
  const [, ...tracks] = cueSheet.split(/^[ \t]*TRACK /m);
  return tracks.flatMap((track) => {
    const [, minutes, seconds, sectors] = /^[ \t]*INDEX 0?1 (\d{1,5}):(\d\d):(\d\d)/m.exec(track) ?? [];
    const [, title = ''] = /^[ \t]*TITLE "(.*)"/m.exec(track) ?? [];
    return minutes ? [{ title, start: Time.seconds(60 * +minutes + +seconds + +sectors / 75) }] : [];
  });
}

/** Reads comments as far as they are whole. */
export function readComments(bytes: Uint8Array, found: FoundMetadata): void {
  const tags: TagEntry[] = [];
  const [starts, titles] = [new Map<number, Time>(), new Map<number, string>()];
  const comments = commentsIn(bytes);
  let next = comments.next();
  for (; !next.done; next = comments.next()) {
    const [key, value] = next.value;
    const [, number, part] = /^CHAPTER(\d+)(NAME|URL)?$/.exec(key) ?? [];
    const start = number && !part ? readClock(value) : undefined;
    if (start !== undefined) starts.set(+number, start);
    else if (part === 'NAME') titles.set(+number, value);
    else if (part === 'URL') found.drop('the links of the chapters');
    else if (key === PICTURE_KEY) readPictureBlock(fromBase64(value), found);
    else if (key === 'COVERART') keepPicture(found, { bytes: fromBase64(value) });
    else if (key !== 'COVERARTMIME' && key !== MASK_KEY)
      tags.push([usualName('vorbis', key) ?? key.toLowerCase(), value]);
  }
  if (!next.value) found.drop(bytes.length > MOST_TAG_BYTES / 2 ? TOO_LARGE : 'comments that cannot be read');
  found.addTags(tags);
  found.offerChapters(Array.from(starts, ([number, start]) => ({ title: titles.get(number) ?? '', start })));
  found.offerChapters(tracksIn(tags.find(([name]) => name === 'cuesheet')?.[1] ?? ''));
}

function chapterComments(chapters: readonly Chapter[], dropped: Set<string>): string[] {
  if (chapters.length > MOST_CHAPTERS) dropped.add(`the chapters after the first ${MOST_CHAPTERS}`);
  return chapters.slice(0, MOST_CHAPTERS).flatMap(({ title, start }, index) => {
    const key = `CHAPTER${String(index + 1).padStart(3, '0')}`;
    return [`${key}=${writeClock(start)}`, ...(title ? [`${key}NAME=${title}`] : [])];
  });
}

/** A key may hold printable ASCII, and no equals sign. */
function keyOf(name: string, dropped: Set<string>): string {
  const key = name.replace(/[^ -<>-}]/g, '_');
  if (key !== name) dropped.add(`the spelling of the tag ${name}`);
  return storedName('vorbis', name) ?? key.toUpperCase();
}

/** Comments that fit a FLAC block, and that Drumhead can read back. What does not fit is named in `dropped`. */
export function writeComments({ tags, pictures, chapters }: Metadata, dropped: Set<string>): Uint8Array {
  const field = (bytes: Uint8Array) => joinBytes([unsigned(bytes.length, 4), bytes]);
  const fields: Uint8Array[] = [];
  let room = MOST_TAG_BYTES - 256;
  const add = (comment: string, what: string) => {
    const bytes = field(utf8(comment));
    if (bytes.length > room) return dropped.add(`${what} (too large)`);
    room -= bytes.length;
    return fields.push(bytes);
  };
  // ffmpeg takes DESCRIPTION for the comment, unless COMMENT comes after it.
  for (const [name, values] of Object.entries({ ...(tags.description && { description: [] }), ...tags }))
    for (const value of values) add(`${keyOf(name, dropped)}=${value}`, `the tag ${name}`);
  for (const comment of chapterComments(chapters, dropped)) add(comment, 'a chapter');
  for (const picture of pictures) add(`${PICTURE_KEY}=${toBase64(writePictureBlock(picture))}`, 'cover art');
  return joinBytes([field(utf8('Drumhead')), unsigned(fields.length, 4), ...fields]);
}
