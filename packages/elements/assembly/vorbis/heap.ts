// A stream's memory. All of it is allocated while the setup header is read, and freed at once for the next stream.

const PAGE_BYTES = 65536;
const START = (__heap_base + 15) & ~15;
/** Spare bytes after each allocation, for the loops that work on whole vectors. */
const SLACK_BYTES = 16;

let top = START;

/** The bytes are zeros, and are aligned for vectors. */
export function allocate(bytes: usize): usize {
  const address = top;
  top += (bytes + SLACK_BYTES + 15) & ~15;
  const lacking = <i32>(top / PAGE_BYTES) + 1 - memory.size();
  if (lacking > 0) memory.grow(max(lacking, 16));
  return address;
}

@inline export function create<Fields>(): Fields {
  return changetype<Fields>(allocate(offsetof<Fields>()));
}

export function allocatedBytes(): usize {
  return top - START;
}

export function freeAll(): void {
  memory.fill(START, 0, top - START);
  top = START;
}

/** Item `index` of a list of addresses. */
@inline export function itemAt<Item>(list: usize, index: i32): Item {
  return changetype<Item>(load<usize>(list + 4 * index));
}

@inline export function setItem<Item>(list: usize, index: i32, item: Item): void {
  store<usize>(list + 4 * index, changetype<usize>(item));
}
