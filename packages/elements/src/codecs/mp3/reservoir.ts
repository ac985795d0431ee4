// A layer III frame may keep the start of its data in the frames before it, the bit reservoir. After a seek, or in a
// stream that was joined midway, the first frames reach back to bytes that the decoder never saw. It then decodes
// garbage and may give a frame up halfway, which changes how it rounds every sample after that.

import { unsigned } from '../byte-reader.js';
import { MPEG1_BITRATES, MPEG2_BITRATES, type MpegHeader } from './frame-header.js';
import type { MpegFrame } from './mpeg-frames.js';

const HEADER_BYTES = 4;
const CHECKSUM_BYTES = 2;

const isMpeg1 = ({ frames }: MpegHeader) => frames === 1152;

/** How far back a frame can reach. */
const reservoirBytesOf = (header: MpegHeader): number => (isMpeg1(header) ? 511 : 255);

/** Follows the frames that a new decoder is given. */
export class Reservoir {
  #bytes = 0;

  /** The frame's bytes. If it reaches back too far, they are those of a silent frame that only hands its data on. */
  admit({ header, bytes }: MpegFrame): Uint8Array {
    const held = this.#bytes;
    if (header.layer !== 3 || held >= reservoirBytesOf(header)) return bytes;
    const sideInfoAt = HEADER_BYTES + (bytes[1] & 1 ? 0 : CHECKSUM_BYTES);
    const dataAt = sideInfoAt + header.tagOffset - HEADER_BYTES;
    this.#bytes += Math.max(bytes.length - dataAt, 0);
    // The side information starts with how far back the frame reaches, in 9 bits or in 8.
    const spareBits = isMpeg1(header) ? 7 : 8;
    if (((bytes[sideInfoAt] << 8) | bytes[sideInfoAt + 1]) >> spareBits <= held) return bytes;
    const silent = new Uint8Array(bytes).fill(0, sideInfoAt, dataAt);
    silent.set(unsigned(held << spareBits, 2, 'be'), sideInfoAt);
    return silent;
  }
}

/**
 * How many MPEG frames must be decoded before one for it to come out exactly. Two fill the filter banks, and the rest
 * fill the reservoir for those, which takes the most frames at the lowest bit rate.
 */
export function preRollOf(header: MpegHeader): number {
  if (header.layer !== 3) return 2;
  const [bitrate] = isMpeg1(header) ? MPEG1_BITRATES : MPEG2_BITRATES;
  const leastBytes = Math.floor((125 * header.frames * bitrate) / header.sampleRate);
  return 2 + Math.ceil(reservoirBytesOf(header) / Math.max(leastBytes - header.tagOffset - CHECKSUM_BYTES, 1));
}
