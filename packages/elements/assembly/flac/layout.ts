// The module's memory has a fixed place for everything, each large enough for the largest frame that FLAC allows.
// A page that is never touched costs nothing, so usual frames take less than a megabyte.

const MOST_FRAMES: usize = 65536;
const MOST_CHANNELS: usize = 8;
/** Room after each place, as loops work in whole vectors, and before it, for the samples that precede the first. */
const GAP: usize = 1088;

/** Twice the plain samples of the largest frame, and its headers. */
export const MOST_CODED_BYTES: usize = 2 * 4 * MOST_FRAMES * MOST_CHANNELS + 1024;

/** The first address after the module's own tables. */
const START: usize = 16384;

/** Frames as they are in a file. */
export const CODED: usize = START;
/** Interleaved little-endian samples. */
export const SAMPLES: usize = CODED + MOST_CODED_BYTES + GAP;
/** The prediction errors of one channel, 32 bits each, folded so that 0, -1, 1, -2 become 0, 1, 2, 3. */
export const ERRORS: usize = SAMPLES + 4 * MOST_FRAMES * MOST_CHANNELS + GAP;
/** The two channels that are being decoded, as interleaved doubles. */
export const PAIRS: usize = ERRORS + 4 * MOST_FRAMES + GAP;

export const MOST_ENCODED_FRAMES: usize = 4096;
/** The channels that are being encoded, as 32-bit integers, `PLANE_BYTES` apart. */
export const PLANES: usize = PAIRS + 16 * MOST_FRAMES + GAP;
export const PLANE_BYTES: usize = 4 * MOST_ENCODED_FRAMES + 64;
/** One of them as doubles, the window, and their product. */
export const DOUBLES: usize = PLANES + MOST_CHANNELS * PLANE_BYTES + GAP;
export const WINDOW: usize = DOUBLES + 8 * MOST_ENCODED_FRAMES + GAP;
export const WINDOWED: usize = WINDOW + 8 * MOST_ENCODED_FRAMES + GAP;
/** The Rice codes of one partition, and their lengths, 32 bits each. */
export const CODES: usize = WINDOWED + 8 * MOST_ENCODED_FRAMES + GAP;
export const LENGTHS: usize = CODES + 4 * MOST_ENCODED_FRAMES + GAP;

/** How far a reader may run past the end of a frame before it checks its position: a subframe at 64 bits a sample. */
const OVERRUN: usize = 8 * MOST_FRAMES;
/** A frame's bytes in reverse order end here. See `reverse.ts`. The checksum also works below this address. */
export const REVERSED_END: usize = LENGTHS + 4 * MOST_ENCODED_FRAMES + GAP + OVERRUN + MOST_CODED_BYTES;

const PAGES = <i32>((REVERSED_END + GAP) >> 16) + 1;
if (memory.grow(PAGES - memory.size()) < 0) unreachable();
