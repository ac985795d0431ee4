// The codes of the format that both directions need.

/** How a frame's header says that two channels are stored. "Side" is their difference, which takes one more bit. */
export const LEFT_RIGHT = 1;
export const LEFT_SIDE = 8;
export const SIDE_RIGHT = 9;
export const MID_SIDE = 10;

/** The types of a subframe. A fixed predictor adds its order to `FIXED`, and a stored one adds its order less one. */
export const CONSTANT = 0;
export const VERBATIM = 1;
export const FIXED = 8;
export const STORED = 32;

export const HIGHEST_FIXED_ORDER = 4;
const FIXED_WEIGHTS = memory.data<i8>([0, 0, 0, 0, 1, 0, 0, 0, 2, -1, 0, 0, 3, -3, 1, 0, 4, -6, 4, -1]);

/** The weight that a fixed predictor gives to the sample that lies `lag + 1` back. */
@inline export function fixedWeight(order: i32, lag: i32): i32 {
  return load<i8>(FIXED_WEIGHTS + 4 * order + lag);
}

/** Which channel is the side, or -1 if none is. */
@inline export function sideChannel(channelCode: i32): i32 {
  return channelCode == SIDE_RIGHT ? 0 : channelCode >= LEFT_SIDE ? 1 : -1;
}
