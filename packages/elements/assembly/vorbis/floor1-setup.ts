// The settings of floor 1, which gives the outline of a spectrum as straight lines between points.

import { check, readBits } from './bits';
import { Codebook, codebookAt } from './codebook';
import { allocate, create, itemAt, setItem } from './heap';

/** The two ends, and up to 8 points in each of 31 partitions. */
const MOST_POINTS = 2 + 31 * 8;
/** Enough for a product with a height of 8 bits to round as an exact quotient by a distance of 15 bits would. */
export const SHARE_BITS = 23;
const CLASSES = memory.data(4 * 16, 4);

/** How the points of a partition are coded. An entry of `masterBook` has `choiceBits` for each, which pick its book. */
@unmanaged export class PartitionClass {
  pointCount: i32;
  choiceBits: i32;
  masterBook: Codebook;
  /** A book is null where the point is not coded. */
  books: usize;
}

@unmanaged export class Point {
  x: i32;
  /** The nearest on each side among the points before it, from which its height is predicted. */
  low: Point;
  high: Point;
  /** How far it lies from the one towards the other, in units of `2 ** -SHARE_BITS`, rounded up. */
  share: i32;
  /** The nearest to the right among all. The second point is the last. */
  next: Point;
  /** Its height in the present packet, and whether a line ends at it. */
  y: i32;
  isCorner: i32;
}

@unmanaged export class Floor1 {
  partitionCount: i32;
  /** The class of each partition. */
  partitions: usize;
  multiplier: i32;
  pointCount: i32;
  points: usize;

  @inline pointAt(index: i32): Point {
    return changetype<Point>(this.points + offsetof<Point>() * index);
  }
}

function readClass(kind: PartitionClass): void {
  kind.pointCount = readBits(3) + 1;
  kind.choiceBits = readBits(2);
  if (kind.choiceBits > 0) kind.masterBook = codebookAt(readBits(8));
  kind.books = allocate(4 << kind.choiceBits);
  for (let choice = 0; choice < 1 << kind.choiceBits; choice++) {
    const number = readBits(8);
    if (number > 0) setItem(kind.books, choice, codebookAt(number - 1));
  }
}

/** Links a point in between its neighbours. It lies left of the second point, which is the last in the chain. */
function addPoint(floor: Floor1, x: i32): void {
  const point = floor.pointAt(floor.pointCount++);
  let low = floor.pointAt(0), high = low.next;
  while (high.x < x) {
    low = high;
    high = low.next;
  }
  if (check(low.x < x && x < high.x)) {
    point.share = <i32>Math.ceil((<f64>(x - low.x) * <f64>(1 << SHARE_BITS)) / (high.x - low.x));
  }
  point.x = x;
  point.low = low;
  point.high = high;
  point.next = high;
  low.next = point;
}

export function readFloor1Setup(): Floor1 {
  const floor = create<Floor1>();
  floor.partitionCount = readBits(5);
  floor.partitions = allocate(4 * floor.partitionCount);
  let classCount = 0;
  for (let partition = 0; partition < floor.partitionCount; partition++) {
    const index = readBits(4);
    while (classCount <= index) setItem(CLASSES, classCount++, create<PartitionClass>());
    setItem(floor.partitions, partition, itemAt<PartitionClass>(CLASSES, index));
  }
  for (let index = 0; index < classCount; index++) readClass(itemAt<PartitionClass>(CLASSES, index));

  floor.multiplier = readBits(2) + 1;
  const xBits = readBits(4);
  floor.points = allocate(offsetof<Point>() * MOST_POINTS);
  floor.pointCount = 2;
  floor.pointAt(0).next = floor.pointAt(1);
  floor.pointAt(1).x = 1 << xBits;
  for (let partition = 0; partition < floor.partitionCount; partition++) {
    for (let left = itemAt<PartitionClass>(floor.partitions, partition).pointCount; left > 0; left--) {
      addPoint(floor, readBits(xBits));
    }
  }
  return floor;
}
