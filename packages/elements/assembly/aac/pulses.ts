// Pulses make up to four lines of a long window larger than their codes say.

import { readBits } from './bits';
import { Channel, NOISE_BOOK, ZERO_BOOK } from './channel';
import { LONG_LINES } from './state';

let count = 0;
/** The line and the amount of each, as 16 bits. */
const PULSES = memory.data(4 * 4, 4);

/** Returns false if they are not valid. */
export function readPulses(channel: Channel): bool {
  count = readBits(1) ? readBits(2) + 1 : 0;
  if (count == 0) return true;
  const band = readBits(6);
  if (channel.isShort || band >= channel.allBands) return false;
  let line = channel.firstLineOf(band);
  for (let index = 0; index < count; index++) {
    line += readBits(5);
    store<u16>(PULSES + 4 * index, line);
    store<u16>(PULSES + 4 * index, readBits(4), 2);
  }
  return line < LONG_LINES;
}

/** They count in the integers that were coded, so those are first found again from the scaled lines. */
export function addPulses(channel: Channel): void {
  for (let index = 0, band = 0; index < count; index++) {
    const line = <i32>load<u16>(PULSES + 4 * index), at = channel.spectrum + 4 * line;
    while (channel.firstLineOf(band + 1) <= line) band++;
    const book = <i32>load<u8>(channel.books + band);
    if (band >= channel.codedBands || book == ZERO_BOOK || book >= NOISE_BOOK) continue;
    const scale = <f64>load<f32>(channel.scales + 4 * band), value = load<f32>(at) / scale;
    const magnitude = nearest(Math.pow(abs(value), 0.75)) + load<u16>(PULSES + 4 * index, 2);
    store<f32>(at, <f32>((value > 0 ? scale : -scale) * magnitude * Math.cbrt(magnitude)));
  }
}
