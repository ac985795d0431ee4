// Finds the silence in a sound that should be playing. The mixer reports an underrun only once a sound goes on, and not
// after a seek. This also counts a slow start, a slow seek, and a sound that never goes on. All times are in frames of
// the record.

/** Silence where a sound should have been heard. */
export interface Hole {
  readonly at: number;
  readonly frames: number;
}

export class HoleFinder {
  readonly #report: (hole: Hole) => void;
  /** Silence before this is expected. */
  #dueFrom = Infinity;
  #mixed = 0;
  #played = 0;
  #hole: Hole | undefined;

  constructor(report: (hole: Hole) => void) {
    this.#report = report;
  }

  /** Whether the sound should be playing. */
  get expecting(): boolean {
    return this.#dueFrom < Infinity;
  }

  /** The sound should be heard from this frame on. */
  expect(from: number): void {
    this.#dueFrom = from;
  }

  /** The record has been `mixed` up to this frame, and has had this many frames of the sound. */
  update(mixed: number, played: number): void {
    const heard = played - this.#played;
    const silent = Math.max(Math.min(mixed - this.#mixed - heard, mixed - heard - this.#dueFrom), 0);
    const open = this.#hole;
    [this.#mixed, this.#played] = [mixed, played];
    if (open) this.#hole = { at: open.at, frames: open.frames + silent };
    else if (silent > 0) this.#hole = { at: mixed - silent, frames: silent };
    if (open && heard > 0) this.#close(0);
  }

  /** The sound is not to be heard from this frame on. A hole that is open lasts until then. */
  rest(from: number): void {
    this.#close(Math.max(from - this.#mixed, 0));
    this.#dueFrom = Infinity;
  }

  #close(moreFrames: number): void {
    if (this.#hole) this.#report({ at: this.#hole.at, frames: this.#hole.frames + moreFrames });
    this.#hole = undefined;
  }
}
