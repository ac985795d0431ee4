// A frame may have a CRC after its header. It covers the header's last two bytes and the side information.

const POLYNOMIAL = 0x8005;
const STEPS = memory.data(256 * 2, 2);

for (let byte = 0; byte < 256; byte++) {
  let value = byte << 8;
  for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value & 0x8000 ? POLYNOMIAL : 0);
  store<u16>(STEPS + 2 * byte, value);
}

function update(crc: u32, from: usize, to: usize): u32 {
  for (let at = from; at < to; at++) crc = ((crc << 8) & 0xffff) ^ load<u16>(STEPS + 2 * ((crc >> 8) ^ load<u8>(at)));
  return crc;
}

export function checksumMatches(frame: usize, sideBytes: i32): bool {
  return update(update(0xffff, frame + 2, frame + 4), frame + 6, frame + sideBytes) == bswap<u16>(load<u16>(frame + 4));
}
