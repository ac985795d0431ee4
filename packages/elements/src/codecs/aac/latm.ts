// LATM is how broadcasters put AAC in a transport stream. Only some frames repeat the codec's header, and neither that
// nor the packet starts on a whole byte.

import { BitReader } from '../bit-reader.js';
import type { Framing } from '../tracks/framed-track.js';
import { unreadable } from '../tracks/track.js';
import { aacCoding } from './aac-coding.js';

/** Eleven bits of sync, and thirteen of size. */
const SYNC_BYTES = 3;
/** The object types of HE-AAC, after which its output rate and the type of its core follow. */
const EXTENSION_TYPES = [5, 29];
const UNLISTED_RATE = 15;

const sizeAt = (bytes: Uint8Array, at: number) =>
  bytes[at] === 0x56 && bytes[at + 1] >= 0xe0 ? SYNC_BYTES + 256 * (bytes[at + 1] & 31) + bytes[at + 2] : 0;

const hasSetup = (bytes: Uint8Array, at: number) => bytes[at + SYNC_BYTES] < 0x80;

/** Reads an AudioSpecificConfig, as binary digits. Undefined if its channels have an unusual layout. */
function readConfig(bits: BitReader): string | undefined {
  let digits = '';
  const take = (count: number) => {
    const value = bits.unsigned(count);
    digits += value.toString(2).padStart(count, '0');
    return value;
  };
  const takeRate = () => take(4) === UNLISTED_RATE && take(24);
  const type = take(5);
  takeRate();
  if (take(4) === 0) return undefined;
  if (EXTENSION_TYPES.includes(type)) {
    takeRate();
    take(5);
  }
  // The length of a packet, whether a delay follows, and whether there are extensions.
  if (take(2) & 1) take(14);
  return take(1) === 0 ? digits : undefined;
}

/** Reads a StreamMuxConfig, and returns the codec's header. Undefined unless each frame is one packet of one stream. */
function readSetup(bits: BitReader): string | undefined {
  const number = () => bits.unsigned(8 * (bits.unsigned(2) + 1));
  const version = bits.unsigned(1);
  if (version === 1 && bits.unsigned(1) === 1) return undefined;
  if (version === 1) number();
  bits.skip(1);
  if (bits.unsigned(13) > 0) return undefined;
  const statedBits = version === 1 ? number() : 0;
  const config = readConfig(bits);
  if (!config || statedBits > 2 ** 16) return undefined;
  bits.skip(Math.max(statedBits - config.length, 0));
  if (bits.unsigned(3) > 0) return undefined;
  // How full the buffer is, the size of any other data, and a checksum.
  bits.skip(8);
  const hasOtherData = bits.unsigned(1) === 1;
  if (hasOtherData && version === 1) number();
  else if (hasOtherData) while (bits.unsigned(9) >= 256);
  bits.skip(8 * bits.unsigned(1));
  return config;
}

/** Undefined if the frame ends too soon. */
function reading<Result>(frame: Uint8Array, read: (bits: BitReader) => Result): Result | undefined {
  try {
    const bits = new BitReader(frame, SYNC_BYTES);
    bits.skip(1);
    return read(bits);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const configAt = (bytes: Uint8Array, at: number) => reading(bytes.subarray(at, at + sizeAt(bytes, at)), readSetup);

export const LATM_FRAMING: Framing = {
  headerBytes: SYNC_BYTES + 1,
  bytesAt: (bytes, at) => (at + SYNC_BYTES < bytes.length ? sizeAt(bytes, at) : 0),
  formatAt: (bytes, at) => (hasSetup(bytes, at) ? Number.parseInt(configAt(bytes, at) ?? '0', 2) : undefined),
  codingOf(frame) {
    const octets = configAt(frame, 0)?.match(/.{1,8}/g);
    if (!octets) return unreadable('an unusual kind of LATM');
    return aacCoding(Uint8Array.from(octets, (octet) => Number.parseInt(octet.padEnd(8, '0'), 2)));
  },
  unwrap(frame) {
    const packet = reading(frame, (bits) => {
      if (hasSetup(frame, 0)) readSetup(bits);
      let size = 0;
      for (let part = 255; part === 255; size += part) part = bits.unsigned(8);
      const bytes = new Uint8Array(size);
      for (let at = 0; at < size; at++) bytes[at] = bits.unsigned(8);
      return bytes;
    });
    // The decoder then reports it as damaged.
    return { packet: packet ?? Uint8Array.of(0) };
  },
};
