// Decoded frames follow one another, whatever small gaps or overlaps their packets' timestamps have. So each packet
// gives a slightly different answer to when the sound began. ffmpeg, for one, stretches the first packet of an MP4 that
// has no edit list, and browsers stamp packets when they are made.

/** Timestamps are often rounded to a millisecond. A difference below this is not a reason to move the sound. */
const ROUNDING_SECONDS = 0.002;
/** A larger difference is a break in the timestamps, which must not move the sound before it. */
const BREAK_SECONDS = 1;

/** Finds when a sound has to begin for it to fit its timestamps best, which is what keeps it in sync with video. */
export class SoundClock {
  #first = 0;
  #count = 0;
  /** These are of the differences from the first. */
  #sum = 0;
  #least = 0;
  #most = 0;

  /** Takes the time of the sound's first frame, in seconds, according to one packet. */
  add(start: number): void {
    if (this.#count === 0) this.#first = start;
    const difference = start - this.#first;
    if (Math.abs(difference) < BREAK_SECONDS) {
      this.#sum += difference;
      this.#count++;
    }
    this.#least = Math.min(this.#least, difference);
    this.#most = Math.max(this.#most, difference);
  }

  get startSeconds(): number {
    return this.#first + this.#shift;
  }

  /** The furthest that any packet is from its timestamp, if the sound begins then. */
  get errorSeconds(): number {
    return Math.max(this.#most - this.#shift, this.#shift - this.#least);
  }

  get #shift(): number {
    const mean = this.#sum / this.#count;
    return Math.abs(mean) >= ROUNDING_SECONDS ? mean : 0;
  }
}
