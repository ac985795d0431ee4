// Which parts of a track are played. An edit list says so, and in Apple's audio files a tag named iTunSMPB.

import type { Decoding } from '../decoding.js';
import { findBox, findBoxes, tableIn, textAt, uint } from './boxes.js';
import { type MovieTrack, timescaleIn } from './movie.js';

/** In the track's timescale. With no start, it is the codec that says what is priming. */
export interface Edit {
  readonly start: number | undefined;
  readonly end: number;
}

/** Every edit is a pass through the index. */
const MOST_EDITS = 1000;
/** No encoder adds more frames than this at either end. */
const MOST_ADDED_FRAMES = 2 ** 14;

/** The tag's numbers count frames at the track's timescale, which for HE-AAC may be half the rate that comes out. */
function gaplessTagIn(moov: Uint8Array, duration: number): Edit | undefined {
  const items = findBoxes(findBox(findBox(moov, 'udta', 'meta')?.subarray(4), 'ilst'), '----');
  const tag = items.find((item) => textAt(findBox(item, 'name'), 4, 9) === 'iTunSMPB');
  const numbers = textAt(findBox(tag, 'data'), 8, 64).trim().split(/\s+/);
  const [, priming, , length] = numbers.map((number) => Number.parseInt(number, 16));
  if (!(priming >= 0 && priming < MOST_ADDED_FRAMES)) return undefined;
  // A tag that was copied from another file must not cut this one short.
  const fits = duration > 0 && length > 0 && duration - priming - length < MOST_ADDED_FRAMES;
  return { start: priming, end: fits ? priming + length : Infinity };
}

/** `duration` is that of the samples in the index. Empty edits, which only make a track start late, are left out. */
export function editsOf(file: Decoding, moov: Uint8Array, track: MovieTrack, duration: number): Edit[] {
  const edts = findBox(track.trak, 'edts');
  const width = uint(findBox(edts, 'elst'), 0, 1) === 1 ? 8 : 4;
  const table = tableIn(file, edts, 'elst', 2 * width + 4);
  if (table.rows > MOST_EDITS) throw file.unsupported(`an edit list of more than ${MOST_EDITS} entries`);
  // Lengths are in the movie's timescale, which is often only milliseconds. The track's own end is more exact.
  const tick = track.timescale / (timescaleIn(findBox(moov, 'mvhd')) || track.timescale);
  const edits = Array.from({ length: table.rows }, (_, row) => row).flatMap((row) => {
    const [length, start] = [table.get(row, 0, width) * tick, table.get(row, width, width)];
    if (table.get(row, width, 1) >= 128 || (length === 0 && row < table.rows - 1)) return [];
    const reachesEnd = length === 0 || Math.abs(start + length - duration) < Math.max(tick, 1);
    return [{ start, end: reachesEnd ? Infinity : start + length }];
  });
  const playsAll = edits.length === 0 || (edits.length === 1 && edits[0].start === 0 && edits[0].end >= duration);
  const gapless = playsAll && track.coding.codec === 'aac' ? gaplessTagIn(moov, duration) : undefined;
  return gapless ? [gapless] : edits.length > 0 ? edits : [{ start: undefined, end: Infinity }];
}
