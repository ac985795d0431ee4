/** For a CRC that takes the highest bit first and starts from zero, as those of FLAC and Ogg do. */
function tableOf(polynomial: number, bits: number): Uint32Array {
  return Uint32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = value < 0 ? (value << 1) ^ (polynomial << (32 - bits)) : value << 1;
    return value;
  });
}

function crcOf(polynomial: number, bits: number): (bytes: Uint8Array, soFar?: number) => number {
  const table = tableOf(polynomial, bits);
  return (bytes, soFar = 0) => {
    let value = soFar << (32 - bits);
    for (let index = 0; index < bytes.length; index++) value = (value << 8) ^ table[(value >>> 24) ^ bytes[index]];
    return value >>> (32 - bits);
  };
}

export const crc8 = crcOf(0x07, 8);
export const crc16 = crcOf(0x8005, 16);
export const crc32 = crcOf(0x04c1_1db7, 32);

/** The same polynomial as `crc16`, lowest bit first, as in the LAME tag. */
export function crc16Reflected(bytes: Uint8Array, soFar = 0): number {
  let value = soFar;
  for (const byte of bytes) {
    value ^= byte;
    for (let bit = 0; bit < 8; bit++) value = (value >> 1) ^ (0xa001 & -(value & 1));
  }
  return value;
}
