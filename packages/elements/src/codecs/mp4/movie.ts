// What the `moov` box says of a file's sound tracks.

import type { Decoding } from '../decoding.js';
import { decodeText } from '../tags/text.js';
import { type Track, unreadable } from '../tracks/track.js';
import { type Box, boxesIn, findBox, findBoxes, textAt, uint } from './boxes.js';
import { readSampleEntry } from './sample-entry.js';

export interface MovieTrack extends Track {
  readonly id: number;
  /** How many units of its times make a second. */
  readonly timescale: number;
  readonly trak: Uint8Array;
  readonly stbl: Uint8Array | undefined;
}

/** Where the field after the two dates lies in `mvhd`, `tkhd` and `mdhd`, whose times are wider in version 1. */
const afterDates = (header: Uint8Array | undefined) => (header?.[0] === 1 ? 20 : 12);

/** From an `mvhd` or an `mdhd` box. */
export const timescaleIn = (header: Uint8Array | undefined): number => uint(header, afterDates(header));

/** What a track holds, such as `soun`, `vide` or `text`. */
export const handlerOf = (trak: Uint8Array): string => textAt(findBox(trak, 'mdia', 'hdlr'), 8, 4);

export function trackIdOf(trak: Uint8Array): number {
  const tkhd = findBox(trak, 'tkhd');
  return uint(tkhd, afterDates(tkhd));
}

/** Three letters of five bits. Smaller numbers are the old codes of the Macintosh. */
function languageIn(mdhd: Uint8Array | undefined): string | undefined {
  const code = uint(mdhd, mdhd?.[0] === 1 ? 32 : 20, 2);
  if (code < 0x400 || code === 0x7fff) return undefined;
  return String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 31)));
}

function readTrack(file: Decoding, trak: Uint8Array): MovieTrack {
  const [mdhd, minf] = [findBox(trak, 'mdia', 'mdhd'), findBox(trak, 'mdia', 'minf')];
  const [stbl, name] = [findBox(minf, 'stbl'), findBox(trak, 'udta', 'name')];
  const stsd = findBox(stbl, 'stsd');
  const [entry] = boxesIn(stsd?.subarray(8));
  const timescale = timescaleIn(mdhd);
  if (!entry || timescale === 0) throw file.damaged('has a sound track with no description');
  const [reference] = boxesIn(findBox(minf, 'dinf', 'dref')?.subarray(8));
  const liesElsewhere = reference?.body.length > 4 && !(reference.body[3] & 1);
  return {
    ...readSampleEntry(file, entry, stsd?.[0] === 1, timescale),
    ...(liesElsewhere && { coding: unreadable("a reference to another file's") }),
    id: trackIdOf(trak),
    timescale,
    trak,
    stbl,
    language: languageIn(mdhd),
    title: name && decodeText(name),
    isDefault: (uint(findBox(trak, 'tkhd'), 0) & 1) === 1,
  };
}

export function soundTracksIn(file: Decoding, moov: Uint8Array): MovieTrack[] {
  if (findBox(moov, 'cmov')) throw file.unsupported('a QuickTime movie with a compressed index');
  const traks = findBoxes(moov, 'trak');
  const handlers = traks.map(handlerOf);
  if (!handlers.includes('soun') && handlers.includes('')) throw file.damaged('has an index that cannot be read');
  return traks.filter((_, index) => handlers[index] === 'soun').map((trak) => readTrack(file, trak));
}

/** Refuses a track whose chunks refer to descriptions that differ. Their numbers count from 1. */
export function checkOneFormat(file: Decoding, { stbl }: MovieTrack, descriptions: ReadonlySet<number>): void {
  const entries = [...boxesIn(findBox(stbl, 'stsd')?.subarray(8))];
  const [first] = entries;
  const differs = ({ type, body }: Box) => type !== first.type || body.some((byte, at) => byte !== first.body[at]);
  if (entries.some((entry, index) => descriptions.has(index + 1) && differs(entry)))
    throw file.unsupported('an MP4 track whose format changes midway');
}
