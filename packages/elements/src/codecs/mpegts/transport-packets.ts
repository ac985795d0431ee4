// A transport stream is a row of packets of 188 bytes, each marked with the id of the stream that it carries a piece of.

import type { ByteReader } from '../byte-reader.js';

export const PACKET_BYTES = 188;
export const SYNC_BYTE = 0x47;
/** Blu-ray and cameras add four bytes to each packet, and some receivers sixteen. */
const STRIDES = [PACKET_BYTES, PACKET_BYTES + 4, PACKET_BYTES + 16];
const PROOF_PACKETS = 5;

export const startsPacket = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === SYNC_BYTE && (bytes[at + 3] & 0x30) !== 0;

export const streamIdAt = (bytes: Uint8Array, at: number): number => ((bytes[at + 1] & 31) << 8) | bytes[at + 2];

/** How far apart the packets are, if a row of them starts `at` bytes ahead. It looks no further than it takes to tell. */
export async function strideAt(reader: ByteReader, at: number): Promise<number | undefined> {
  for (const stride of STRIDES) {
    const startsAt = async (next: number) => startsPacket(await reader.lookAhead(next + 4), next);
    let count = 0;
    while (count < PROOF_PACKETS && (await startsAt(at + count * stride))) count++;
    const reachesEnd = count > 2 && (await reader.lookAhead(0)).length <= at + count * stride;
    if (count === PROOF_PACKETS || reachesEnd) return stride;
  }
  return undefined;
}

/**
 * Whether a transport stream starts `at` bytes ahead. A steady tone may have a row of sync bytes too, so one of the
 * packets must also start the list of programs, or three must be numbered in a row.
 */
export async function startsTransportStream(reader: ByteReader, at: number): Promise<boolean> {
  const stride = await strideAt(reader, at);
  const { held } = reader;
  for (let count = 0; stride && count < PROOF_PACKETS; count++) {
    const [last, next] = [at + (count - 1) * stride, at + count * stride];
    if (held[next + 1] === 0x40 && held[next + 2] === 0 && held[next + 3] >> 4 === 1 && held[next + 4] === 0)
      return true;
    const countsOn = (from: number, to: number) =>
      streamIdAt(held, from) === streamIdAt(held, to) && ((held[to + 3] - held[from + 3]) & 15) === 1;
    if (count > 1 && countsOn(last - stride, last) && countsOn(last, next)) return true;
  }
  return false;
}

export const isScrambled = (packet: Uint8Array): boolean => packet[3] >= 0x80;

/** What a packet carries. Undefined if that is nothing. */
export function payloadOf(packet: Uint8Array): Uint8Array | undefined {
  return packet[3] & 0x10 ? packet.subarray(packet[3] & 0x20 ? 5 + packet[4] : 4) : undefined;
}

/** Whether a packet starts a table, or a PES packet: a unit of a sound track. */
export const startsUnit = (packet: Uint8Array): boolean => (packet[1] & 0x40) !== 0;
