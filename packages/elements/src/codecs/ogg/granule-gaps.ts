import { OPUS_RATE } from '../opus/packet.js';

/** Recorders work positions out from rounded timestamps, so up to 2 ms is no pause. */
const ROUNDING_FRAMES = OPUS_RATE / 500;
/** A position that goes back by more than a second has started again, and is no early packet. */
const RESTART_FRAMES = OPUS_RATE;

/** Finds the pauses of an Opus stream: where its granule positions advance by more than its packets last. */
export class GranuleGaps {
  /** The position that the packets and pauses so far add up to. The first page sets it, as a stream may start late. */
  position: number | undefined;

  /** Takes a page's position and the length of its packets. Returns how many frames are missing before those. */
  before(granule: number, frames: number): number {
    if (granule < 0) {
      if (this.position !== undefined) this.position += frames;
      return 0;
    }
    const expected = this.position === undefined ? granule : this.position + frames;
    const ahead = granule - expected;
    this.position = ahead > ROUNDING_FRAMES || ahead < -RESTART_FRAMES ? granule : expected;
    return ahead > ROUNDING_FRAMES ? ahead : 0;
  }
}
