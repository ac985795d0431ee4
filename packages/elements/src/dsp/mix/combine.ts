/**
 * Makes one block of a mix. `blocks` has one for each linked input, in the order they were linked, with its gain
 * applied and silence where it has ended. All are interleaved in the output's channels, on a scale of 1.
 */
export type CombineBlocks = (blocks: readonly Float64Array[], output: Float64Array) => void;

/**
 * How a mixer joins its inputs. The number of tracks is that at the start, so the level never jumps.
 * - `'sum'`: adds them.
 * - `'average'`: divides the sum by the number of tracks.
 * - `'rms'`: takes the root of their mean square, with the sign of their sum.
 */
export type Combine = 'sum' | 'average' | 'rms' | CombineBlocks;

export const rootMeanSquare =
  (tracks: number): CombineBlocks =>
  (blocks, output) => {
    for (let at = 0; at < output.length; at++) {
      let [sum, squares] = [0, 0];
      for (const block of blocks) {
        sum += block[at];
        squares += block[at] * block[at];
      }
      output[at] = Math.sign(sum) * Math.sqrt(squares / tracks);
    }
  };
