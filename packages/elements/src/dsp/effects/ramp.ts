/** How long a change takes unless it is told otherwise: too short to be heard as a fade, and too long to click. */
export const SMOOTHING_SECONDS = 0.02;

/** How long a sound that is cut off takes to die away. */
export const CUT_SECONDS = 0.005;

/** A value that moves to its target in a straight line, one frame at a time. */
export class Ramp {
  value: number;
  #target: number;
  #framesLeft = 0;

  constructor(value: number) {
    this.value = this.#target = value;
  }

  get moving(): boolean {
    return this.#framesLeft > 0;
  }

  moveTo(target: number, frames: number): void {
    this.#target = target;
    this.#framesLeft = Math.max(Math.round(frames), 1);
  }

  next(): number {
    if (this.#framesLeft === 0) return this.value;
    if (this.#framesLeft > 1) this.value += (this.#target - this.value) / this.#framesLeft--;
    else [this.value, this.#framesLeft] = [this.#target, 0];
    return this.value;
  }
}
