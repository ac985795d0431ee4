// The bit reader, lowest bit first. A position is the address of a bit in the memory.

export let cursor: u32 = 0;
/** The position at which the packet ends. */
export let limit: u32 = 0;
/** Whether a header has broken a rule. */
export let isFaulty = false;

export function startReading(packet: usize, bytes: i32): void {
  cursor = 8 * <u32>packet;
  limit = cursor + 8 * bytes;
  isFaulty = false;
}

@inline export function seek(position: u32): void {
  cursor = position;
}

/** Whether more has been read than the packet has. An audio packet may end anywhere, and that is no fault. */
@inline export function isPastEnd(): bool {
  return cursor > limit;
}

/** At least 57 bits from `position` on. */
@inline export function peek(position: u32): u64 {
  return load<u64>(position >> 3) >> <u64>(position & 7);
}

/** Up to 32 bits. Once it is past the end, it gives zeros. */
export function readBits(count: i32): i32 {
  if (isPastEnd()) return 0;
  const value = peek(cursor) & ((<u64>1 << count) - 1);
  cursor += count;
  return <i32>value;
}

/** How many bits it takes to write a number. */
@inline export function widthOf(value: i32): i32 {
  return 32 - clz(value);
}

/** Notes a fault unless the rule is kept, and returns whether it is. */
export function check(rule: bool): bool {
  if (!rule) isFaulty = true;
  return rule;
}

/** Reads an index into a list of `count` items. One that is out of range is a fault, and gives 0. */
export function readIndex(bits: i32, count: i32): i32 {
  const index = readBits(bits);
  return check(index < count) ? index : 0;
}
