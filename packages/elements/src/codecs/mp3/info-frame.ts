import { joinBytes } from '../../dsp/bytes.js';
import { ascii, unsigned } from '../byte-reader.js';
import { crc16Reflected } from '../crc.js';
import { type MpegHeader, mpegHeaderAt } from './frame-header.js';

/** What LAME puts in front of the audio. */
export const ENCODER_DELAY = 576;
const TAG_BYTES = 156;

/** What is known once the whole stream has been encoded. */
export interface Mp3Totals {
  /** The MPEG frames, their bytes and the checksum of those. */
  readonly count: number;
  readonly bytes: number;
  readonly crc: number;
  /** The audio frames that went in. */
  readonly frames: number;
}

/** The silent first frame whose LAME tag lets a decoder give back the exact length. `model` is any frame's header. */
export function infoFrame(model: Uint8Array, totals: Mp3Totals | undefined): Uint8Array {
  // It has the stream's own bit rate if that leaves room for the tag, no padding, and no checksum.
  const first = Uint8Array.of(model[0], model[1] | 1, model[2] & 0xfd, model[3]);
  const headerOf = () => mpegHeaderAt(first, 0) as MpegHeader;
  while (headerOf().bytes < headerOf().tagOffset + TAG_BYTES) first[2] += 0x10;
  const { bytes, frames, tagOffset } = headerOf();

  const size = totals ? bytes + totals.bytes : 0;
  const padding = totals ? totals.count * frames - ENCODER_DELAY - totals.frames : 0;
  const word = (value: number) => unsigned(value, 4, 'be');
  const seekTable = Uint8Array.from({ length: 100 }, (_, percent) => (256 * percent) / 100);
  const tag = joinBytes([
    ...[ascii('Info'), word(0b1111), word(totals?.count ?? 0), word(size), seekTable, word(0)],
    ...[ascii('LAME3.100'), Uint8Array.of(1), new Uint8Array(11), unsigned(ENCODER_DELAY * 4096 + padding, 3, 'be')],
    ...[new Uint8Array(4), word(size), unsigned(totals?.crc ?? 0, 2, 'be')],
  ]);
  const frame = new Uint8Array(bytes);
  frame.set(first);
  frame.set(tag, tagOffset);
  frame.set(unsigned(crc16Reflected(frame.subarray(0, tagOffset + tag.length)), 2, 'be'), tagOffset + tag.length);
  return frame;
}
