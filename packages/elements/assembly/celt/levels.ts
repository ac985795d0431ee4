// The level of each band. It comes in up to three parts: a coarse one in steps of 6 dB, which is predicted, the fine
// bits that the allocation gives it, and one more bit from what is left at the end of the frame.

import { FINE_BITS, MOST_FINE_BITS, WAS_ROUNDED_DOWN } from './fine-bits';
import { at, bandCount, blockCount, channels, doublings } from './layout';
import { locate, narrow, readFlag, readRaw, readSymbol, wholeBitsLeft } from './range-decoder';
import { EARLIER_LEVELS, LAST_LEVELS, LEVELS, LEVELS_BYTES } from './state';
import { BAND_COUNT, DECAYS, STEADY_CHANCES } from './tables';

export const SILENT_LEVEL: f32 = -28;
const TOTAL = 32768;
/** From one channel's levels to the other's. */
const CHANNEL_BYTES = LEVELS_BYTES / 2;

// For each length of frame, in 1/32768: how much of a band's last level is expected again, and how much of a change is
// not expected in the bands above. The last of each is for a frame that stands alone.
const PERSISTENCES = memory.data<u16>([29440, 26112, 21248, 16384, 0]);
const LEAKS = memory.data<u16>([30147, 22282, 12124, 6554, 4915]);
export const HALF_AND_QUARTERS = memory.data<u8>([2, 1, 0]);
/** For each channel, what the bands so far predict for the next. */
const TRENDS = memory.data(8, 8);

/** The place of a band's level in any of the three rows. */
@inline export function placeOf(channel: i32, band: i32): usize {
  return channel * CHANNEL_BYTES + 4 * band;
}

/**
 * The chances of 1, 2 and so on fall by `decay` until they are the least there is. Each is that of its negative too.
 */
function readLaplace(steady: i32, decay: i32): i32 {
  const place = locate(TOTAL);
  if (place < steady) {
    narrow(0, steady, TOTAL);
    return 0;
  }
  let size = 1, low = steady, chance = (((TOTAL - 32 - steady) * (16384 - decay)) >> 15) + 1;
  for (; place >= low + 2 * chance; size++) {
    low += 2 * chance;
    chance = (((2 * chance - 2) * decay) >> 15) + 1;
  }
  const isPositive = place >= low + chance;
  low += select(chance, 0, isPositive);
  narrow(low, min(low + chance, TOTAL), TOTAL);
  return select(size, -size, isPositive);
}

/** The fewer bits are left, the simpler is its code. */
@inline function readChange(model: i32): i32 {
  const left = wholeBitsLeft();
  if (left >= 15) return readLaplace(<i32>load<u8>(STEADY_CHANCES + model) << 7, <i32>load<u8>(DECAYS + model) << 6);
  if (left < 2) return left < 1 || readFlag(1) ? -1 : 0;
  const symbol = readSymbol(HALF_AND_QUARTERS, 2);
  return symbol == 2 ? 1 : -symbol;
}

export function readCoarseLevels(): void {
  const standsAlone = wholeBitsLeft() >= 3 && readFlag(3), kind = standsAlone ? 4 : doublings;
  const persistence = <f32>load<u16>(PERSISTENCES + 2 * kind) / 32768, leak = <f32>load<u16>(LEAKS + 2 * kind) / 32768;
  store<u64>(TRENDS, 0);
  // A mono frame that follows a stereo one goes on from the louder channel.
  for (let place = LEVELS; channels == 1 && place < LEVELS + CHANNEL_BYTES; place += 4) {
    store<f32>(place, max(load<f32>(place), load<f32>(place, CHANNEL_BYTES)));
  }
  for (let band = 0; band < bandCount; band++) {
    for (let channel = 0; channel < channels; channel++) {
      const change = <f32>readChange((2 * doublings + <i32>standsAlone) * BAND_COUNT + band);
      const level = LEVELS + placeOf(channel, band), trend = load<f32>(TRENDS + 4 * channel);
      store<f32>(level, persistence * max<f32>(load<f32>(level), -9) + trend + change);
      store<f32>(TRENDS + 4 * channel, trend + change - leak * change);
    }
  }
}

/** Reads `count` more bits of a band's levels, of which `known` have been read. */
@inline function refine(band: i32, count: i32, known: i32): void {
  for (let channel = 0; channel < channels; channel++) {
    const level = LEVELS + placeOf(channel, band), steps = 2 * readRaw(count) + 1 - (1 << count);
    store<f32>(level, load<f32>(level) + <f32>steps / <f32>(2 << (count + known)));
  }
}

export function readFineLevels(): void {
  for (let band = 0; band < bandCount; band++) refine(band, at(FINE_BITS, band), 0);
}

/** The bands whose share of fine bits was rounded down come first. */
export function readLastLevelBits(): void {
  for (let turn = 1; turn >= 0; turn--) {
    for (let band = 0; band < bandCount && wholeBitsLeft() >= channels; band++) {
      if (at(WAS_ROUNDED_DOWN, band) == turn && at(FINE_BITS, band) < MOST_FINE_BITS) {
        refine(band, 1, at(FINE_BITS, band));
      }
    }
  }
}

export function fillLevels(row: usize, firstBand: i32, level: f32): void {
  for (let band = firstBand; band < BAND_COUNT; band++) {
    store<f32>(row + 4 * band, level);
    store<f32>(row + 4 * band, level, CHANNEL_BYTES);
  }
}

/** Prepares the three rows for the next frame. A transient can only lower what is remembered. */
export function keepLevels(): void {
  if (channels == 1) memory.copy(LEVELS + CHANNEL_BYTES, LEVELS, CHANNEL_BYTES);
  for (let place: usize = 0; place < <usize>LEVELS_BYTES; place += 4) {
    const level = load<f32>(LEVELS + place), last = load<f32>(LAST_LEVELS + place);
    if (blockCount == 1) store<f32>(EARLIER_LEVELS + place, last);
    store<f32>(LAST_LEVELS + place, blockCount == 1 ? level : min(level, last));
  }
  fillLevels(LEVELS, bandCount, 0);
  fillLevels(LAST_LEVELS, bandCount, SILENT_LEVEL);
  fillLevels(EARLIER_LEVELS, bandCount, SILENT_LEVEL);
}
