// FLAC frames written and read one bit at a time, as plainly as the format can be put, to hold the kernels to.

function crcOf(polynomial, bits) {
  return (bytes, soFar = 0) => {
    let crc = soFar;
    for (const byte of bytes) {
      crc ^= byte << (bits - 8);
      for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc >> (bits - 1) ? polynomial : 0);
    }
    return crc;
  };
}

export const crc8 = crcOf(0x107, 8);
export const crc16 = crcOf(0x1_8005, 16);

export const Stereo = { leftRight: 1, leftSide: 8, sideRight: 9, midSide: 10 };
export const FIXED_WEIGHTS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];

export const sideChannel = (code) => (code === Stereo.sideRight ? 0 : code >= Stereo.leftSide ? 1 : -1);

/** The sums are below 2 ** 53, and so are exact. */
export const guess = (samples, index, weights, shift) =>
  Math.floor(weights.reduce((sum, weight, lag) => sum + weight * samples[index - 1 - lag], 0) / 2 ** shift);

/** The channels that a frame stores. */
export function storedPlanes(planes, code) {
  if (code < Stereo.leftSide) return planes;
  const [left, right] = planes;
  const side = left.map((sample, index) => sample - right[index]);
  const mid = left.map((sample, index) => Math.floor((sample + right[index]) / 2));
  return code === Stereo.leftSide ? [left, side] : code === Stereo.sideRight ? [side, right] : [mid, side];
}

/** Interleaved and little-endian, with any spare bits at the low end. */
export function pcmOf(planes, bits) {
  const width = Math.ceil(bits / 8);
  const pcm = Buffer.alloc(planes.length * planes[0].length * width);
  for (const [channel, plane] of planes.entries())
    for (const [frame, sample] of plane.entries())
      pcm.writeIntLE(sample * 2 ** (8 * width - bits), (frame * planes.length + channel) * width, width);
  return pcm;
}

// Bits are strings of "0" and "1".
const field = (value, bits) =>
  bits === 0 ? '' : (value < 0 ? value + 2 ** bits : value).toString(2).padStart(bits, '0');
const unary = (zeros) => `${'0'.repeat(zeros)}1`;
const bytesOf = (bits) => Buffer.from(bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)));

export const fold = (error) => (error < 0 ? -2 * error - 1 : 2 * error);

/** `choose` is given a partition's errors, and returns `{ parameter }`, or `{ plainBits }` to store them as they are. */
function errorBits(errors, order, { partitionOrder, parameterBits, choose }) {
  const size = errors.length / 2 ** partitionOrder;
  let bits = field(parameterBits - 4, 2) + field(partitionOrder, 4);
  for (let start = 0; start < errors.length; start += size) {
    const part = errors.slice(Math.max(start, order), start + size);
    const { parameter, plainBits } = choose(part);
    const rice = (value) => unary(Math.floor(value / 2 ** parameter)) + field(value % 2 ** parameter, parameter);
    if (plainBits === undefined) bits += field(parameter, parameterBits) + part.map(fold).map(rice).join('');
    else bits += field(-1, parameterBits) + field(plainBits, 5) + part.map((error) => field(error, plainBits)).join('');
  }
  return bits;
}

/** `coding.type` is constant, verbatim, fixed or stored. The last two have `weights`, and what `errorBits` takes. */
function subframeBits(plane, fullBits, coding) {
  const { type, wasted = 0, weights = [], shift = 0, precision } = coding;
  const [samples, order] = [plane.map((sample) => sample / 2 ** wasted), weights.length];
  const code = { constant: 0, verbatim: 1, fixed: 8 + order, stored: 31 + order }[type];
  const plain = samples.slice(0, { constant: 1, verbatim: samples.length }[type] ?? order);
  let bits = field(code, 7) + (wasted ? `1${unary(wasted - 1)}` : '0');
  bits += plain.map((sample) => field(sample, fullBits - wasted)).join('');
  if (code < 8) return bits;
  if (type === 'stored')
    bits += field(precision - 1, 4) + field(shift, 5) + weights.map((weight) => field(weight, precision)).join('');
  const errors = samples.map((sample, index) => (index < order ? 0 : sample - guess(samples, index, weights, shift)));
  return bits + errorBits(errors, order, coding);
}

/** A frame that leaves its rate and its bits to the STREAMINFO block. `planes` are the stored ones. */
export function writeFrame({ planes, bits, code, codings, number = 0 }) {
  const head = bytesOf(
    [field(0xfff8_70, 24), field(code, 4), '0000', field(number, 8), field(planes[0].length - 1, 16)].join(''),
  );
  const subframes = planes.map((plane, at) =>
    subframeBits(plane, bits + Number(at === sideChannel(code)), codings[at]),
  );
  const body = Buffer.concat([head, Buffer.of(crc8(head)), bytesOf(subframes.join(''))]);
  return Buffer.concat([body, bytesOf(field(crc16(body), 16))]);
}

/** The stored channels of a frame whose header takes `headerBytes`, with the type of each, and its length. */
export function readFrame(bytes, { headerBytes, frames, channels, bits }) {
  let position = 8 * headerBytes;
  const bit = () => (bytes[position >> 3] >> (7 - (position++ & 7))) & 1;
  const unsigned = (count) => {
    let value = 0;
    for (let index = 0; index < count; index++) value = 2 * value + bit();
    return value;
  };
  const signed = (count) => -bit() * 2 ** (count - 1) + unsigned(count - 1) + 0;
  const zeros = () => {
    const start = position;
    while (position < 8 * bytes.length && bit() === 0);
    return position - start - 1;
  };
  const list = (length, make) => Array.from({ length }, make);

  function predicted(type, width) {
    const order = type >= 32 ? type - 31 : type - 8;
    const samples = list(order, () => signed(width));
    const [precision, shift] = type >= 32 ? [unsigned(4) + 1, signed(5)] : [0, 0];
    const weights = type >= 32 ? list(order, () => signed(precision)) : FIXED_WEIGHTS[order];
    const [parameterBits, size] = [4 + unsigned(2), frames / 2 ** unsigned(4)];
    for (let end = size; end <= frames; end += size) {
      for (const parameter = unsigned(parameterBits); samples.length < end; ) {
        const folded = zeros() * 2 ** parameter + unsigned(parameter);
        samples.push((folded % 2 ? -(folded + 1) / 2 : folded / 2) + guess(samples, samples.length, weights, shift));
      }
    }
    return samples;
  }

  const code = bytes[3] >> 4;
  const types = [];
  const planes = list(channels, (_, channel) => {
    const [type, wasted] = [unsigned(7), bit() ? zeros() + 1 : 0];
    const width = bits + Number(channel === sideChannel(code)) - wasted;
    types.push(type === 0 ? 'constant' : type === 1 ? 'verbatim' : type < 32 ? 'fixed' : 'stored');
    const samples =
      type === 0
        ? Array(frames).fill(signed(width))
        : type === 1
          ? list(frames, () => signed(width))
          : predicted(type, width);
    return samples.map((sample) => sample * 2 ** wasted);
  });
  return { code, planes, types, length: Math.ceil(position / 8) + 2 };
}
