// A SincTable laid out again for one fixed ratio, so that a kernel makes a group of neighbouring frames at once, one in
// each lane. That is three times as fast as making them one by one. The fractions at which frames lie come round again
// every `period` frames, so a cycle of groups serves the whole stream.

import type { Address } from './kernels.js';
import type { Arena } from './memory.js';

export const GROUP_FRAMES = 16;
const HALF = GROUP_FRAMES / 2;
/** A group's weights follow a header of this size. */
const ROW_BYTES = 4 * GROUP_FRAMES;
/** A cycle may end in a group that is not full. It is made long enough to leave at most this share of its lanes idle. */
const MOST_IDLE = 0.1;

/** A table with a row of `taps` weights for each of `period` fractions. */
interface Rows {
  readonly address: Address;
  readonly taps: number;
  readonly period: number;
}

export class FilterBank {
  readonly #groups: Address[] = [];
  readonly #cycleFrames: number;

  constructor(arena: Arena, table: Rows, step: number) {
    const { taps, period } = table;
    let cycle = period;
    while (GROUP_FRAMES * Math.ceil(cycle / GROUP_FRAMES) > (1 + MOST_IDLE) * cycle) cycle += period;
    this.#cycleFrames = cycle;

    const inputAt = (frame: number) => Math.floor((frame * step) / period);
    const count = Math.ceil(cycle / GROUP_FRAMES);
    const groupBytes = ROW_BYTES * (1 + taps + inputAt(GROUP_FRAMES));
    const base = arena.block().reserve(count * groupBytes);
    arena.bytes.fill(0, base, base + count * groupBytes);
    const { floats } = arena;
    for (let index = 0; index < count; index++) {
      const [address, first] = [base + index * groupBytes, index * GROUP_FRAMES];
      const frames = Math.min(GROUP_FRAMES, cycle - first);
      const lead = (lane: number) => inputAt(first + lane) - inputAt(first);
      const next = base + ((index + 1) % count) * groupBytes;
      const rowsFor = (lanes: number) => taps + lead(Math.min(lanes, frames) - 1);
      const header = [frames, rowsFor(frames), lead(frames), next, Math.min(lead(HALF), taps - 1), rowsFor(HALF)];
      new Int32Array(floats.buffer, address).set(header);
      for (let lane = 0; lane < frames; lane++) {
        const row = table.address / 4 + (((first + lane) * step) % period) * taps;
        const column = (address + ROW_BYTES * (1 + lead(lane))) / 4 + lane;
        for (let tap = 0; tap < taps; tap++) floats[column + tap * GROUP_FRAMES] = floats[row + tap];
      }
      this.#groups.push(address);
    }
  }

  /** The group that starts at this frame of the output. */
  groupAt(frame: number): Address {
    return this.#groups[(frame % this.#cycleFrames) / GROUP_FRAMES];
  }

  /** The latest frame, up to this one, at which a group starts. */
  boundaryBefore(frame: number): number {
    return frame - ((frame % this.#cycleFrames) % GROUP_FRAMES);
  }
}
