// What can be told of an Opus packet without decoding it. See RFC 6716, section 3 and appendix B.

import { joinBytes } from '../../dsp/bytes.js';

/** Opus counts time at this rate, whatever it was made from. */
export const OPUS_RATE = 48_000;
/** The longest that a packet can last is 120 ms. */
export const MOST_FRAMES = 5760;
/**
 * How much is decoded before a frame for it to come out right. The standard asks for 80 ms, after which the error is
 * still audible. Speech at a low bit rate is the slowest to settle, and takes about 1.5 s to give the same samples.
 */
export const PRE_ROLL_FRAMES = 2 * OPUS_RATE;

const SILK_FRAMES = [480, 960, 1920, 2880];

/** How many frames a packet stands for, by its first bytes. It is 0 for one that cannot be valid. */
export function packetFrames(packet: Uint8Array): number {
  if (packet.length === 0) return 0;
  const [mode, code] = [packet[0] >> 3, packet[0] & 3];
  const each = mode < 12 ? SILK_FRAMES[mode & 3] : mode < 16 ? 480 << (mode & 1) : 120 << (mode & 3);
  const frames = each * (code === 0 ? 1 : code < 3 ? 2 : packet[1] & 63);
  return frames <= MOST_FRAMES ? frames : 0;
}

/** Whether its sound is all in CELT, the layer for music, with none in SILK. */
export const isCelt = (packet: Uint8Array): boolean => packet[0] >= 128;

/** How a packet is divided into the codec's own frames. A number that the packet ends too soon for is NaN. */
interface Framing {
  readonly count: number;
  /** The bytes of all frames but the last, if they vary. */
  readonly lengths: readonly number[];
  readonly headerBytes: number;
  readonly paddingBytes: number;
}

/** A length takes two bytes if it is from this one up. */
const LONG_LENGTH = 252;
const lengthAt = (bytes: Uint8Array, at: number) => bytes[at] + (bytes[at] < LONG_LENGTH ? 0 : 4 * bytes[at + 1]);
const bytesOfLength = (length: number) => (length < LONG_LENGTH ? 1 : 2);
const sumOf = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0);

function framingOf(packet: Uint8Array): Framing {
  const code = packet[0] & 3;
  const count = code === 0 ? 1 : code < 3 ? 2 : packet[1] & 63;
  let [at, paddingBytes] = [code === 3 ? 2 : 1, 0];
  if (code === 3 && packet[1] & 64) {
    for (; packet[at] === 255; at++) paddingBytes += 254;
    paddingBytes += packet[at++];
  }
  const lengths: number[] = [];
  while ((code === 2 || (code === 3 && packet[1] >= 128)) && lengths.length < count - 1) {
    lengths.push(lengthAt(packet, at));
    at += bytesOfLength(lengthAt(packet, at));
  }
  return { count, lengths, headerBytes: at, paddingBytes };
}

/** The codec's own frames in a packet. Undefined if they do not fit it. */
export function splitFrames(packet: Uint8Array): Uint8Array[] | undefined {
  const { count, lengths, headerBytes, paddingBytes } = framingOf(packet);
  const rest = (packet.length - headerBytes - paddingBytes - sumOf(lengths)) / (count - lengths.length);
  if (!(Number.isInteger(rest) && rest >= 0 && packetFrames(packet) > 0)) return undefined;
  const frames: Uint8Array[] = [];
  for (let at = headerBytes; frames.length < count; ) {
    const length = lengths[frames.length] ?? rest;
    frames.push(packet.subarray(at, at + length));
    at += length;
  }
  return frames;
}

/**
 * A self-delimited packet also states the length that a plain one leaves out. Returns the plain one, and what follows.
 */
function takeDelimited(bytes: Uint8Array): [plain: Uint8Array, rest: Uint8Array] | undefined {
  const { count, lengths, headerBytes, paddingBytes } = framingOf(bytes);
  const stated = lengthAt(bytes, headerBytes);
  const start = headerBytes + bytesOfLength(stated);
  const end = start + sumOf(lengths) + stated * (count - lengths.length) + paddingBytes;
  if (!(end <= bytes.length)) return undefined;
  return [joinBytes([bytes.subarray(0, headerBytes), bytes.subarray(start, end)]), bytes.subarray(end)];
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
