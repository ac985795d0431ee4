// The encoder raises the high frequencies. This lowers them again, with one pole, and scales the samples to floats.

import { add, mul } from '../lanes';

const POLE: f32 = 27853.0 / 32768;
/** Added so that the filter never decays into the slow range of floats. */
const TINY: f32 = 1e-30;

/** `last` is where the channel's last result is kept. */
export function undoEmphasis(source: usize, target: usize, count: i32, last: usize): void {
  const zero = f32x4.splat(0), tiny = f32x4.splat(TINY), scale = f32x4.splat(1.0 / 32768);
  const pole = f32x4.splat(POLE), square = mul(pole, pole);
  const powers = f32x4(POLE, POLE * POLE, POLE * POLE * POLE, POLE * POLE * POLE * POLE);
  const end = source + 4 * count;
  let carried = v128.load32_splat(last);
  do {
    // Four samples are filtered as if silence came before them, and then what remains of the last result is added.
    let values = add(v128.load(source), tiny);
    values = add(values, mul(pole, f32x4.shuffle(zero, values, 3, 4, 5, 6)));
    values = add(values, mul(square, f32x4.shuffle(zero, values, 2, 3, 4, 5)));
    values = add(values, mul(powers, carried));
    carried = f32x4.shuffle(values, values, 3, 3, 3, 3);
    v128.store(target, mul(values, scale));
    source += 16;
    target += 16;
  } while (source < end);
  v128.store32_lane(last, carried, 0);
}
