import type { Coding } from '../tracks/track.js';
import { readOpusHead } from './opus-head.js';
import { OPUS_RATE, PRE_ROLL_FRAMES, packetFrames } from './packet.js';
import { OpusPacketDecoder } from './packet-decoder.js';

/** Opus, from the header that starts with "OpusHead". */
export const opusCoding = (header: Uint8Array): Coding => ({
  codec: 'opus',
  open(file) {
    const head = readOpusHead(file, header);
    const { channels } = head.layout;
    let decoder: OpusPacketDecoder | undefined;
    return {
      codec: 'opus',
      format: { sampleFormat: 'f32le', sampleRate: OPUS_RATE, channels },
      preRollFrames: PRE_ROLL_FRAMES,
      primingFrames: head.preSkip,
      framesOf: packetFrames,
      decode(packets, frames, onDamage) {
        decoder ??= new OpusPacketDecoder(head);
        return decoder.decode(packets, file.room(4 * frames * channels), onDamage);
      },
      close: () => decoder?.close(),
    };
  },
});
