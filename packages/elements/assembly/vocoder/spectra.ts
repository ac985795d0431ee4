import { add, mul, sub } from '../lanes';
import { cell, DUE, DUE_TAKEN, FRAME, FRAME_TAKEN, LAG, OUTPUT, POWER, ROTATION, TAKEN, TIMING, TURN } from './rows';
import { decimate } from './signals';

@inline function get(column: usize, row: i32, bins: i32): v128 {
  return v128.load(cell(column, row, bins));
}

@inline function put(column: usize, row: i32, bins: i32, lanes: v128): void {
  v128.store(cell(column, row, bins), lanes);
}

/** Returns the sum as well. */
@inline function addTo(column: usize, row: i32, bins: i32, lanes: v128): v128 {
  const at = cell(column, row, bins), sum = add(v128.load(at), lanes);
  v128.store(at, sum);
  return sum;
}

/** Adds `a` times the conjugate of `b`, whose angle is that by which `a` is ahead. */
@inline function addLead(column: usize, row: i32, bins: i32, aRe: v128, aIm: v128, bRe: v128, bIm: v128): void {
  addTo(column, row, bins, add(mul(aRe, bRe), mul(aIm, bIm)));
  addTo(column, row + 1, bins, sub(mul(aIm, bRe), mul(aRe, bIm)));
}

@inline function loadReversed(address: usize): v128 {
  const lanes = v128.load(address);
  return f32x4.shuffle(lanes, lanes, 3, 2, 1, 0);
}

export function separate(re: usize, im: usize, size: i32, channel: usize, bins: i32): void {
  store<f32>(re + 4 * size, load<f32>(re));
  store<f32>(im + 4 * size, load<f32>(im));
  const end = channel + 4 * bins;
  let toMirror = 4 * size - 12;
  do {
    const aRe = v128.load(re), aIm = v128.load(im), bRe = loadReversed(re + toMirror), bIm = loadReversed(im + toMirror);
    put(channel, FRAME, bins, sub(add(aRe, bRe), get(channel, FRAME_TAKEN, bins)));
    put(channel, FRAME + 1, bins, sub(sub(aIm, bIm), get(channel, FRAME_TAKEN + 1, bins)));
    put(channel, DUE, bins, sub(add(aIm, bIm), get(channel, DUE_TAKEN, bins)));
    put(channel, DUE + 1, bins, sub(sub(bRe, aRe), get(channel, DUE_TAKEN + 1, bins)));
    re += 16;
    im += 16;
    toMirror -= 32;
    channel += 16;
  } while (channel < end);
}

export function measure(channel: usize, shared: usize, bins: i32): void {
  const end = channel + 4 * bins;
  do {
    const re = get(channel, FRAME, bins), im = get(channel, FRAME + 1, bins);
    addTo(shared, POWER, bins, add(mul(re, re), mul(im, im)));
    addLead(shared, LAG, bins, get(channel, DUE, bins), get(channel, DUE + 1, bins), re, im);
    addLead(shared, TIMING, bins, re, im, get(channel + 4, FRAME, bins), get(channel + 4, FRAME + 1, bins));
    channel += 16;
    shared += 16;
  } while (channel < end);
}

export function rotate(channel: usize, shared: usize, bins: i32): void {
  const end = channel + 4 * bins;
  do {
    const taken = get(shared, TAKEN, bins);
    addTo(channel, DUE_TAKEN, bins, mul(taken, get(channel, DUE, bins)));
    addTo(channel, DUE_TAKEN + 1, bins, mul(taken, get(channel, DUE + 1, bins)));
    const re = mul(taken, get(channel, FRAME, bins)), im = mul(taken, get(channel, FRAME + 1, bins));
    const cos = get(shared, ROTATION, bins), sin = get(shared, ROTATION + 1, bins);
    const outputRe = addTo(channel, OUTPUT, bins, sub(mul(re, cos), mul(im, sin)));
    const outputIm = addTo(channel, OUTPUT + 1, bins, add(mul(re, sin), mul(im, cos)));
    const inputRe = addTo(channel, FRAME_TAKEN, bins, re), inputIm = addTo(channel, FRAME_TAKEN + 1, bins, im);
    addLead(shared, TURN, bins, outputRe, outputIm, inputRe, inputIm);
    channel += 16;
    shared += 16;
  } while (channel < end);
}

export function shorten(channel: usize, bins: i32, shorter: usize, shorterBins: i32, taps: usize, tapCount: i32, scratch: usize): void {
  const reach = (tapCount >> 1) - 1, copy = scratch + 4 * reach;
  for (let row = FRAME_TAKEN; row < OUTPUT + 2; row++) {
    // In most music nothing is taken in the upper bins, and filtering their zeros would be a tenth of all the work.
    const source = cell(channel, row, bins);
    let used = bins;
    while (used > 0 && !v128.any_true(v128.load(source + 4 * used - 16))) used -= 4;
    const count = min((used + reach + 15) >> 4 << 3, shorterBins);
    memory.copy(copy, source, 4 * used);
    memory.fill(copy + 4 * used, 0, 8 * tapCount + 64);
    // The bins below 0 Hz are the conjugates of those above.
    const sign: f32 = row & 1 ? -1 : 1;
    for (let bin = 1; bin <= reach; bin++) store<f32>(copy - 4 * bin, sign * load<f32>(copy + 4 * bin));
    if (row & 1) store<f32>(copy, 0);
    const target = cell(shorter, row, shorterBins);
    decimate(scratch, target, count, taps, tapCount);
    memory.fill(target + 4 * count, 0, 4 * (shorterBins - count));
  }
}

/** For four bins, the mean of the values that lie at or around them in a row with half as many bins. */
@inline function interpolated(coarse: usize): v128 {
  const lanes = v128.load(coarse);
  return mul(add(f32x4.shuffle(lanes, lanes, 0, 0, 1, 1), f32x4.shuffle(lanes, lanes, 0, 1, 1, 2)), f32x4.splat(0.5));
}

export function keepRotations(shared: usize, bins: i32, shorter: usize, shorterBins: i32): void {
  const end = shared + 4 * bins;
  do {
    const power = get(shared, POWER, bins), left = sub(power, mul(power, get(shared, TAKEN, bins)));
    let re = add(get(shared, TURN, bins), mul(left, interpolated(cell(shorter, ROTATION, shorterBins))));
    let im = add(get(shared, TURN + 1, bins), mul(left, interpolated(cell(shorter, ROTATION + 1, shorterBins))));
    // Scaled first, so that the squares neither overflow nor vanish.
    const scale = add(f32x4.abs(re), f32x4.abs(im)), sounds = f32x4.gt(scale, f32x4.splat(0));
    re = f32x4.div(re, scale);
    im = f32x4.div(im, scale);
    const length = f32x4.sqrt(add(mul(re, re), mul(im, im)));
    put(shared, ROTATION, bins, v128.bitselect(f32x4.div(re, length), f32x4.splat(1), sounds));
    put(shared, ROTATION + 1, bins, v128.and(f32x4.div(im, length), sounds));
    shared += 16;
    shorter += 8;
  } while (shared < end);
}
