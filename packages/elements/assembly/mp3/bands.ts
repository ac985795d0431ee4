// The scale factor bands, from ISO/IEC 11172-3 table B.8, ISO/IEC 13818-3 table B.2, and the extension MPEG-2.5.
// Each kind of block has one list of bands in the order of the stream, where a short band comes once for each window.

import { GRANULE_LINES } from './state';

export const LONG_BANDS = 0;
export const SHORT_BANDS = 1;
export const MIXED_BANDS = 2;

/** The `window` of a long band. */
export const NO_WINDOW = 3;
export const MOST_BANDS = 40;

const RATE_COUNT = 9;

// At 24000 Hz, a long band starts at line 332 for LAME, mpg123 and libmad. ffmpeg 5.1 has 330, and so decodes what LAME
// writes a little wrongly.
const LONG_WIDTHS = memory.data<u8>([
  4, 4, 4, 4, 4, 4, 6, 6, 8, 8, 10, 12, 16, 20, 24, 28, 34, 42, 50, 54, 76, 158, // 44100 Hz
  4, 4, 4, 4, 4, 4, 6, 6, 6, 8, 10, 12, 16, 18, 22, 28, 34, 40, 46, 54, 54, 192, // 48000 Hz
  4, 4, 4, 4, 4, 4, 6, 6, 8, 10, 12, 16, 20, 24, 30, 38, 46, 56, 68, 84, 102, 26, // 32000 Hz
  6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54, // 22050 Hz
  6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 18, 22, 26, 32, 38, 46, 54, 62, 70, 76, 36, // 24000 Hz
  6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54, // 16000 Hz
  6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54, // 11025 Hz
  6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54, // 12000 Hz
  12, 12, 12, 12, 12, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 76, 90, 2, 2, 2, 2, 2, // 8000 Hz
]);

const SHORT_WIDTHS = memory.data<u8>([
  4, 4, 4, 4, 6, 8, 10, 12, 14, 18, 22, 30, 56, // 44100 Hz
  4, 4, 4, 4, 6, 6, 10, 12, 14, 16, 20, 26, 66, // 48000 Hz
  4, 4, 4, 4, 6, 8, 12, 16, 20, 26, 34, 42, 12, // 32000 Hz
  4, 4, 4, 6, 6, 8, 10, 14, 18, 26, 32, 42, 18, // 22050 Hz
  4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 32, 44, 12, // 24000 Hz
  4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18, // 16000 Hz
  4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18, // 11025 Hz
  4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18, // 12000 Hz
  8, 8, 8, 12, 16, 20, 24, 28, 36, 2, 2, 2, 26, // 8000 Hz
]);

/** What `preflag` adds to the scale factor of each long band. */
const PREEMPHASIS = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 3, 2, 0]);

@unmanaged export class Band {
  /** Its lines are those from `start` to `end`. */
  start: u16;
  end: u16;
  window: u16;
  preemphasis: u16;
}

const BAND_BYTES = <i32>offsetof<Band>();
const LISTS = memory.data(RATE_COUNT * 3 * MOST_BANDS * BAND_BYTES, 16);

/** The list for a kind of block. `rate` is a row of the tables above. */
@inline export function bandsOf(rate: i32, kind: i32): usize {
  return LISTS + (3 * rate + kind) * MOST_BANDS * BAND_BYTES;
}

@inline export function bandAt(bands: usize, index: i32): Band {
  return changetype<Band>(bands + index * BAND_BYTES);
}

/** The line at which so many bands end, or the end of the granule if there are fewer. */
@inline export function endOfBands(bands: usize, count: i32): i32 {
  return bandAt(bands, count - 1).end;
}

function addBand(bands: usize, index: i32, width: i32, window: i32): void {
  const band = bandAt(bands, index);
  band.start = index == 0 ? 0 : <u16>endOfBands(bands, index);
  band.end = band.start + <u16>width;
  band.window = <u16>window;
  band.preemphasis = window == NO_WINDOW ? load<u8>(PREEMPHASIS + index) : 0;
}

function buildList(rate: i32, kind: i32, longCount: i32, firstShort: i32): void {
  const bands = bandsOf(rate, kind);
  let count = 0;
  for (; count < longCount; count++) addBand(bands, count, load<u8>(LONG_WIDTHS + 22 * rate + count), NO_WINDOW);
  for (let band = firstShort; band < 13; band++) {
    const width = load<u8>(SHORT_WIDTHS + 13 * rate + band);
    for (let window = 0; window < 3; window++) addBand(bands, count++, width, window);
  }
  for (; count < MOST_BANDS; count++) bandAt(bands, count).start = bandAt(bands, count).end = <u16>GRANULE_LINES;
}

for (let rate = 0; rate < RATE_COUNT; rate++) {
  buildList(rate, LONG_BANDS, 22, 13);
  buildList(rate, SHORT_BANDS, 0, 0);
  buildList(rate, MIXED_BANDS, rate < 3 ? 8 : 6, 3);
}
