import type { MPEGDecoder } from 'mpg123-decoder';
import { toBytes } from '../../dsp/bytes.js';
import { interleaveInto, withoutPrinting } from '../planes.js';
import type { Coding } from '../tracks/track.js';
import { type MpegHeader, mpegHeaderAt, sameStream } from './frame-header.js';
import { openMpegDecoder } from './mpeg-decoder.js';

/** A frame may draw on 511 bytes of those before it, and at the lowest bit rate a frame has few to spare. */
const PRE_ROLL_PACKETS = 64;
/** The decoder's filter adds up its terms in an order that comes round after this many, and so rounds alike. */
const PERIOD_PACKETS = 8;

/** How many whole frames of the stream a packet is. It is 0 if it is anything else. */
function countFrames(packet: Uint8Array, stream: MpegHeader): number {
  let [at, count] = [0, 0];
  for (let header = mpegHeaderAt(packet, 0); header && sameStream(header, stream); header = mpegHeaderAt(packet, at)) {
    at += header.bytes;
    count++;
  }
  return at === packet.length ? count : 0;
}

/** MPEG audio in packets. The layer that the container names is only for listing it: the frames say which it is. */
export const mpegCoding = (layer: number): Coding => ({
  codec: `mp${layer}`,
  open(_file, first) {
    const stream = mpegHeaderAt(first, 0);
    if (!stream) return undefined;
    const { sampleRate, channels } = stream;
    const framesOf = (packet: Uint8Array) => Math.max(countFrames(packet, stream), 1) * stream.frames;
    let decoder: MPEGDecoder | undefined;
    return {
      codec: `mp${stream.layer}`,
      format: { sampleFormat: 'f32le', sampleRate, channels },
      preRollFrames: PRE_ROLL_PACKETS * stream.frames,
      periodFrames: PERIOD_PACKETS * stream.frames,
      framesOf,
      async decode(packets, frames, onDamage) {
        const mpg123 = decoder ?? (await openMpegDecoder());
        decoder = mpg123;
        const samples = new Float32Array(frames * channels);
        let at = 0;
        for (const packet of packets) {
          const decoded = countFrames(packet, stream) > 0 ? withoutPrinting(() => mpg123.decode(packet)) : undefined;
          if (decoded?.errors.length === 0) {
            const given = Math.min(decoded.samplesDecoded, framesOf(packet));
            interleaveInto(samples.subarray(at), decoded.channelData.slice(0, channels), 0, given);
          } else onDamage(packet);
          at += framesOf(packet) * channels;
        }
        return toBytes(samples);
      },
      close: () => decoder?.free(),
    };
  },
});
