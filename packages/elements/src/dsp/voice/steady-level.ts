/** A level has changed if it is this many times the usual one, or that small a part of it. */
const LEAST_CHANGE = 1.4;
const SMOOTHING = 0.1;

const differ = (a: number, b: number): boolean => a > LEAST_CHANGE * b || b > LEAST_CHANGE * a;

/**
 * Tells whether the level of a stream has changed, at a small part of the cost of a spectrum. It also follows the level
 * of the differences between samples, in which a hum or a rumble hides nothing.
 */
export class SteadyLevel {
  #power = 0;
  #slopePower = 0;

  /** Takes the samples of a window from `from` on, and returns whether they are about as loud as those before. */
  add(window: Float32Array, from: number): boolean {
    let power = 0;
    let slopePower = 0;
    for (let at = from; at < window.length; at++) {
      const slope = window[at] - window[at - 1];
      power += window[at] * window[at];
      slopePower += slope * slope;
    }
    const isSteady = !differ(power, this.#power) && !differ(slopePower, this.#slopePower);
    const weight = isSteady ? SMOOTHING : 1;
    this.#power += weight * (power - this.#power);
    this.#slopePower += weight * (slopePower - this.#slopePower);
    return isSteady;
  }
}
