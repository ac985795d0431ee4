import type { InputPad } from '@drumhead/core';

/**
 * Where the inputs of an element that joins streams have ended a segment, in frames of its output. The output has
 * ended a segment only where all of them have.
 */
export class SegmentEnds {
  readonly #ends = new Map<InputPad, number[]>();

  add(pad: InputPad, position: number): void {
    const ends = this.#ends.get(pad) ?? [];
    if (ends.at(-1) !== position) ends.push(position);
    this.#ends.set(pad, ends);
  }

  forget(pad: InputPad): void {
    this.#ends.delete(pad);
  }

  /** How far the output may go on from `position` before it has to look again. */
  framesFrom(position: number): number {
    let frames = Infinity;
    for (const ends of this.#ends.values())
      frames = Math.min(frames, (ends.find((end) => end > position) ?? Infinity) - position);
    return frames;
  }

  /** Whether all of `pads` end a segment at `position`. It says so once. */
  reach(position: number, pads: Iterable<InputPad>): boolean {
    for (const [pad, ends] of this.#ends) {
      while (ends[0] < position) ends.shift();
      if (ends.length === 0) this.#ends.delete(pad);
    }
    if (this.#ends.size === 0) return false;
    for (const pad of pads) if (this.#ends.get(pad)?.[0] !== position) return false;
    const here = [...this.#ends.values()].filter(([end]) => end === position);
    for (const ends of here) ends.shift();
    return here.length > 0;
  }
}
