// A table has rows of one float for each bin. A complex value takes two rows, the real parts and then the imaginary.
// `src/dsp/vocoder/kernels.ts` says what each row holds.

/** The rows of one channel. */
export const FRAME = 0, DUE = 2, FRAME_TAKEN = 4, DUE_TAKEN = 6, OUTPUT = 8;

/** The rows that the channels share. */
export const POWER = 0, LAG = 1, TIMING = 3, TURN = 5, ROTATION = 7, TAKEN = 9;

/** The address that lies `row` rows below `column`. */
@inline export function cell(column: usize, row: i32, bins: i32): usize {
  return column + row * 4 * bins;
}
