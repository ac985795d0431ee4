import { PacketJoiner, pageAt } from '../src/codecs/ogg/pages.js';

export function oggPages(bytes) {
  const pages = [];
  for (let at = 0; at < bytes.length; at += pages.at(-1).bytes.length) pages.push(pageAt(bytes.subarray(at)));
  return pages;
}

export function oggPackets(bytes) {
  const joiner = new PacketJoiner();
  return oggPages(bytes).flatMap((page) => joiner.push(page, false));
}
