// These follow two neighbouring channels of interleaved doubles, one in each lane. All that they add up stays in their
// state, so the sums do not depend on where the stream is cut.

/** NaN and infinity are read as 0. */
@inline function loadFinite(at: usize): v128 {
  const pair = v128.load(at);
  const zeroIfFinite = f64x2.sub(pair, pair);
  return v128.and(pair, f64x2.eq(zeroIfFinite, zeroIfFinite));
}

export function tallyPair(samples: usize, frames: i32, channels: i32, state: usize): void {
  const zero = f64x2.splat(0);
  let energy = v128.load(state), peak = v128.load(state, 16), last = v128.load(state, 48);
  let crossings = i64x2.splat(0);
  do {
    const pair = loadFinite(samples);
    energy = f64x2.add(energy, f64x2.mul(pair, pair));
    peak = f64x2.pmax(peak, f64x2.abs(pair));
    crossings = i64x2.sub(crossings, f64x2.lt(f64x2.mul(pair, last), zero));
    last = v128.or(v128.and(last, f64x2.eq(pair, zero)), v128.and(pair, f64x2.ne(pair, zero)));
    samples += 8 * channels;
  } while (--frames > 0);
  const counts = f64x2(<f64>i64x2.extract_lane(crossings, 0), <f64>i64x2.extract_lane(crossings, 1));
  v128.store(state, energy);
  v128.store(state, peak, 16);
  v128.store(state, f64x2.add(v128.load(state, 32), counts), 32);
  v128.store(state, last, 48);
}

// Both filters are in direct form I, where each output waits for only one product and one sum of the output before.
export function kWeightPair(samples: usize, frames: i32, channels: i32, filters: usize, state: usize): void {
  const b0 = v128.load64_splat(filters), b1 = v128.load64_splat(filters, 8), b2 = v128.load64_splat(filters, 16);
  const a1 = v128.load64_splat(filters, 24), a2 = v128.load64_splat(filters, 32);
  const c1 = v128.load64_splat(filters, 40), c2 = v128.load64_splat(filters, 48);
  let energy = v128.load(state);
  let x1 = v128.load(state, 16), x2 = v128.load(state, 32);
  let y1 = v128.load(state, 48), y2 = v128.load(state, 64);
  let z1 = v128.load(state, 80), z2 = v128.load(state, 96);
  do {
    const x = loadFinite(samples);
    const fed = f64x2.add(f64x2.mul(b0, x), f64x2.add(f64x2.mul(b1, x1), f64x2.mul(b2, x2)));
    const y = f64x2.sub(f64x2.sub(fed, f64x2.mul(a2, y2)), f64x2.mul(a1, y1));
    const curvature = f64x2.sub(f64x2.sub(y, y1), f64x2.sub(y1, y2));
    const z = f64x2.sub(f64x2.sub(curvature, f64x2.mul(c2, z2)), f64x2.mul(c1, z1));
    energy = f64x2.add(energy, f64x2.mul(z, z));
    x2 = x1; x1 = x;
    y2 = y1; y1 = y;
    z2 = z1; z1 = z;
    samples += 8 * channels;
  } while (--frames > 0);
  v128.store(state, energy);
  v128.store(state, x1, 16); v128.store(state, x2, 32);
  v128.store(state, y1, 48); v128.store(state, y2, 64);
  v128.store(state, z1, 80); v128.store(state, z2, 96);
}
