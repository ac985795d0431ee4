// Reads the heights of floor 1's points from a packet, and draws the lines between them.

import { isPastEnd, readBits, widthOf } from './bits';
import { Codebook, readEntry } from './codebook';
import { Floor1, PartitionClass, Point, SHARE_BITS } from './floor1-setup';
import { itemAt } from './heap';

/** The factor for each height. The 256 steps span 140 dB. */
const FACTORS = memory.data(4 * 256, 4);
for (let y = 0; y < 256; y++) store<f32>(FACTORS + 4 * y, <f32>Math.pow(10, (7.0 * (y - 255)) / 256));

/**
 * Sets a point's height from its `code`, which counts outwards from the prediction, on both sides while there is room.
 */
@inline function place(point: Point, code: i32, range: i32): void {
  const low = point.low, high = point.high;
  const rise = high.y - low.y, change = (select(-rise, rise, rise < 0) * point.share) >> SHARE_BITS;
  const predicted = low.y + select(-change, change, rise < 0);
  const near = predicted + ((code >> 1) ^ -(code & 1));
  const far = select(code, range - 1 - code, range - predicted > predicted);
  const y = select(near, far, code < 2 * min(predicted, range - predicted));
  point.y = min(max(y, 0), range - 1);
  point.isCorner = code;
  low.isCorner |= code;
  high.isCorner |= code;
}

function readPoints(floor: Floor1): void {
  const range = 255 / floor.multiplier + 1;
  for (let index = 0; index < 2; index++) {
    floor.pointAt(index).y = min(readBits(widthOf(range - 1)), range - 1);
    floor.pointAt(index).isCorner = 1;
  }
  for (let partition = 0, index = 2; partition < floor.partitionCount; partition++) {
    const kind = itemAt<PartitionClass>(floor.partitions, partition), bits = kind.choiceBits;
    let choices = bits > 0 ? readEntry(kind.masterBook) : 0;
    for (const end = index + kind.pointCount; index < end; index++, choices >>= bits) {
      const book = itemAt<Codebook | null>(kind.books, choices & ((1 << bits) - 1));
      place(floor.pointAt(index), book ? readEntry(book) : 0, range);
    }
  }
}

@inline function factorAt(height: i64): u32 {
  return load<u32>((<u32>(height >> 32) & 255) << 2, FACTORS);
}

/**
 * Draws `count` lines of a slope that changes by `rise` over `run`, and up to 3 more. Heights are rounded towards the
 * first. They have 32 bits of fraction, which is enough for that to be exact.
 */
@inline function draw(target: usize, count: i32, y: i32, rise: i32, run: i32): void {
  const steepness = <i64>Math.ceil((<f64>abs(rise) * 4294967296.0) / run), step = select(-steepness, steepness, rise < 0);
  let height = (<i64>y << 32) + select<i64>(0xffffffff, 0, rise < 0);
  const end = target + 4 * count;
  do {
    store<u32>(target, factorAt(height));
    store<u32>(target, factorAt((height += step)), 4);
    store<u32>(target, factorAt((height += step)), 8);
    store<u32>(target, factorAt((height += step)), 12);
    height += step;
    target += 16;
  } while (target < end);
}

/** Writes a factor for each line to `curve`. Returns false if the channel is silent. */
export function readFloor1(floor: Floor1, curve: usize, lines: i32): bool {
  if (!readBits(1)) return false;
  readPoints(floor);
  if (isPastEnd()) return false;

  let x = 0, y = floor.pointAt(0).y * floor.multiplier;
  for (let point = floor.pointAt(0); point != floor.pointAt(1) && x < lines; ) {
    point = point.next;
    if (!point.isCorner) continue;
    const nextY = point.y * floor.multiplier;
    draw(curve + 4 * x, min(point.x, lines) - x, y, nextY - y, point.x - x);
    x = point.x;
    y = nextY;
  }
  if (x < lines) draw(curve + 4 * x, lines - x, y, 0, 1);
  return true;
}
