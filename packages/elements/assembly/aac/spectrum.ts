// Reads a channel's lines, and scales them. Most of a packet's bits are read here.

import { mul } from '../lanes';
import { cursor, peek, readBits, seek } from './bits';
import { Channel, NOISE_BOOK, ZERO_BOOK } from './channel';
import {
  ESCAPE, ESCAPE_BOOK, HAS_ESCAPE, LAST_QUAD_BOOK, lengthIn, magnitudesIn, powerOf, signsIn, slotOf, tableOf,
} from './huffman-lookup';
import { fillWithNoise } from './noise';
import { LONG_LINES, SHORT_LINES } from './state';

const MOST_ESCAPE_ONES = 8;

/** Whether an escape has been longer than is allowed. */
let isOverlong = false;

/** What a line of a pair stands for. After a 16 come some ones, a zero, and four more bits than there were ones. */
@inline function unescaped(power: f32): f32 {
  if (power != powerOf(ESCAPE)) return power;
  const ones = <i32>clz(~peek(cursor)), bits = min(ones, MOST_ESCAPE_ONES) + 4;
  if (ones > MOST_ESCAPE_ONES) isOverlong = true;
  seek(cursor + bits - 3);
  return powerOf((1 << bits) + readBits(bits));
}

/** `lines` is how many a code gives. It is a constant where this is inlined. */
@inline function readCodes(lines: i32, book: i32, target: usize, end: usize, scale: v128): void {
  const table = tableOf(book);
  let position = cursor, firstBits = peek(position);
  do {
    // The table is indexed with what is left of the last load, so that a code need not wait for two loads in a row.
    const bits = peek(position), slot = slotOf(book, table, firstBits, bits);
    firstBits = rotl(bits, <u64>lengthIn(slot));
    position += lengthIn(slot);
    const signs = signsIn(slot, <u32>firstBits);
    let magnitudes = magnitudesIn(slot);
    if (lines == 2 && slot & HAS_ESCAPE) {
      seek(position);
      magnitudes = f32x4.replace_lane(magnitudes, 0, unescaped(f32x4.extract_lane(magnitudes, 0)));
      magnitudes = f32x4.replace_lane(magnitudes, 1, unescaped(f32x4.extract_lane(magnitudes, 1)));
      position = cursor;
      firstBits = peek(position);
    }
    const values = mul(v128.xor(magnitudes, signs), scale);
    if (lines == 4) v128.store(target, values);
    else v128.store64_lane(target, values, 0);
    target += 4 * lines;
  } while (target < end);
  seek(position);
}

/** Returns false if it is not valid. The lines of a channel that copies another are left as zeros. */
export function readSpectrum(channel: Channel): bool {
  memory.fill(channel.spectrum, 0, 4 * LONG_LINES);
  isOverlong = false;
  for (let group = 0, index = 0; group < channel.groupCount; group++) {
    const first = channel.spectrum + 4 * SHORT_LINES * channel.firstWindowOf(group);
    const last = channel.spectrum + 4 * SHORT_LINES * channel.firstWindowOf(group + 1);
    for (let band = 0; band < channel.codedBands; band++, index++) {
      const book = <i32>load<u8>(channel.books + index);
      if (book == ZERO_BOOK || book > NOISE_BOOK) continue;
      const scale = v128.load32_splat(channel.scales + 4 * index);
      let window = first;
      do {
        const start = window + 4 * channel.firstLineOf(band), end = window + 4 * channel.firstLineOf(band + 1);
        if (book <= LAST_QUAD_BOOK) readCodes(4, book, start, end, scale);
        else if (book <= ESCAPE_BOOK) readCodes(2, book, start, end, scale);
        else fillWithNoise(start, end, f32x4.extract_lane(scale, 0));
        window += 4 * SHORT_LINES;
      } while (window < last);
    }
  }
  return !isOverlong;
}
