// Chapters lie in an MP4 file as a track of text, which other tracks refer to, or as Nero's list in the user data.

import { Time } from '@drumhead/core';
import { MediaError } from '../../errors.js';
import type { Decoding } from '../decoding.js';
import type { OpenChapter } from '../tags/chapters.js';
import { MOST_CHAPTERS } from '../tags/found-metadata.js';
import { decodeText } from '../tags/text.js';
import { findBox, findBoxes, tableIn, uint } from './boxes.js';
import { handlerOf, timescaleIn, trackIdOf } from './movie.js';
import { unicodeIn } from './read-tags.js';
import { SampleTable } from './sample-table.js';

const MOST_TITLE_BYTES = 4096;

/** The tracks that hold the titles of chapters, and any that hold their pictures or links. */
export function chapterTracksIn(moov: Uint8Array): Uint8Array[] {
  const traks = findBoxes(moov, 'trak');
  const ids = new Set<number>();
  for (const list of traks.flatMap((trak) => findBox(trak, 'tref', 'chap') ?? []))
    for (let at = 0; at + 4 <= list.length; at += 4) ids.add(uint(list, at));
  return traks.filter((trak) => ids.has(trackIdOf(trak)));
}

/** How many seconds its edit list moves a track by, and when a list of one part ends it. */
function editOf(file: Decoding, moov: Uint8Array, trak: Uint8Array, timescale: number): { delay: number; end: number } {
  const edts = findBox(trak, 'edts');
  const width = uint(findBox(edts, 'elst'), 0, 1) === 1 ? 8 : 4;
  const edits = tableIn(file, edts, 'elst', 2 * width + 4);
  const isEmpty = (row: number) => edits.get(row, width, 1) >= 128;
  const secondsOf = (row: number) => edits.get(row, 0, width) / (timescaleIn(findBox(moov, 'mvhd')) || 1);
  const wait = isEmpty(0) ? secondsOf(0) : 0;
  const played = isEmpty(0) ? 1 : 0;
  const delay = wait - (isEmpty(played) ? 0 : edits.get(played, width, width) / timescale);
  return { delay, end: wait + ((edits.rows === played + 1 && secondsOf(played)) || Infinity) };
}

/** Each sample is a title behind its length. Undefined if they cannot all be read. */
async function trackChapters(file: Decoding, moov: Uint8Array, trak: Uint8Array): Promise<OpenChapter[] | undefined> {
  const { access } = file.reader;
  const timescale = timescaleIn(findBox(trak, 'mdia', 'mdhd'));
  const table = new SampleTable(file, findBox(trak, 'mdia', 'minf', 'stbl'));
  if (!access || timescale === 0) return undefined;
  const { delay, end } = editOf(file, moov, trak, timescale);
  const timeAt = (ticks: number) => Time.seconds(Math.max(ticks / timescale + delay, 0));
  const editEnd = (end - delay) * timescale;
  const chapters: OpenChapter[] = [];
  for (const { position, bytes, time, duration } of table.samples()) {
    if (position + bytes > access.size) return undefined;
    const sample = await access.readAt(position, Math.min(bytes, 2 + MOST_TITLE_BYTES));
    const title = unicodeIn(sample.subarray(2, 2 + uint(sample, 0, 2)));
    const stop = Math.min(time + duration, editEnd > time ? editEnd : Infinity);
    chapters.push({ title, start: timeAt(time), end: duration > 0 ? timeAt(stop) : undefined });
    if (chapters.length > MOST_CHAPTERS) break;
  }
  return chapters;
}

/** Each entry is a start, in units of 100 ns, and a title behind its length. */
function neroChapters(chpl: Uint8Array | undefined): OpenChapter[] {
  const chapters: OpenChapter[] = [];
  const countAt = chpl?.[0] ? 8 : 4;
  for (let at = countAt + 1; chpl && chapters.length < chpl[countAt] && at + 9 <= chpl.length; at += 9 + chpl[at + 8]) {
    const title = decodeText(chpl.subarray(at + 9, at + 9 + chpl[at + 8]));
    chapters.push({ title, start: 100n * BigInt(uint(chpl, at, 8)) });
  }
  return chapters;
}

/** A track of chapters needs a reader with `access`. A fault in one does not keep the sound from being read. */
export async function readMp4Chapters(file: Decoding, moov: Uint8Array): Promise<void> {
  const { metadata } = file;
  const tracks = chapterTracksIn(moov);
  const titles = tracks.find((trak) => ['text', 'sbtl'].includes(handlerOf(trak)));
  if (tracks.some((trak) => trak !== titles)) metadata.drop('the pictures or links of the chapters');
  const listed = neroChapters(findBox(moov, 'udta', 'chpl'));
  const tracked =
    titles &&
    (await trackChapters(file, moov, titles).catch((error) => {
      if (!(error instanceof MediaError)) throw error;
    }));
  if (titles && !tracked && listed.length === 0) metadata.drop('chapters that cannot be read');
  metadata.offerChapters(tracked || []);
  metadata.offerChapters(listed);
}
