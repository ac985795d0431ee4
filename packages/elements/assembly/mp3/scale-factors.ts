// A block's scale factors come in four groups, each with its own number of bits. They are kept as one byte for each
// band of the block's list. The highest band has none in the stream, and gets 0.

import { LONG_BANDS, MOST_BANDS } from './bands';
import { highest, peek, seek, tell } from './bits';
import { Block, Frame } from './side-info';

/** The bits of a factor in the lower and in the upper two groups of MPEG-1, by `scalefac_compress`. */
const LOWER_BITS = memory.data<u8>([0, 0, 0, 0, 3, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4]);
const UPPER_BITS = memory.data<u8>([0, 1, 2, 3, 0, 1, 2, 3, 1, 2, 3, 1, 2, 3, 2, 3]);

/** The size of each group, for long, short and mixed blocks. MPEG-2 has six ways to divide them, and MPEG-1 one. */
const GROUP_SIZES = memory.data<u8>([
  6, 5, 5, 5,    9, 9, 9, 9,     6, 9, 9, 9,
  6, 5, 7, 3,    9, 9, 12, 6,    6, 9, 12, 6,
  11, 10, 0, 0,  18, 18, 0, 0,   15, 18, 0, 0,
  7, 7, 7, 0,    12, 12, 12, 0,  6, 15, 12, 0,
  6, 6, 6, 3,    12, 9, 9, 6,    6, 12, 9, 6,
  8, 8, 5, 0,    15, 12, 9, 0,   6, 18, 9, 0,
  6, 5, 5, 5,    9, 9, 9, 9,     8, 9, 9, 9,
]);
const MPEG1_DIVISION = 6;

const FACTORS = memory.data(2 * MOST_BANDS, 16);
/** How many bits each factor of the block that was read last has. */
export const FACTOR_BITS = memory.data(MOST_BANDS, 16);

@inline export function factorsOf(channel: i32): usize {
  return FACTORS + channel * MOST_BANDS;
}

export function clearScaleFactors(channel: i32): void {
  memory.fill(factorsOf(channel), 0, MOST_BANDS);
  memory.fill(FACTOR_BITS, 0, MOST_BANDS);
}

/** `widths` has a byte for the bits of each group, from the lowest. */
function readGroups(block: Block, factors: usize, division: i32, widths: u32): void {
  const sizes = GROUP_SIZES + 12 * division + 4 * block.bandKind;
  const kept = block.bandKind == LONG_BANDS ? block.scfsi : 0;
  let position = tell();
  let band: usize = 0;
  for (let group = 0; group < 4; group++, widths >>= 8) {
    const width = widths & 0xff;
    const end = band + load<u8>(sizes + group);
    if (kept & (8 >> group)) band = end;
    for (; band < end; band++, position += width) {
      store<u8>(factors + band, highest(peek(position), width));
      store<u8>(FACTOR_BITS + band, width);
    }
  }
  store<u32>(factors + band, 0);
  seek(position);
}

/** MPEG-2 packs the groups' widths as the digits of one number. These are the bases of all digits but the first. */
function unpackWidths(packed: u32, second: u32, third: u32, fourth: u32): u32 {
  const upper = packed / fourth / third;
  return (upper / second) | ((upper % second) << 8) | (((packed / fourth) % third) << 16) | ((packed % fourth) << 24);
}

/** Reads from the bit reader's position. In MPEG-2, this is also what decides the block's `preflag`. */
export function readScaleFactors(frame: Frame, block: Block, channel: i32): void {
  const factors = factorsOf(channel);
  const packed = block.scalefacCompress;
  if (frame.isMpeg1) {
    const widths = <u32>load<u8>(LOWER_BITS + packed) * 0x0101 + <u32>load<u8>(UPPER_BITS + packed) * 0x0101_0000;
    readGroups(block, factors, MPEG1_DIVISION, widths);
  } else if (frame.intensity && channel == 1) {
    const half = packed >> 1;
    if (half < 180) readGroups(block, factors, 3, unpackWidths(half, 6, 6, 1));
    else if (half < 244) readGroups(block, factors, 4, unpackWidths(half - 180, 4, 4, 1));
    else readGroups(block, factors, 5, unpackWidths(half - 244, 3, 1, 1));
  } else {
    block.preflag = packed >= 500;
    if (packed < 400) readGroups(block, factors, 0, unpackWidths(packed, 5, 4, 4));
    else if (packed < 500) readGroups(block, factors, 1, unpackWidths(packed - 400, 5, 4, 1));
    else readGroups(block, factors, 2, unpackWidths(packed - 500, 3, 1, 1));
  }
}
