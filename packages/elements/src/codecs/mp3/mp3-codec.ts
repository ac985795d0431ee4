// How the frames of two MP3 encoders are joined. Two things tie a frame to those before it:
//
// - Its data may begin in the space that earlier frames have left over, the bit reservoir. So the earlier encoder must
//   have left at least as much space as the later one has used, and those bytes are copied over.
// - Its first window overlaps the one before, and their aliasing cancels only if the two halves have the same shape.

import { joinBytes } from '../../dsp/bytes.js';
import { BitReader } from '../bit-reader.js';
import type { PacketCodec } from '../sections/packet-codec.js';
import { type MpegHeader, mpegHeaderAt, sideInfoEnd } from './frame-header.js';
import { LameEncoder, type Mp3Settings } from './lame.js';

/** At 44.1 kHz, the pattern of frames with a byte of padding repeats after 49. A multiple of that keeps it unbroken. */
const SECTION_PACKETS = 12 * 49;
/** LAME shares out bits by a history of 19 frames. With a shorter pre-roll, the noise after a join is 1 to 2 dB higher. */
const PRE_ROLL = 22;
/** LAME gives a frame when it has had the next two blocks, and the first packet cannot always be joined. */
const OVERLAP = 4;

/** The block types whose window begins with a short slope: short, and stop. */
const FIRST_SHORT_SLOPE = 2;

const isMpeg1 = (sampleRate: number) => sampleRate >= 32_000;

/** How many bytes before the frame its data begins, and for each channel whether its first window rises steeply. */
function startOf(frame: Uint8Array): { readonly borrowed: number; readonly slopes: boolean[] } {
  const { sampleRate, channels } = mpegHeaderAt(frame, 0) as MpegHeader;
  const mpeg1 = isMpeg1(sampleRate);
  const bits = new BitReader(frame, 4);
  const borrowed = bits.unsigned(mpeg1 ? 9 : 8);
  // The private bits, and in MPEG-1 those for sharing scale factors.
  bits.skip(mpeg1 ? (channels === 1 ? 9 : 11) : channels);
  const slopes = Array.from({ length: channels }, () => {
    // The sizes and the gains come before the window, and the tables after it.
    bits.skip(mpeg1 ? 33 : 38);
    const [switched, blockType] = [bits.unsigned(1), bits.unsigned(2)];
    bits.skip(mpeg1 ? 23 : 22);
    return switched === 1 && blockType >= FIRST_SHORT_SLOPE;
  });
  return { borrowed, slopes };
}

/** What follows the header and the side information. */
const dataOf = (frame: Uint8Array) => frame.subarray((mpegHeaderAt(frame, 0) as MpegHeader).tagOffset);

function join(earlier: readonly Uint8Array[], later: readonly Uint8Array[]): boolean {
  const [old, fresh] = [earlier, later].map((frames) => startOf(frames[frames.length - 1]));
  if (fresh.borrowed > old.borrowed || fresh.slopes.some((slope, channel) => slope !== old.slopes[channel]))
    return false;
  const data = joinBytes(later.slice(0, -1).map(dataOf));
  let left = data.subarray(data.length - fresh.borrowed);
  for (const space of earlier.slice(0, -1).map(dataOf).reverse()) {
    const count = Math.min(space.length, left.length);
    space.set(left.subarray(left.length - count), space.length - count);
    left = left.subarray(0, left.length - count);
  }
  return true;
}

/** Over how many frames a full reservoir can be spread. */
function reservoirFrames({ sampleRate, channels, bitrateKbps }: Mp3Settings, packetFrames: number): number {
  const mpeg1 = isMpeg1(sampleRate);
  const dataBytes = Math.floor((125 * packetFrames * bitrateKbps) / sampleRate) - sideInfoEnd(mpeg1, channels);
  return Math.ceil((mpeg1 ? 511 : 255) / dataBytes);
}

export function mp3Codec(settings: Mp3Settings): PacketCodec {
  const { sampleRate, channels, bitrateKbps } = settings;
  const packetFrames = isMpeg1(sampleRate) ? 1152 : 576;
  const reach = reservoirFrames(settings, packetFrames);
  return {
    format: { sampleFormat: 'f32le', sampleRate, channels },
    packetFrames,
    open: () => new LameEncoder(settings),
    sections: {
      recipe: { name: 'mp3', sampleRate, channels, bitrateKbps },
      length: SECTION_PACKETS,
      preRoll: Math.max(PRE_ROLL, reach),
      overlap: OVERLAP + reach,
      reach,
      join,
    },
  };
}
