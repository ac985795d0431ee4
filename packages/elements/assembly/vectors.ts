@inline export function upperHalf(lanes: v128): v128 {
  return i64x2.shuffle(lanes, lanes, 1, 1);
}

/** The sums of the even and of the odd lanes of `a`, and then those of `b`. */
@inline export function addHalves(a: v128, b: v128): v128 {
  return f32x4.add(i64x2.shuffle(a, b, 0, 2), i64x2.shuffle(a, b, 1, 3));
}

@inline export function sumOfLanes(lanes: v128): f32 {
  const halves = f32x4.add(lanes, upperHalf(lanes));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

@inline function product(a: usize, b: usize): v128 {
  return f32x4.mul(v128.load(a), v128.load(b));
}

export function dot(a: usize, b: usize, count: i32): f32 {
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0;
  const end = a + 4 * count;
  const wholeEnd = a + 4 * (count & ~15);
  if (a < wholeEnd) do {
    s0 = f32x4.add(s0, product(a, b));
    s1 = f32x4.add(s1, product(a + 16, b + 16));
    s2 = f32x4.add(s2, product(a + 32, b + 32));
    s3 = f32x4.add(s3, product(a + 48, b + 48));
    a += 64;
    b += 64;
  } while (a < wholeEnd);
  for (; a + 16 <= end; a += 16, b += 16) s0 = f32x4.add(s0, product(a, b));
  let sum = sumOfLanes(f32x4.add(f32x4.add(s0, s1), f32x4.add(s2, s3)));
  for (; a < end; a += 4, b += 4) sum += load<f32>(a) * load<f32>(b);
  return sum;
}
