// Writes FLAC streams that no encoder at hand makes, and long ones quickly: every sample is stored as it is.
import { crc16 } from '../src/codecs/flac/frame-reader.js';
import { PageWriter } from '../src/codecs/ogg/pages.js';
import { join, number } from './files.js';
import { crc8 } from './flac-reference.js';

const BITS_CODES = { 8: 1, 16: 4, 24: 6 };

/** Like a UTF-8 character. */
function coded(value) {
  if (value < 128) return [value];
  const tail = [];
  for (; value >= 64 >> tail.length; value >>= 6) tail.unshift(128 | (value & 63));
  return [((0xff80 >> tail.length) & 255) | value, ...tail];
}

/**
 * The frames of a stream, whose sizes are taken in turn from `blocks`. Every byte of a block's samples is the block's
 * index, so a wrong block is seen at once. `first` is the index of the first.
 */
export function flacFrames({ count, blocks = [4096], sampleRate = 8000, channels = 1, bits = 16, first = 0 }) {
  const variable = blocks.length > 1;
  let frame = 0;
  return Array.from({ length: count }, (_, offset) => {
    const [index, size] = [first + offset, blocks[offset % blocks.length]];
    const codes = [0xff, variable ? 0xf9 : 0xf8, 0x7d, ((channels - 1) << 4) | (BITS_CODES[bits] << 1)];
    const header = join(
      [Buffer.from([...codes, ...coded(variable ? frame : index)])],
      number(size - 1, 2, 'be'),
      number(sampleRate, 2, 'be'),
    );
    const samples = Buffer.alloc((size * bits) / 8, index % 127);
    const body = join(header, number(crc8(header), 1), Array(channels).fill(['\x02', samples]).flat());
    frame += size;
    return {
      bytes: join(body, number(crc16(body), 2, 'be')),
      size,
      pcm: Buffer.alloc(samples.length * channels, index % 127),
    };
  });
}

export function flacHeader({ sampleRate = 8000, channels = 1, bits = 16, totalFrames = 0 } = {}) {
  const packed = sampleRate * 2 ** 12 + ((channels - 1) << 9) + ((bits - 1) << 4);
  const fields = [number(16, 2, 'be'), number(32_768, 2, 'be'), Buffer.alloc(6), number(packed, 4, 'be')];
  return join('fLaC\x80\0\0\x22', fields, number(totalFrames, 4, 'be'), Buffer.alloc(16));
}

export const nativeFlac = (frames, info) =>
  join(
    flacHeader(info),
    frames.map(({ bytes }) => bytes),
  );

/** With so many frames to a run of pages that packets run on from one page to the next. */
export function oggFlac(frames, info) {
  const writer = new PageWriter();
  const pages = [writer.write([join('\x7fFLAC\x01\0\0\0', flacHeader(info))], 0)];
  for (let [at, granule] = [0, 0]; at < frames.length; at += 3) {
    const some = frames.slice(at, at + 3);
    granule += some.reduce((sum, { size }) => sum + size, 0);
    pages.push(
      writer.write(
        some.map(({ bytes }) => bytes),
        granule,
        at + 3 >= frames.length,
      ),
    );
  }
  return join(pages);
}
