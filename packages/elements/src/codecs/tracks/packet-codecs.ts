// The codecs that also have files of their own, for when their packets lie in another container.

import { frameBytes } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import type { PcmFormat } from '../../dsp/process.js';
import { SAMPLE_FORMATS } from '../../dsp/sample-format.js';
import { MediaError } from '../../errors.js';
import type { Decoding } from '../decoding.js';
import { flacHeaderAt } from '../flac/frame-header.js';
import { crc16, decodeFrame } from '../flac/frame-reader.js';
import { readStreamInfo, STREAM_INFO_BYTES } from '../flac/stream-info.js';
import { mpegCoding } from '../mp3/mpeg-coding.js';
import { integerFormat } from '../planes.js';
import { pcmCoding, type SampleCoding } from '../sample-data.js';
import { readFormatChunk, waveCodecName } from '../wav/format-chunk.js';
import { type Coding, type PacketCodec, unreadable } from './track.js';

/** A codec whose packets do not depend on each other. `decode` returns undefined for one that is damaged. */
export function eachOnItsOwn(
  codec: Omit<PacketCodec, 'decode' | 'preRollFrames'>,
  decode: (packet: Uint8Array) => Uint8Array | undefined,
): PacketCodec {
  return {
    ...codec,
    preRollFrames: 0,
    decode(packets, _frames, onDamage) {
      const pieces = packets.map((packet) => {
        const frames = decode(packet);
        if (!frames) onDamage(packet);
        return frames ?? new Uint8Array(codec.framesOf(packet) * frameBytes(codec.format));
      });
      return pieces.length === 1 ? pieces[0] : joinBytes(pieces);
    },
  };
}

/** PCM, G.711 and the others that come in blocks of one size. */
export function blockCoding(blocks: SampleCoding): Coding {
  const { codec, format, framesIn } = blocks;
  const framesOf = (packet: Uint8Array) => framesIn(packet.length);
  const preRollFrames = framesIn((blocks.preRollBlocks ?? 0) * blocks.blockBytes);
  const open = () => ({ ...eachOnItsOwn({ codec, format, framesIn, framesOf }, blocks.decode), preRollFrames });
  return { codec, blocks, open };
}

/** FLAC, from its STREAMINFO block. Without one, the first frame says what it holds. */
export const flacCoding = (streamInfo: Uint8Array): Coding => ({
  codec: 'flac',
  open(_file, first) {
    const shape = streamInfo.length >= STREAM_INFO_BYTES ? readStreamInfo(streamInfo) : flacHeaderAt(first, 0);
    if (!shape?.bits) return undefined;
    const info = { longestBlock: 0, totalFrames: 0, ...shape };
    const { sampleRate, channels, bits } = info;
    const format = { sampleFormat: integerFormat(bits), sampleRate, channels };
    const framesOf = (packet: Uint8Array) => flacHeaderAt(packet, 0, channels)?.frames ?? 0;
    return eachOnItsOwn({ codec: 'flac', format, framesOf }, (bytes) => {
      const header = flacHeaderAt(bytes, 0, channels);
      return header && crc16(bytes) === 0 ? decodeFrame({ ...header, bytes }, info) : undefined;
    });
  },
});

export type Shape = Omit<PcmFormat, 'sampleFormat'>;

/** PCM whose samples each take `bits`, rounded up to whole bytes. */
export function linearCoding(shape: Shape, kind: 's' | 'u' | 'f', bits: number, littleEndian: boolean): Coding {
  const width = Math.ceil(bits / 8);
  const name = `${kind}${8 * width}${width === 1 ? '' : littleEndian ? 'le' : 'be'}`;
  const sampleFormat = SAMPLE_FORMATS.find((each) => each === name);
  return sampleFormat ? blockCoding(pcmCoding({ ...shape, sampleFormat })) : unreadable(`${bits}-bit PCM`);
}

/** What a WAV file's `fmt ` chunk describes. Other containers use one for the codecs that they have no name for. */
export function waveCoding(file: Decoding, chunk: Uint8Array): Coding {
  try {
    const coding = readFormatChunk(file, chunk, true);
    return coding === 'mpeg' ? mpegCoding(3) : blockCoding(coding);
  } catch (error) {
    // It is only an error if this track is the one to be read.
    if (!(error instanceof MediaError)) throw error;
    return unreadable(waveCodecName(chunk[0] + 256 * chunk[1]));
  }
}
