// The polyphase synthesis filter, which turns each time slot of 32 subbands into 32 samples.
//
// The standard's 64 values V for a slot are the 32 outputs C of a DCT, repeated with signs. Row m holds C[m] of slot
// after slot, with the channels interleaved, and row 32 holds zeros. Samples j and 32 - j of a slot are both weighted
// sums over the last 16 slots: of row 16 + j at the even delays, and of row 16 - j at the odd ones.
//
// The lanes of a vector are neighbours in a row. All lanes do the same arithmetic, so a sample comes out the same
// wherever decoding started.

import { dct32 } from './dct32';
import { add, get, mul, put, splat, transpose } from '../lanes';
import { HISTORY_SLOTS, ROW_BYTES, ROWS } from './state';
import { windowAt } from './synthesis-window';

/** For each j from 0 to 16 and each delay, the weight for sample j and that for sample 32 - j. */
const WEIGHTS = memory.data(17 * 16 * 8, 16);
for (let j = 0; j <= 16; j++) {
  for (let delay = 0; delay < 16; delay++) {
    const at = WEIGHTS + 8 * (16 * j + delay);
    store<f32>(at, (delay & 1 ? -1 : 1) * windowAt(32 * delay + j));
    store<f32>(at, -windowAt(32 * delay + 32 - j), 4);
  }
}

/** Three vectors are filtered at once, so that they share the loads of the weights. */
const SUM_BYTES = 3 * 16;
/** Those three for each sample of a slot. Sample 32 is made too, and not used. */
const SUMS = memory.data(33 * SUM_BYTES, 16);

/** Fills `SUMS`. `column` is the place in row 0 of the slots that are 15 before those to make. */
function filter(column: usize, slotBytes: i32): void {
  for (let j = 0; j <= 16; j++) {
    let low0 = f32x4.splat(0), low1 = low0, low2 = low0, high0 = low0, high1 = low0, high2 = low0;
    let at = column + (16 - j) * ROW_BYTES, next = column + (16 + j) * ROW_BYTES + slotBytes;
    const first = WEIGHTS + 128 * j;
    let weights = first + 128;
    do {
      weights -= 8;
      const low = splat(weights, 0), high = splat(weights, 1);
      const x0 = get(at, 0), x1 = get(at, 1), x2 = get(at, 2);
      low0 = add(low0, mul(x0, low));
      high0 = add(high0, mul(x0, high));
      low1 = add(low1, mul(x1, low));
      high1 = add(high1, mul(x1, high));
      low2 = add(low2, mul(x2, low));
      high2 = add(high2, mul(x2, high));
      const after = at + 2 * slotBytes;
      at = next;
      next = after;
    } while (weights != first);
    const lows = SUMS + j * SUM_BYTES, highs = SUMS + (32 - j) * SUM_BYTES;
    put(highs, 0, high0); put(highs, 1, high1); put(highs, 2, high2);
    put(lows, 0, low0); put(lows, 1, low1); put(lows, 2, low2);
  }
}

/** A vector of sums has one sample of four slots. */
function writeMono(sums: usize, target: usize): void {
  for (const end = target + 128; target < end; target += 16, sums += 4 * SUM_BYTES) {
    transpose(sums, SUM_BYTES, target, 128);
  }
}

/** A vector of sums has one frame of two slots. */
function writeStereo(sums: usize, target: usize): void {
  for (const end = target + 256; target < end; target += 16, sums += 2 * SUM_BYTES) {
    const first = v128.load(sums), second = v128.load(sums, SUM_BYTES);
    v128.store(target, f64x2.shuffle(first, second, 0, 2));
    v128.store(target, f64x2.shuffle(first, second, 1, 3), 256);
  }
}

function keepHistory(slots: i32, slotBytes: i32): void {
  for (let row = ROWS; row < ROWS + 32 * ROW_BYTES; row += ROW_BYTES) {
    const last = row + slots * slotBytes;
    put(row, 0, get(last, 0)); put(row, 1, get(last, 1)); put(row, 2, get(last, 2)); put(row, 3, get(last, 3));
    put(row, 4, get(last, 4)); put(row, 5, get(last, 5)); put(row, 6, get(last, 6)); put(row, 7, get(last, 7));
  }
}

/**
 * Makes interleaved samples of 18 or 36 slots, each of which has 32 floats for each channel in turn. For 18 slots of
 * one channel, it reads 2 slots more and writes 6 more.
 */
export function synthesize(subbands: usize, slots: i32, channels: i32, target: usize): void {
  const slotBytes = 4 * channels;
  const newBytes = slots * slotBytes;
  for (let at = 0; at < newBytes; at += 16) dct32(subbands + 32 * at, ROWS + HISTORY_SLOTS * slotBytes + at);
  for (let at = 0; at < newBytes; at += SUM_BYTES) {
    filter(ROWS + slotBytes + at, slotBytes);
    for (let sums = SUMS; sums < SUMS + SUM_BYTES; sums += 16, target += 4 * 128) {
      if (channels == 1) writeMono(sums, target);
      else writeStereo(sums, target);
    }
  }
  keepHistory(slots, slotBytes);
}
