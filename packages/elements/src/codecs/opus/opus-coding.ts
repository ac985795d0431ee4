import type { Coding } from '../tracks/track.js';
import { readOpusHead } from './opus-head.js';
import { OPUS_RATE, packetFrames } from './packet.js';
import { OpusPacketDecoder, PRE_ROLL_FRAMES } from './packet-decoder.js';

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
      async decode(packets, frames, onDamage) {
        decoder ??= await OpusPacketDecoder.open(head);
        return decoder.decode(packets, file.room(4 * frames * channels), onDamage);
      },
      close: () => decoder?.close(),
    };
  },
});
