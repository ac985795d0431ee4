// Measures how much the spectrum changes from one block of audio to the next. It looks at sums of frames, and so
// mostly at the band in which notes have their strongest partials.

import { fft, fillFftTable } from './fft';
import { add, mul, sub } from './lanes';
import { opaque } from './samples';
import { addHalves, sumOfLanes } from './vectors';

/** A spectrum is taken of two blocks, so a block is half this many sums. */
const POINTS = 512;
const PLANE: usize = 4 * POINTS;

// The parts of the state. Each of the first two has a plane of real parts and one of imaginary parts.
const SUMS: usize = 0;
const WINDOWED: usize = 2 * PLANE;
const LEVELS: usize = 4 * PLANE;
const TABLE: usize = 5 * PLANE;
const SCRATCH: usize = 7 * PLANE;

export function startSpectralChange(state: usize): void {
  memory.fill(state, 0, TABLE);
  fillFftTable(state + TABLE, POINTS);
}

/** Even samples are summed as real parts and odd ones as imaginary parts, so that left and right cannot cancel. */
function sumGroups(source: usize, target: usize, groupSamples: i32): void {
  const lastLanes = i32x4.le_s(i32x4(0, 1, 2, 3), i32x4.splat((groupSamples - 1) & 3));
  const bytes = <usize>groupSamples << 2, wholeBytes = (bytes - 4) & ~15, end = target + PLANE / 2;
  do {
    const last = source + wholeBytes;
    let a = v128.and(v128.load(last), lastLanes), b = v128.and(v128.load(last + bytes), lastLanes);
    let c = v128.and(v128.load(last + 2 * bytes), lastLanes), d = v128.and(v128.load(last + 3 * bytes), lastLanes);
    for (let at = source; at < last; at += 16) {
      a = add(a, v128.load(at));
      b = add(b, v128.load(at + bytes));
      c = add(c, v128.load(at + 2 * bytes));
      d = add(d, v128.load(at + 3 * bytes));
    }
    const low = addHalves(a, b), high = addHalves(c, d);
    v128.store(target, f32x4.shuffle(low, high, 0, 2, 4, 6));
    v128.store(target, f32x4.shuffle(low, high, 1, 3, 5, 7), PLANE);
    source += 4 * bytes;
    target += 16;
  } while (target < end);
}

/** The window is the square of a parabola, which is close to Hann's. */
function applyWindow(source: usize, target: usize): void {
  const step = f32x4.splat(<f32>opaque(4 / <f64>POINTS)), one = f32x4.splat(<f32>opaque(1));
  let x = mul(f32x4(0.125, 0.375, 0.625, 0.875), step);
  const end = source + PLANE;
  do {
    const parabola = mul(x, sub(one, x)), weight = mul(parabola, parabola);
    v128.store(target, mul(v128.load(source), weight));
    v128.store(target, mul(v128.load(source, PLANE), weight), PLANE);
    x = add(x, step);
    source += 16;
    target += 16;
  } while (source < end);
}

/** Compares a spectrum with the levels of the one before, and replaces them. A level is the root of a magnitude. */
function compare(spectrum: usize, levels: usize): f32 {
  let change = f32x4.splat(0), total = change;
  const end = levels + PLANE;
  do {
    const re = v128.load(spectrum), im = v128.load(spectrum, PLANE);
    const level = f32x4.sqrt(f32x4.sqrt(add(mul(re, re), mul(im, im))));
    const step = sub(level, v128.load(levels));
    change = add(change, mul(step, step));
    total = add(total, mul(level, level));
    v128.store(levels, level);
    spectrum += 16;
    levels += 16;
  } while (levels < end);
  return sumOfLanes(change) / sumOfLanes(total);
}

export function spectralChange(samples: usize, groupSamples: i32, state: usize): f32 {
  const sums = state + SUMS, windowed = state + WINDOWED;
  // This moves the newer half of each plane down.
  memory.copy(sums, sums + PLANE / 2, PLANE + PLANE / 2);
  sumGroups(samples, sums + PLANE / 2, groupSamples);
  applyWindow(sums, windowed);
  fft(windowed, windowed + PLANE, POINTS, state + TABLE, state + SCRATCH);
  return compare(windowed, state + LEVELS);
}
