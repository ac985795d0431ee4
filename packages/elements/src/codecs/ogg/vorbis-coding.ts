import { toBytes } from '../../dsp/bytes.js';
import { viewOf } from '../byte-reader.js';
import { isLoadFailure } from '../load-library.js';
import { interleaveInto } from '../planes.js';
import { xiphLaced } from '../tracks/lacing.js';
import type { Coding, PacketCodec } from '../tracks/track.js';
import { inWavOrder } from './logical-stream.js';
import { blockSizeOf, blockSizesOf } from './vorbis-blocks.js';
import { VorbisPacketDecoder } from './vorbis-packet-decoder.js';

/** Vorbis outside Ogg, from its three headers in Xiph lacing. */
export const vorbisCoding = (headers: Uint8Array): Coding => ({
  codec: 'vorbis',
  open(file, first): PacketCodec {
    const [identity, , setup] = xiphLaced(headers) ?? [];
    if (!setup || identity.length < 30) throw file.damaged('has a Vorbis header that is cut short');
    const blockSizes = blockSizesOf(identity, setup);
    if (blockSizes.length === 0) throw file.damaged('has no Vorbis audio that can be decoded');
    const [channels, sampleRate] = [identity[11], viewOf(identity).getUint32(12, true)];
    const decoder = new VorbisPacketDecoder(identity, setup);
    return {
      codec: 'vorbis',
      format: { sampleFormat: 'f32le', sampleRate, channels },
      preRollFrames: Math.max(...blockSizes),
      leadFrames: (Math.min(...blockSizes) + (blockSizeOf(first, blockSizes) ?? 0)) / 4,
      framesOf(packet) {
        const size = blockSizeOf(packet, blockSizes);
        if (!size) return 0;
        // A packet completes the audio from the middle of the block before it to the middle of its own.
        const frames = this.lastBlockSize ? (this.lastBlockSize + size) / 4 : 0;
        this.lastBlockSize = size;
        return frames;
      },
      async decode(packets, frames, onDamage) {
        const audio = packets.filter((packet) => blockSizeOf(packet, blockSizes) ?? onDamage(packet));
        const { channelData, samplesDecoded, errors } = await decoder.decode(audio).catch((cause) => {
          throw isLoadFailure(cause) ? cause : file.damaged('has Vorbis data that cannot be decoded', cause);
        });
        if (errors.length > 0) onDamage(packets[0]);
        // A decoder's first packet gives nothing, so after a jump the frames that are missing are the first.
        const samples = new Float32Array(frames * channels);
        const given = channelData.length === channels ? Math.min(samplesDecoded, frames) : 0;
        interleaveInto(samples.subarray((frames - given) * channels), inWavOrder(channelData), 0, given);
        return toBytes(samples);
      },
      close: () => decoder.close(),
    };
  },
});
