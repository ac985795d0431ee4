// A shape of few pulses would sound like tones, so the encoder turns neighbouring lines into each other. This undoes
// it.

import { readSymbol, wholeBitsLeft } from './range-decoder';

const NONE = 0;
const NORMAL = 2;
export const STRONGEST = 3;
const TAILS = memory.data<u8>([25, 23, 2, 0]);

export let spreading = 0;

export function readSpreading(): void {
  spreading = wholeBitsLeft() >= 4 ? readSymbol(TAILS, 5) : NORMAL;
}

/** Turns each line with the one that is `gap` bytes on: all the way up, and then back down. */
function turnDistant(lines: usize, count: i32, gap: usize, cos: f32, sin: f32): void {
  const last = lines + 4 * count - gap;
  let at = lines;
  for (; at < last; at += 4) turnPair(at, gap, cos, sin);
  for (at = last - gap - 4; at >= lines; at -= 4) turnPair(at, gap, cos, sin);
}

@inline function turnPair(at: usize, gap: usize, cos: f32, sin: f32): void {
  const low = load<f32>(at), high = load<f32>(at + gap);
  store<f32>(at, cos * low - sin * high);
  store<f32>(at + gap, cos * high + sin * low);
}

/** The same for neighbours. Each turn needs a result of the last, which is kept out of memory. */
function turnNeighbours(lines: usize, count: i32, cos: f32, sin: f32): void {
  const last = lines + 4 * count - 4;
  let at = lines, carried = load<f32>(at);
  do {
    const high = load<f32>(at, 4);
    store<f32>(at, cos * carried - sin * high);
    carried = cos * high + sin * carried;
    at += 4;
  } while (at < last);
  store<f32>(at, carried);
  at -= 4;
  for (carried = load<f32>(at); at > lines; at -= 4) {
    const low = load<f32>(at - 4);
    store<f32>(at, cos * carried + sin * low);
    carried = cos * low - sin * carried;
  }
  store<f32>(lines, carried);
}

/** The lines are those of so many blocks, one after another. */
export function unspread(lines: usize, size: i32, blocks: i32, pulses: i32): void {
  const count = size >> ctz(blocks);
  if (2 * pulses >= size || spreading == NONE || count < 2) return;
  const share = <f32>size / <f32>(size + (20 - 5 * spreading) * pulses), angle = <f32>(Math.PI / 4) * share * share;
  const sin = Mathf.sin(angle), cos = sqrt<f32>(1 - sin * sin);
  // About the square root of the count.
  let distance = 1;
  while (distance * (distance + 1) * blocks + (blocks >> 2) < size) distance++;
  for (const end = lines + 4 * size; lines < end; lines += 4 * count) {
    if (count >= 8) turnDistant(lines, count, 4 * distance, sin, cos);
    turnNeighbours(lines, count, cos, sin);
  }
}
