// What a packet says of one channel, and how its windows are read.

import { BAND_COUNTS, BAND_EDGES, FIRST_EDGES, RATE_COUNT, SHAPED_BANDS } from './bands';
import { readBits } from './bits';
import { LONG_LINES, MOST_CHANNELS } from './state';

// The sequences of windows.
export const ONLY_LONG = 0;
export const LONG_START = 1;
const EIGHT_SHORT = 2;

// The books that stand for no Huffman code. The last, 15, is intensity stereo with the same sign.
export const ZERO_BOOK = 0;
export const RESERVED_BOOK = 12;
export const NOISE_BOOK = 13;
export const OPPOSITE_INTENSITY_BOOK = 14;

/** There are up to 15 bands in each of 8 groups. */
export const MOST_BANDS = 128;

/** Short windows come in groups, which share their books and scales. A long window is a group of one. */
@unmanaged export class Windows {
  sequence: i32;
  shape: i32;
  groupCount: i32;
  /** The first window of each group, and then the end of the last, in 4 bits each. */
  groupEdges: u64;
  /** How many bands a window has, how many of them are coded, and how many noise shaping may reach. */
  allBands: i32;
  codedBands: i32;
  shapedBands: i32;
  bandEdges: usize;

  @inline get isShort(): bool {
    return this.sequence == EIGHT_SHORT;
  }

  @inline firstWindowOf(group: i32): i32 {
    return <i32>(this.groupEdges >> <u64>(4 * group)) & 15;
  }

  @inline firstLineOf(band: i32): i32 {
    return load<u16>(this.bandEdges + 2 * band);
  }
}

const FIELD_BYTES = 48;
const CHANNEL_BYTES = FIELD_BYTES + 5 * MOST_BANDS + 4 * LONG_LINES;
const CHANNELS = memory.data(MOST_CHANNELS * CHANNEL_BYTES, 16);

/** The coded bands are numbered through all the groups. */
@unmanaged export class Channel extends Windows {
  /** A byte for each band. */
  @inline get books(): usize {
    return changetype<usize>(this) + FIELD_BYTES;
  }

  /** A float for each band. */
  @inline get scales(): usize {
    return this.books + MOST_BANDS;
  }

  /** The floats of the long window, or of each short one in turn. */
  @inline get spectrum(): usize {
    return this.scales + 4 * MOST_BANDS;
  }
}

@inline export function channelAt(index: i32): Channel {
  return changetype<Channel>(CHANNELS + index * CHANNEL_BYTES);
}

export function copyWindows(from: Windows, to: Windows): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from), offsetof<Windows>());
}

/** Returns false if they are not valid, or use prediction. */
export function readWindows(windows: Windows, rateIndex: i32): bool {
  const isReserved = readBits(1);
  windows.sequence = readBits(2);
  windows.shape = readBits(1);
  const isShort = windows.isShort, row = rateIndex + (isShort ? RATE_COUNT : 0);
  windows.codedBands = readBits(isShort ? 4 : 6);
  windows.allBands = load<u8>(BAND_COUNTS + row);
  windows.shapedBands = load<u8>(SHAPED_BANDS + row);
  windows.bandEdges = BAND_EDGES + 2 * <usize>load<u16>(FIRST_EDGES + 2 * row);
  windows.groupCount = 0;
  windows.groupEdges = 0;
  // Each short window but the first has a bit that joins it to the one before.
  for (let end = 1, last = isShort ? 8 : 1; end <= last; end++) {
    if (end == last || !readBits(1)) windows.groupEdges |= <u64>end << <u64>(4 * ++windows.groupCount);
  }
  const predicts = !isShort && readBits(1) != 0;
  return !isReserved && !predicts && windows.codedBands <= windows.allBands;
}
