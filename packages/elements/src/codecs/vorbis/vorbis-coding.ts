import { xiphLaced } from '../tracks/lacing.js';
import type { Coding, PacketCodec } from '../tracks/track.js';
import { framesBetween, readVorbisIdentity, VorbisDecoder } from './vorbis-decoder.js';

/** Vorbis outside Ogg, from its three headers in Xiph lacing. */
export const vorbisCoding = (headers: Uint8Array): Coding => ({
  codec: 'vorbis',
  open(file, first): PacketCodec {
    const [identification, , setup] = xiphLaced(headers) ?? [];
    const identity = readVorbisIdentity(file, setup && identification);
    const { channels, sampleRate, shortSize, longSize } = identity;
    const decoder = new VorbisDecoder(file, identity, setup);
    return {
      codec: 'vorbis',
      format: { sampleFormat: 'f32le', sampleRate, channels },
      preRollFrames: longSize,
      leadFrames: framesBetween(shortSize, decoder.blockSizeOf(first) ?? 0),
      framesOf(packet) {
        const size = decoder.blockSizeOf(packet);
        if (!size) return 0;
        const frames = framesBetween(this.lastBlockSize, size);
        this.lastBlockSize = size;
        return frames;
      },
      decode(packets, frames, onDamage) {
        const audio = packets.filter((packet) => decoder.blockSizeOf(packet) ?? onDamage(packet));
        return decoder.decode(audio, file.room(4 * frames * channels));
      },
      close: () => decoder.close(),
    };
  },
});
