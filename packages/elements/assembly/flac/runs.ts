// A run is a row of sound frames in one format, whose numbers follow on. Finding and decoding a whole run in one call
// leaves the JavaScript around the kernels a fraction of the work that it would have for each frame.

import { crc16 } from './crc';
import { decodeFrame } from './decode-frame';
import { header, readHeader, SYNC } from './header';
import { SAMPLES } from './layout';

/** The first place from `at` on where a header may start, or one at or past `end`. */
function findSync(at: usize, end: usize): usize {
  const first = i8x16.splat(<i8>(SYNC >> 8)), second = i8x16.splat(<i8>(SYNC | 1)), lowBit = i8x16.splat(1);
  do {
    const following = v128.or(v128.load(at, 1), lowBit);
    const found = i8x16.bitmask(v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(following, second)));
    if (found) return at + ctz(found);
    at += 16;
  } while (at < end);
  return at;
}

/** Where a frame's checksum comes out right and a header follows, which it leaves in `header`. It is 0 for nowhere. */
function findFrameEnd(start: usize, end: usize): usize {
  let checked = start, crc: u32 = 0;
  for (let at = findSync(start + 1, end); at < end; at = findSync(at + 1, end)) {
    if (!readHeader(at, end)) continue;
    crc = crc16(checked, at, crc);
    checked = at;
    if (crc == 0) return at;
  }
  return 0;
}

/** How many audio frames the run that was last found holds. */
export let runFrames = 0;

export function findRun(start: usize, end: usize, mostFrames: i32, frameBits: i32): usize {
  runFrames = 0;
  if (!readHeader(start, end)) return start;
  const channels = header.channels, sampleRate = header.sampleRate, bits = header.bits, variable = header.variable;
  const firstFrame = header.firstFrame;
  let at = start;
  do {
    const frames = header.frames;
    // A frame that is longer than twice its plain samples is left to the caller.
    const next = findFrameEnd(at, min(end, at + 256 + ((frames * frameBits) >> 2)));
    if (next == 0) break;
    at = next;
    runFrames += frames;
  } while (
    header.channels == channels && header.sampleRate == sampleRate && header.bits == bits && header.variable == variable &&
    header.firstFrame == firstFrame + runFrames && runFrames + header.frames <= mostFrames
  );
  return at;
}

export function decodeRun(at: usize, end: usize, frames: i32, channels: i32, bits: i32): usize {
  let target = SAMPLES;
  while (frames > 0 && readHeader(at, end)) {
    const blockFrames = header.frames, headerBytes = header.headerBytes;
    frames -= blockFrames;
    const next = frames > 0 ? findFrameEnd(at, end) : end;
    if (next == 0 || frames < 0) break;
    const isSound = decodeFrame(at, next, headerBytes, target, blockFrames, channels, bits) > 0;
    if (isSound) target += blockFrames * channels * ((bits + 7) >> 3);
    at = next;
  }
  return target;
}
