// Ways to keep several packets in one run of bytes, each with its size in front.

/** Cuts bytes into packets of these sizes, and one more of the rest. Undefined if they do not fit. */
export function cutInto(bytes: Uint8Array, sizes: readonly number[]): Uint8Array[] | undefined {
  const packets: Uint8Array[] = [];
  let at = 0;
  for (const size of sizes) {
    if (!(size >= 0 && at + size <= bytes.length)) return undefined;
    packets.push(bytes.subarray(at, at + size));
    at += size;
  }
  return [...packets, bytes.subarray(at)];
}

/** The number of packets less one, and then the sizes of all but the last, each as bytes that are added up. */
export function xiphLaced(bytes: Uint8Array): Uint8Array[] | undefined {
  let at = 1;
  const sizes = Array.from({ length: bytes[0] }, () => {
    let size = 0;
    while (bytes[at] === 255) size += bytes[at++];
    return size + bytes[at++];
  });
  return cutInto(bytes.subarray(at), sizes);
}
