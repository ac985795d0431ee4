// What a stream carries from one frame to the next. It is one run of memory, so that streams can share an instance:
// each copies its state in before its turn and out after it. A new stream's state is all zeros.

import { BAND_COUNT } from './tables';

/** The lines of the shortest frame, which is also how far blocks overlap, and those of the longest. */
export const SHORT_LINES = 120;
export const MOST_LINES = 960;
/** How far back the post-filter can reach, rounded up to whole vectors. */
export const HISTORY_SAMPLES = 1028;

/** A float for each band of one channel, and then of the other. */
export const LEVELS_BYTES = 2 * 4 * BAND_COUNT;
/** The samples of the past, those of a frame, and the end of its last block, which is still folded. */
export const PLANE_BYTES = 4 * (HISTORY_SAMPLES + MOST_LINES + SHORT_LINES / 2);

export const STATE_BYTES = 2 * PLANE_BYTES + 3 * LEVELS_BYTES + 48;
export const STATE = memory.data(STATE_BYTES, 16);

export const PLANES = STATE;
/** The logarithm of each band's level to base 2, less its mean. The other two rows are those of earlier frames. */
export const LEVELS = PLANES + 2 * PLANE_BYTES;
export const LAST_LEVELS = LEVELS + LEVELS_BYTES;
export const EARLIER_LEVELS = LAST_LEVELS + LEVELS_BYTES;
/** The settings of two post-filters, of 12 bytes each. */
export const POST_FILTERS = EARLIER_LEVELS + LEVELS_BYTES;
/** The last sample of each channel, before it was scaled. */
export const LAST_SAMPLES = POST_FILTERS + 24;
/** The seed of the noise. It is 0 only before the first frame. */
export const SEED = LAST_SAMPLES + 8;
