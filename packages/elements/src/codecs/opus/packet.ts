// What can be told of an Opus packet without decoding it. See RFC 6716, section 3 and appendix B.

import { joinBytes } from '../../dsp/bytes.js';

/** Opus counts time at this rate, whatever it was made from. */
export const OPUS_RATE = 48_000;
/** The longest that a packet can last is 120 ms. */
export const MOST_FRAMES = 5760;

const SILK_FRAMES = [480, 960, 1920, 2880];

/** How many frames a packet stands for, by its first bytes. It is 0 for one that cannot be valid. */
export function packetFrames(packet: Uint8Array): number {
  if (packet.length === 0) return 0;
  const [mode, code] = [packet[0] >> 3, packet[0] & 3];
  const each = mode < 12 ? SILK_FRAMES[mode & 3] : mode < 16 ? 480 << (mode & 1) : 120 << (mode & 3);
  const frames = each * (code === 0 ? 1 : code < 3 ? 2 : packet[1] & 63);
  return frames <= MOST_FRAMES ? frames : 0;
}

/** A self-delimited packet states one more length than a plain one. Returns the plain one, and the bytes after it. */
function takeDelimited(bytes: Uint8Array): [plain: Uint8Array, rest: Uint8Array] | undefined {
  const code = bytes[0] & 3;
  const count = code === 0 ? 1 : code < 3 ? 2 : bytes[1] & 63;
  const lengthsVary = code === 2 || (code === 3 && bytes[1] >= 128);
  let at = code === 3 ? 2 : 1;
  const readLength = () => (bytes[at] < 252 ? bytes[at++] : bytes[at++] + 4 * bytes[at++]);

  let bodyBytes = 0;
  if (code === 3 && bytes[1] & 64) {
    for (; bytes[at] === 255; at++) bodyBytes += 254;
    bodyBytes += bytes[at++];
  }
  for (let index = 1; lengthsVary && index < count; index++) bodyBytes += readLength();
  const header = bytes.subarray(0, at);
  bodyBytes += readLength() * (lengthsVary ? 1 : count);
  // A header that is cut short makes this NaN.
  const end = at + bodyBytes;
  return end <= bytes.length ? [joinBytes([header, bytes.subarray(at, end)]), bytes.subarray(end)] : undefined;
}

/** The plain packet of each stream in a packet of so many streams. Undefined if they do not fit together. */
export function splitStreams(packet: Uint8Array, streamCount: number): Uint8Array[] | undefined {
  const parts = [packet];
  for (let index = 0; index < streamCount - 1; index++) {
    const taken = takeDelimited(parts[index]);
    if (!taken || packetFrames(taken[1]) !== packetFrames(packet)) return undefined;
    parts.splice(index, 1, ...taken);
  }
  return parts;
}
