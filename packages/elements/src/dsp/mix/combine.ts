import type { Bus } from './bus.js';
import type { Track } from './track.js';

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

const rootMeanSquare =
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

/** Mixes the next frames of some tracks into a new block of the bus. A missing track stands for silence. */
export function mixBlock(
  bus: Bus,
  tracks: Iterable<Track | undefined>,
  frames: number,
  combine: Combine,
  count: number,
): void {
  const totals = bus.begin(frames);
  const samples = () => bus.samplesAt(totals, frames);
  if (combine === 'sum' || combine === 'average') {
    for (const track of tracks) track?.addTo(totals, frames);
    if (combine === 'average') divide(samples(), count);
    return;
  }
  const blocks = Array.from(tracks, (track) => {
    samples().fill(0);
    track?.addTo(totals, frames);
    return samples().slice();
  });
  // The user's function gets arrays of its own: it may keep them, or do something that moves the kernels' memory.
  const output = new Float64Array(frames * bus.format.channels);
  (combine === 'rms' ? rootMeanSquare(count) : combine)(blocks, output);
  samples().set(output);
}

export function divide(samples: Float64Array, divisor: number): void {
  if (divisor !== 1) for (let at = 0; at < samples.length; at++) samples[at] /= divisor;
}
