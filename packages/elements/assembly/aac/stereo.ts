// Joint stereo. In each band, a pair may be coded as mid and side, or its right channel as a multiple of its left.

import { add, mul, sub } from '../lanes';
import { readBits } from './bits';
import { Channel, MOST_BANDS, NOISE_BOOK, OPPOSITE_INTENSITY_BOOK } from './channel';
import { SHORT_LINES } from './state';

// Which bands are marked.
const SOME = 1;
const ALL = 2;

/** A byte for each band. A mark means mid and side, or that a multiple has the other sign. */
const MARKS = memory.data(MOST_BANDS, 16);

/** Only channels that share their windows have marks. Returns false if they are not valid. */
export function readMarks(left: Channel, sharesWindows: bool): bool {
  const which = sharesWindows ? readBits(2) : 0;
  const count = which == SOME ? left.groupCount * left.codedBands : 0;
  memory.fill(MARKS, u8(which == ALL), MOST_BANDS);
  for (let band = 0; band < count; band++) store<u8>(MARKS + band, readBits(1));
  return which <= ALL;
}

@inline function undoMidSide(left: usize, right: usize, start: usize, end: usize): void {
  do {
    const mid = v128.load(left + start), side = v128.load(right + start);
    v128.store(left + start, add(mid, side));
    v128.store(right + start, sub(mid, side));
    start += 16;
  } while (start < end);
}

@inline function copyScaled(left: usize, right: usize, start: usize, end: usize, scale: f32): void {
  do {
    v128.store(right + start, mul(v128.load(left + start), f32x4.splat(scale)));
    start += 16;
  } while (start < end);
}

export function undoJointStereo(left: Channel, right: Channel): void {
  const bands = right.codedBands;
  for (let group = 0, window = 0; group < right.groupCount; group++) {
    for (; window < right.firstWindowOf(group + 1); window++) {
      const leftLines = left.spectrum + 4 * SHORT_LINES * window, rightLines = right.spectrum + 4 * SHORT_LINES * window;
      for (let band = 0, index = group * bands; band < bands; band++, index++) {
        const book = <i32>load<u8>(right.books + index), isMarked = load<bool>(MARKS + index);
        const start = 4 * right.firstLineOf(band), end = 4 * right.firstLineOf(band + 1);
        if (book > NOISE_BOOK) {
          const scale = load<f32>(right.scales + 4 * index);
          copyScaled(leftLines, rightLines, start, end, isMarked == (book == OPPOSITE_INTENSITY_BOOK) ? scale : -scale);
        } else if (isMarked && max(book, <i32>load<u8>(left.books + index)) < NOISE_BOOK) {
          undoMidSide(leftLines, rightLines, start, end);
        }
      }
    }
  }
}
