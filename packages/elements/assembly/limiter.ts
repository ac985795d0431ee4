// The three steps of `src/dsp/mix/limiter.ts`. They write nothing past their ends.

/** A reduction that leaves nothing. */
const FULL: f64 = 1073741824;
/** A reduction of a ten-thousandth of a decibel, which may be dropped at once. */
const NEGLIGIBLE: f64 = FULL * 1e-5;
/**
 * Slightly smaller needs could renew a hold for ever. So after this many times its length, which reaches from one crest
 * of a bass note to the next, the envelope drops to the largest of them.
 */
const LONGEST_HOLDS = 4;

@inline function raiseNeed(at: usize, samples: usize, channels: i32, lowest: f64, highest: f64, needs: usize): void {
  const sample = load<f64>(at);
  if (!isFinite(sample)) store<f64>(at, 0);
  else if (sample < lowest || sample > highest) {
    const need = needs + 8 * (((at - samples) >> 3) / <usize>channels);
    const excess = sample / (sample < 0 ? lowest : highest);
    store<f64>(need, max(load<f64>(need), FULL * (1 - 1 / excess)));
  }
}

export function raiseNeeds(samples: usize, frames: i32, channels: i32, lowest: f64, highest: f64, needs: usize): void {
  const safe = f64x2.splat(min(-lowest, highest));
  const end = samples + 8 * frames * channels;
  let at = samples;
  do {
    const inside = v128.and(f64x2.le(f64x2.abs(v128.load(at)), safe), f64x2.le(f64x2.abs(v128.load(at, 16)), safe));
    if (i64x2.bitmask(inside) != 3) {
      for (let each = at; each < min(at + 32, end); each += 8) raiseNeed(each, samples, channels, lowest, highest, needs);
    }
    at += 32;
  } while (at < end);
}

export function needsToGains(
  needs: usize, frames: i32, state: usize, length: i32, hold: i32, decay: f64, covered: f64,
): void {
  const recent = state + 40;
  const whole = <f64>length * FULL;
  let sum = load<f64>(state), envelope = load<f64>(state, 8);
  let holdFrames = load<i32>(state, 16), slot = load<i32>(state, 20);
  let largestSince = load<f64>(state, 24), heldFrames = load<i32>(state, 32);
  do {
    const need = load<f64>(needs);
    if (need > envelope * covered) {
      largestSince = max(largestSince, need);
      if (need > envelope || heldFrames > LONGEST_HOLDS * hold) {
        envelope = largestSince;
        largestSince = 0;
        heldFrames = 0;
      }
      holdFrames = hold;
      heldFrames++;
    } else if (holdFrames > 0) {
      holdFrames--;
      heldFrames++;
    } else {
      envelope = envelope > NEGLIGIBLE ? envelope * decay : 0;
      largestSince = 0;
      heldFrames = 0;
    }

    const rounded = ceil(envelope);
    sum += rounded - load<f64>(recent + 8 * slot);
    store<f64>(recent + 8 * slot, rounded);
    if (++slot == length) slot = 0;
    store<f64>(needs, 1 - sum / whole);
    needs += 8;
  } while (--frames > 0);
  store<f64>(state, sum);
  store<f64>(state, envelope, 8);
  store<i32>(state, holdFrames, 16);
  store<i32>(state, slot, 20);
  store<f64>(state, largestSince, 24);
  store<i32>(state, heldFrames, 32);
}

export function scaleFrames(samples: usize, frames: i32, channels: i32, gains: usize): void {
  do {
    const gain = v128.load64_splat(gains);
    let left = channels;
    for (; left > 1; left -= 2, samples += 16) v128.store(samples, f64x2.mul(v128.load(samples), gain));
    if (left) {
      store<f64>(samples, load<f64>(samples) * f64x2.extract_lane(gain, 0));
      samples += 8;
    }
    gains += 8;
  } while (--frames > 0);
}
