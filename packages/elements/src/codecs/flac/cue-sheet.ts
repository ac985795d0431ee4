// FLAC's CUESHEET block lists the tracks of a CD, to the frame but with no titles. A last track, the lead-out, marks
// the end. Each other has index points, counted from its own offset: 0 begins the pause before it, and 1 its music.

import { framesToTime, timeToFrames } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { unsigned, viewOf } from '../byte-reader.js';
import { UNKNOWN_END } from '../tags/chapters.js';
import type { FoundMetadata } from '../tags/found-metadata.js';
import type { Chapter } from '../tags/metadata.js';

const CATALOGUE_BYTES = 128;
const TRACK_COUNT_OFFSET = 395;
const Track = { number: 8, isrc: 9, flags: 21, indexCount: 35, bytes: 36 } as const;
const Index = { number: 8, bytes: 12 } as const;
const LEAD_OUT = 255;

/** Takes the tracks as chapters. */
export function readCueSheet(block: Uint8Array, sampleRate: number, found: FoundMetadata): void {
  const frameAt = (at: number) => Number(viewOf(block).getBigUint64(at));
  const hasText = (start: number, end: number) => block.subarray(start, end).some((byte) => byte !== 0);
  if (hasText(0, CATALOGUE_BYTES)) found.drop("the cue sheet's catalogue number");
  const starts: number[] = [];
  for (
    let at = TRACK_COUNT_OFFSET + 1;
    starts.length < block[TRACK_COUNT_OFFSET] && at + Track.bytes <= block.length;
  ) {
    const next = at + Track.bytes + block[at + Track.indexCount] * Index.bytes;
    if (next > block.length) break;
    let start = frameAt(at);
    for (let index = at + Track.bytes; index < next; index += Index.bytes) {
      if (block[index + Index.number] === 1) start += frameAt(index);
      else found.drop("the cue sheet's further index points");
    }
    if (hasText(at + Track.isrc, at + Track.flags)) found.drop("the cue sheet's ISRCs");
    starts.push(start);
    at = next;
  }
  const times = sampleRate > 0 ? starts.map((frame) => framesToTime(frame, { sampleRate })) : [];
  found.offerChapters(times.slice(0, -1).map((start, index) => ({ title: '', start, end: times[index + 1] })));
}

/** Whether a cue sheet can hold the chapters, as it can those that came from one. */
export const suitsCueSheet = (chapters: readonly Chapter[]): boolean =>
  chapters.length > 0 &&
  chapters.length < LEAD_OUT &&
  chapters.every(({ title, end }) => title === '' && end < UNKNOWN_END);

/** A cue sheet with a track for each chapter. */
export function writeCueSheet(chapters: readonly Chapter[], sampleRate: number): Uint8Array {
  const track = (number: number, frame: number, indexCount: number) => {
    const bytes = new Uint8Array(Track.bytes + indexCount * Index.bytes);
    bytes.set(unsigned(frame, 8, 'be'));
    bytes[Track.number] = number;
    bytes[Track.indexCount] = indexCount;
    if (indexCount > 0) bytes[Track.bytes + Index.number] = 1;
    return bytes;
  };
  return joinBytes([
    new Uint8Array(TRACK_COUNT_OFFSET),
    Uint8Array.of(chapters.length + 1),
    ...chapters.map(({ start }, index) => track(index + 1, timeToFrames(start, { sampleRate }), 1)),
    track(LEAD_OUT, timeToFrames(chapters[chapters.length - 1].end, { sampleRate }), 0),
  ]);
}
