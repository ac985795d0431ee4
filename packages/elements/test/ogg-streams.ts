import { PacketJoiner, PageWriter, pageAt } from '../src/codecs/ogg/pages.js';

export function oggPages(bytes) {
  const pages = [];
  for (let at = 0; at < bytes.length; at += pages.at(-1).bytes.length) pages.push(pageAt(bytes.subarray(at)));
  return pages;
}

export function oggPackets(bytes) {
  const joiner = new PacketJoiner();
  return oggPages(bytes).flatMap((page) => joiner.push(page, false));
}

/** A file's audio packets over and over, to at least `leastBytes`. Its positions say that each packet lasts 20 ms. */
export function repeatedOgg(bytes, headerCount, leastBytes) {
  const [writer, packets] = [new PageWriter(), oggPackets(bytes)];
  const pages = packets.splice(0, headerCount).map((packet) => writer.write([packet], 0));
  for (let [count, size] = [0, 0]; size < leastBytes; size += pages.at(-1).length) {
    const some = Array.from({ length: 40 }, () => packets[count++ % packets.length]);
    pages.push(writer.write(some, 960 * count));
  }
  return Buffer.concat([...pages, writer.write([], -1, true)]);
}
