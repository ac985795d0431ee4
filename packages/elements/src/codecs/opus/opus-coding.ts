import { toBytes } from '../../dsp/bytes.js';
import { interleaveInto } from '../planes.js';
import type { Coding } from '../tracks/track.js';
import { readOpusHead } from './opus-head.js';
import { OPUS_RATE, OpusPacketDecoder, PRE_ROLL_FRAMES, packetFrames } from './packet-decoder.js';

/** Opus, from the header that starts with "OpusHead". */
export const opusCoding = (head: Uint8Array): Coding => ({
  codec: 'opus',
  open(file) {
    const { layout, preSkip, gain } = readOpusHead(file, head);
    const { channels } = layout;
    let decoder: OpusPacketDecoder | undefined;
    return {
      codec: 'opus',
      format: { sampleFormat: 'f32le', sampleRate: OPUS_RATE, channels },
      preRollFrames: PRE_ROLL_FRAMES,
      primingFrames: preSkip,
      framesOf: packetFrames,
      async decode(packets, frames, onDamage) {
        decoder ??= await OpusPacketDecoder.open(layout);
        const samples = new Float32Array(frames * channels);
        let at = 0;
        for (const packet of packets) {
          const planes = decoder.decode(packet, () => onDamage(packet));
          interleaveInto(samples.subarray(at), planes, 0, packetFrames(packet));
          at += packetFrames(packet) * channels;
        }
        return toBytes(gain === 1 ? samples : samples.map((sample) => sample * gain));
      },
      close: () => decoder?.close(),
    };
  },
});
