// What a stream carries from one packet to the next. It is one run of memory, so that streams can share an instance:
// each copies its state in before its turn and out after it. A new stream's state is all zeros.

export const MOST_CHANNELS = 8;
export const LONG_LINES = 1024;
export const SHORT_LINES = 128;

/** The second half of the last block, still folded, follows these fields. */
@unmanaged export class Overlap {
  endsShort: bool;
  shape: i32;

  @inline get samples(): usize {
    return changetype<usize>(this) + 16;
  }
}

export const STREAM_STATE_BYTES = 16;
export const CHANNEL_STATE_BYTES = 16 + 2 * LONG_LINES;
export const STATE = memory.data(STREAM_STATE_BYTES + MOST_CHANNELS * CHANNEL_STATE_BYTES, 16);

/** Where the generator of noise has got to. */
export const NOISE_STATE = STATE;

@inline export function overlapOf(channel: i32): Overlap {
  return changetype<Overlap>(STATE + STREAM_STATE_BYTES + channel * CHANNEL_STATE_BYTES);
}
