// What a stream carries from one frame to the next. It is one run of memory, so that streams can share an instance:
// each copies its state in before its turn and out after it. A new stream's state is all zeros.

/** How far back a frame's data can start, rounded up to whole vectors. */
export const RESERVOIR_BYTES = 512;
/** The longest frame that can be decoded. Only free format comes near it. */
export const MOST_FRAME_BYTES = 5776;
/** Room for the header, the checksum and the side information. */
export const SIDE_BYTES = 48;

/** How many earlier time slots the synthesis keeps, and how many a frame can add. */
export const HISTORY_SLOTS = 16;
export const MOST_SLOTS = 36;
export const ROW_BYTES = (HISTORY_SLOTS + MOST_SLOTS) * 2 * 4;

export const GRANULE_LINES = 576;
export const GRANULE_BYTES = 4 * GRANULE_LINES;

/** How far a damaged block can read past the end of the data: its scale factors, and 288 pairs of 47 bits. */
const OVERRUN_BYTES = 1760;
/** The bit reader's bytes for one frame come just before the state. */
const FRAME_BYTES = MOST_FRAME_BYTES + OVERRUN_BYTES;
export const STATE_BYTES = RESERVOIR_BYTES + SIDE_BYTES + 16 + 2 * GRANULE_BYTES + 33 * ROW_BYTES;
export const STATE = memory.data(FRAME_BYTES + STATE_BYTES, 16) + FRAME_BYTES;

/** The end of the bit reader's bytes. See `bits.ts`. */
export const BITS_TOP = STATE + RESERVOIR_BYTES + SIDE_BYTES;
/** How many bytes of the reservoir have been filled. */
export const HELD_BYTES = BITS_TOP;
/** For each channel, the second half of the last inverse MDCT. See `hybrid.ts`. */
export const OVERLAP = HELD_BYTES + 16;
/** The 33 rows of the synthesis filter. See `synthesis.ts`. */
export const ROWS = OVERLAP + 2 * GRANULE_BYTES;
