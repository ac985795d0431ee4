/** For a CRC that takes the highest bit first and starts from zero, as Ogg's does. */
function tableOf(polynomial: number, bits: number): Uint32Array {
  return Uint32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = value < 0 ? (value << 1) ^ (polynomial << (32 - bits)) : value << 1;
    return value;
  });
}

/** It takes eight bytes at a time, with a table for each of their places. */
function crcOf(polynomial: number, bits: number): (bytes: Uint8Array, soFar?: number) => number {
  const table = new Int32Array(8 * 256);
  table.set(tableOf(polynomial, bits));
  for (let at = 256; at < table.length; at++) table[at] = (table[at - 256] << 8) ^ table[table[at - 256] >>> 24];
  return (bytes, soFar = 0) => update(table, bytes, soFar << (32 - bits)) >>> (32 - bits);
}

function update(table: Int32Array, bytes: Uint8Array, start: number): number {
  const { length } = bytes;
  let value = start;
  let at = 0;
  for (; at + 8 <= length; at += 8) {
    value =
      table[0x700 ^ (value >>> 24) ^ bytes[at]] ^
      table[0x600 ^ ((value >>> 16) & 255) ^ bytes[at + 1]] ^
      table[0x500 ^ ((value >>> 8) & 255) ^ bytes[at + 2]] ^
      table[0x400 ^ (value & 255) ^ bytes[at + 3]] ^
      table[0x300 ^ bytes[at + 4]] ^
      table[0x200 ^ bytes[at + 5]] ^
      table[0x100 ^ bytes[at + 6]] ^
      table[bytes[at + 7]];
  }
  for (; at < length; at++) value = (value << 8) ^ table[(value >>> 24) ^ bytes[at]];
  return value;
}

export const crc32 = crcOf(0x04c1_1db7, 32);

const REFLECTED_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = (value >> 1) ^ (0xa001 & -(value & 1));
  return value;
});

/** The polynomial 0x8005, lowest bit first, as in the LAME tag. */
export function crc16Reflected(bytes: Uint8Array, soFar = 0): number {
  let value = soFar;
  for (let at = 0; at < bytes.length; at++) value = (value >> 8) ^ REFLECTED_TABLE[(value ^ bytes[at]) & 255];
  return value;
}
