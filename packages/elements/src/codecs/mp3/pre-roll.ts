import { MPEG1_BITRATES, MPEG2_BITRATES, type MpegHeader } from './frame-header.js';

const CHECKSUM_BYTES = 2;

/**
 * How many MPEG frames must be decoded before one for it to come out exactly. Two fill the filter banks. A layer III
 * frame may also keep the start of its data in the frames before it, the bit reservoir, so the rest fill that for those
 * two. It takes the most frames at the lowest bit rate.
 */
export function preRollOf(header: MpegHeader): number {
  if (header.layer !== 3) return 2;
  const [[bitrate], reservoirBytes] = header.frames === 1152 ? [MPEG1_BITRATES, 511] : [MPEG2_BITRATES, 255];
  const leastBytes = header.freeBytes ?? Math.floor((125 * header.frames * bitrate) / header.sampleRate);
  return 2 + Math.ceil(reservoirBytes / Math.max(leastBytes - header.tagOffset - CHECKSUM_BYTES, 1));
}
