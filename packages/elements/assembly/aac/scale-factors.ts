// Reads the book and the scale of each band. Both functions return false if what they read is not valid.

import { cursor, isPastEnd, peek, readBits, seek } from './bits';
import { Channel, NOISE_BOOK, RESERVED_BOOK, ZERO_BOOK } from './channel';
import { lengthIn, SCALE_FACTOR_BOOK, slotOf, symbolIn, tableOf } from './huffman-lookup';

/** A scale is 2 to the power of a quarter of a step. There are 256, from this step up. */
const LEAST_STEP = -100;
const SCALES = memory.data(4 * 256, 4);
for (let index = 0; index < 256; index++) store<f32>(SCALES + 4 * index, <f32>Math.pow(2, 0.25 * (index + LEAST_STEP)));

/** The bands of each group come in sections that have one book. */
export function readBooks(channel: Channel): bool {
  const bits = channel.isShort ? 3 : 5, goesOn = (1 << bits) - 1, bands = channel.codedBands;
  for (let group = 0; group < channel.groupCount; group++) {
    for (let band = 0; band < bands; ) {
      const book = readBits(4);
      let end = band, count = 0;
      do {
        count = readBits(bits);
        end += count;
      } while (count == goesOn && end <= bands);
      if (book == RESERVED_BOOK || end > bands || isPastEnd()) return false;
      for (; band < end; band++) store<u8>(channel.books + group * bands + band, book);
    }
  }
  return true;
}

@inline function readChange(): i32 {
  const bits = peek(cursor), slot = slotOf(SCALE_FACTOR_BOOK, tableOf(SCALE_FACTOR_BOOK), bits, bits);
  seek(cursor + lengthIn(slot));
  return <i32>symbolIn(slot) - 60;
}

/** Each is a change from the last of its kind: that of coded lines, of noise, or of a channel that copies another. */
export function readScales(channel: Channel, globalGain: i32): bool {
  let coded = globalGain - 100, noise = globalGain - 90, intensity = 0, hasNoise = false;
  for (let band = 0, count = channel.groupCount * channel.codedBands; band < count; band++) {
    const book = <i32>load<u8>(channel.books + band);
    if (book == ZERO_BOOK) continue;
    let step = 0;
    if (book < NOISE_BOOK) {
      step = coded += readChange();
    } else if (book == NOISE_BOOK) {
      step = noise += hasNoise ? readChange() : readBits(9) - 256;
      hasNoise = true;
    } else {
      step = intensity -= readChange();
    }
    if (<u32>(step - LEAST_STEP) > 255) return false;
    store<f32>(channel.scales + 4 * band, load<f32>(SCALES + 4 * (step - LEAST_STEP)));
  }
  return true;
}
