import type { Coding } from '../tracks/track.js';
import { type MpegHeader, mpegHeaderAt, sameStream } from './frame-header.js';
import { type MpegDecoder, openMpegDecoder } from './mpeg-decoder.js';

/** A frame may draw on 511 bytes of those before it, and at the lowest bit rate a frame has few to spare. */
const PRE_ROLL_PACKETS = 64;
/** The filter of mpg123 adds up its terms in an order that comes round after this many, and so rounds alike. */
const PERIOD_PACKETS = 8;

/** The whole frames of the stream that a packet is. There are none if it is anything else. */
function framesIn(packet: Uint8Array, stream: MpegHeader): Uint8Array[] {
  const frames: Uint8Array[] = [];
  let at = 0;
  for (let header = mpegHeaderAt(packet, 0); header && sameStream(header, stream); header = mpegHeaderAt(packet, at)) {
    frames.push(packet.subarray(at, at + header.bytes));
    at += header.bytes;
  }
  return at === packet.length ? frames : [];
}

/** MPEG audio in packets. The layer that the container names is only for listing it: the frames say which it is. */
export const mpegCoding = (layer: number): Coding => ({
  codec: `mp${layer}`,
  open(file, first) {
    const stream = mpegHeaderAt(first, 0);
    if (!stream) return undefined;
    const { sampleRate, channels } = stream;
    const framesOf = (packet: Uint8Array) => Math.max(framesIn(packet, stream).length, 1) * stream.frames;
    let decoder: MpegDecoder | undefined;
    return {
      codec: `mp${stream.layer}`,
      format: { sampleFormat: 'f32le', sampleRate, channels },
      preRollFrames: PRE_ROLL_PACKETS * stream.frames,
      periodFrames: PERIOD_PACKETS * stream.frames,
      framesOf,
      async decode(packets, frames, onDamage) {
        decoder ??= await openMpegDecoder(stream);
        const samples = new Uint8Array(4 * frames * channels);
        const size = 4 * stream.frames * channels;
        let at = 0;
        for (const packet of packets) {
          const whole = framesIn(packet, stream);
          if (whole.length === 0) onDamage(packet);
          for (const [index, frame] of whole.entries()) {
            const damage = decoder.decode(frame, samples, at + index * size);
            if (damage) file.warnOfBadPacket(`is damaged: an MPEG frame ${damage}.`);
          }
          at += Math.max(whole.length, 1) * size;
        }
        return samples;
      },
      close: () => decoder?.close(),
    };
  },
});
