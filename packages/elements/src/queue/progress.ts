/** Works out how much of one item has been played, from the answers to the marks that were sent with it. */
export class Progress {
  sentFrames = 0;
  playedFrames = 0;
  /** The latest mark that has been reached, and those after it. */
  readonly #marks: { readonly serial: number; readonly frame: number }[] = [];
  /** The serial of the mark that follows the item's end, once that has been sent. */
  #lastSerial: number | undefined;
  #complete = false;

  /** Whether the item's end has been sent. */
  get sent(): boolean {
    return this.#lastSerial !== undefined;
  }

  /** Whether the item's end has been played. */
  get complete(): boolean {
    return this.#complete;
  }

  /** Notes a mark that follows `frames` more frames. */
  mark(serial: number, frames: number): void {
    this.sentFrames += frames;
    this.#marks.push({ serial, frame: this.sentFrames });
  }

  /** Notes the mark that follows the item's end. An empty item is complete without an answer. */
  end(serial: number): void {
    this.#lastSerial = serial;
    this.#complete = this.sentFrames === 0;
  }

  /** Takes an answer, which may be for a mark of any item. What lies beyond a mark counts up to the next one. */
  reach(serial: number, framesBeyond: number): void {
    const marks = this.#marks;
    while (marks.length > 1 && marks[1].serial <= serial) marks.shift();
    if (marks.length === 0 || marks[0].serial > serial) return;
    const [{ frame }, next = marks[0]] = marks;
    this.playedFrames = Math.max(this.playedFrames, Math.min(frame + framesBeyond, next.frame));
    this.#complete ||= this.#lastSerial !== undefined && serial >= this.#lastSerial;
  }
}
