// Between the separate channels of a codec and frames of floats. Counts of frames are multiples of 4.

import { storeInterleaved } from './lanes';

/** The planes lie `step` bytes apart. `order` has a byte for each channel of a frame, which names its plane. */
export function interleave(planes: usize, step: usize, order: usize, channels: i32, frames: i32, target: usize): void {
  const bytes = <usize>frames << 2;
  if (channels == 1) {
    memory.copy(target, planes + step * load<u8>(order), bytes);
  } else if (channels == 2) {
    const left = planes + step * load<u8>(order), right = planes + step * load<u8>(order, 1);
    let at: usize = 0;
    do {
      storeInterleaved(target + 2 * at, v128.load(left + at), v128.load(right + at));
      at += 16;
    } while (at < bytes);
  } else {
    for (let channel = 0; channel < channels; channel++) {
      const plane = planes + step * load<u8>(order + channel);
      for (let at: usize = 0; at < bytes; at += 4) {
        store<u32>(target + at * channels + 4 * channel, load<u32>(plane + at));
      }
    }
  }
}

/** `planes` is a list of their addresses. */
export function separate(source: usize, channels: i32, frames: i32, planes: usize): void {
  const bytes = <usize>frames << 2;
  if (channels == 2) {
    const left = load<usize>(planes), right = load<usize>(planes, 4);
    let at: usize = 0;
    do {
      const a = v128.load(source + 2 * at), b = v128.load(source + 2 * at, 16);
      v128.store(left + at, f32x4.shuffle(a, b, 0, 2, 4, 6));
      v128.store(right + at, f32x4.shuffle(a, b, 1, 3, 5, 7));
      at += 16;
    } while (at < bytes);
  } else {
    for (let channel = 0; channel < channels; channel++) {
      const plane = load<usize>(planes + 4 * channel);
      for (let at: usize = 0; at < bytes; at += 4) {
        store<u32>(plane + at, load<u32>(source + at * channels + 4 * channel));
      }
    }
  }
}
