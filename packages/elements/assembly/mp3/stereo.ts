// Joint stereo. Mid and side are turned into left and right. With intensity stereo, the bands above the right channel's
// last value have only one signal, and the right channel's scale factors say where between the speakers it lies.

import { bandAt, NO_WINDOW } from './bands';
import { FACTOR_BITS, factorsOf } from './scale-factors';
import { Block, Frame } from './side-info';
import { GRANULE_LINES } from './state';

/** The left and the right gain for each position: 7 of MPEG-1, and 32 for each of the two scales of MPEG-2. */
const MPEG1_GAINS = memory.data(7 * 8, 8);
const MPEG2_GAINS = memory.data(2 * 32 * 8, 8);

for (let position = 0; position < 7; position++) {
  const angle = (position * Math.PI) / 12;
  const left = Math.sin(angle) / (Math.sin(angle) + Math.cos(angle));
  store<f32>(MPEG1_GAINS + 8 * position, <f32>left);
  store<f32>(MPEG1_GAINS + 8 * position, <f32>(1 - left), 4);
}
for (let scale = 0; scale < 2; scale++) {
  for (let position = 0, gain = 1.0; position < 32; position++) {
    const isOdd = position & 1;
    if (isOdd) gain *= scale ? Math.SQRT1_2 : Math.sqrt(Math.SQRT1_2);
    store<f32>(MPEG2_GAINS + 8 * (32 * scale + position), isOdd ? <f32>gain : 1);
    store<f32>(MPEG2_GAINS + 8 * (32 * scale + position), isOdd ? 1 : <f32>gain, 4);
  }
}

const HALF_ROOT = memory.data<f32>([0.7071067811865476]);

/** Takes an even number of lines. */
function midSide(left: usize, right: usize, lines: i32): void {
  const scale = v128.load32_splat(HALF_ROOT);
  for (const end = left + 4 * lines; left < end; left += 16, right += 16) {
    const mid = v128.load(left), side = v128.load(right);
    const sum = f32x4.mul(f32x4.add(mid, side), scale), difference = f32x4.mul(f32x4.sub(mid, side), scale);
    if (left + 8 == end) {
      v128.store64_lane(left, sum, 0);
      v128.store64_lane(right, difference, 0);
    } else {
      v128.store(left, sum);
      v128.store(right, difference);
    }
  }
}

function pan(left: usize, right: usize, lines: i32, gains: usize): void {
  for (const end = left + 4 * lines; left < end; left += 4, right += 4) {
    store<f32>(right, load<f32>(left) * load<f32>(gains, 4));
    store<f32>(left, load<f32>(left) * load<f32>(gains));
  }
}

function isSilent(at: usize, lines: i32): bool {
  for (const end = at + 4 * lines; at < end; at += 4) if (load<f32>(at) != 0) return false;
  return true;
}

/** The gains for the position in the right channel's band `index`, or 0 if that says not to use intensity stereo. */
function gainsOf(frame: Frame, block: Block, index: i32): usize {
  const position = <i32>load<u8>(factorsOf(1) + index);
  if (frame.isMpeg1) return position < 7 ? MPEG1_GAINS + 8 * position : 0;
  if (position > 0 && position == (1 << <i32>load<u8>(FACTOR_BITS + index)) - 1) return 0;
  return MPEG2_GAINS + 8 * (32 * (block.scalefacCompress & 1) + position);
}

function intensity(frame: Frame, block: Block, left: usize, right: usize): void {
  let count = 0;
  while (<i32>bandAt(block.bands, count).start < GRANULE_LINES) count++;
  const windows = bandAt(block.bands, count - 1).window == NO_WINDOW ? 1 : 3;
  // A bit for each window in which the right channel has had a value, going down. A long band is in all three.
  let sounding = 0;
  for (let index = count - 1; index >= 0; index--) {
    const band = bandAt(block.bands, index);
    const at = 4 * <i32>band.start, lines = <i32>(band.end - band.start);
    const own = band.window == NO_WINDOW ? 7 : 1 << <i32>band.window;
    if (!(sounding & own) && !isSilent(right + at, lines)) sounding |= own;
    // The highest band has no scale factor, and takes the position of the one below it.
    const gains: usize = sounding & own ? 0 : gainsOf(frame, block, index < count - windows ? index : index - windows);
    if (gains) pan(left + at, right + at, lines, gains);
    else if (frame.midSide) midSide(left + at, right + at, lines);
  }
}

/** Works in place, on spectra in the order of the stream. */
export function undoJointStereo(frame: Frame, leftBlock: Block, rightBlock: Block, left: usize, right: usize): void {
  const lines = max(leftBlock.lines, rightBlock.lines);
  leftBlock.lines = rightBlock.lines = lines;
  if (frame.intensity) intensity(frame, rightBlock, left, right);
  else midSide(left, right, lines);
}
