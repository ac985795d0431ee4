import { toBytes } from '../../dsp/bytes.js';
import { usualMask } from '../../dsp/channels.js';
import { interleaveInto } from '../planes.js';
import { type Coding, type OnDamage, type PacketCodec, unreadable } from '../tracks/track.js';
import { type AacFrame, LibavAacDecoder } from './libav.js';

/** By the index that headers give. */
export const AAC_RATES = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
];
export const LOW_COMPLEXITY = 2;

/** The kinds of MPEG-4 audio that are stored like AAC, and that the library does not decode. */
const OTHER_OBJECT_TYPES: Record<number, string> = {
  3: 'AAC-SSR',
  8: 'CELP',
  22: 'BSAC',
  36: 'MPEG-4 ALS',
  42: 'xHE-AAC',
};
/** The library hands over no more planes than this. */
const MOST_CHANNELS = 8;
/** HE-AAC repeats the settings of its upper band only about once a second. */
const HE_AAC_PRE_ROLL_SECONDS = 2;

/** The AudioSpecificConfig of a stream whose container only gives these three numbers. */
export const aacConfig = (objectType: number, rateIndex: number, channelCode: number): Uint8Array =>
  Uint8Array.of((objectType << 3) | (rateIndex >> 1), (rateIndex << 7) | (channelCode << 3));

/**
 * AAC, from its AudioSpecificConfig, which is empty if the packets have ADTS headers. Only a decoded packet shows whether
 * it is HE-AAC, and so what its format is.
 */
export function aacCoding(config: Uint8Array): Coding {
  const objectType = config[0] >> 3 === 31 ? 32 + ((config[0] & 7) << 3) + (config[1] >> 5) : config[0] >> 3;
  if (OTHER_OBJECT_TYPES[objectType]) return unreadable(OTHER_OBJECT_TYPES[objectType]);
  return {
    codec: 'aac',
    async open(file, packet) {
      const trial = await LibavAacDecoder.open(config);
      try {
        const frame = trial.decode(packet);
        if (frame && frame.planes.length > MOST_CHANNELS)
          throw file.unsupported(`AAC with ${frame.planes.length} channels`);
        return frame && new AacCodec(config, packet, frame);
      } finally {
        trial.close();
      }
    },
  };
}

class AacCodec implements PacketCodec {
  readonly codec = 'aac';
  readonly format;
  readonly preRollFrames;
  readonly #config: Uint8Array;
  readonly #first: Uint8Array;
  readonly #packetFrames: number;
  #decoder: LibavAacDecoder | undefined;

  constructor(config: Uint8Array, first: Uint8Array, { sampleRate, channelMask, planes }: AacFrame) {
    const channels = planes.length;
    const isUsual = channels <= 2 || channelMask === 0 || channelMask === usualMask(channels);
    this.format = {
      sampleFormat: 'f32le',
      sampleRate,
      channels,
      channelMask: isUsual ? undefined : channelMask,
    } as const;
    this.#config = config;
    this.#first = first;
    this.#packetFrames = planes[0].length;
    this.preRollFrames = this.#packetFrames > 1024 ? HE_AAC_PRE_ROLL_SECONDS * sampleRate : 4 * this.#packetFrames;
  }

  framesIn(): number {
    return this.#packetFrames;
  }

  framesOf(): number {
    return this.#packetFrames;
  }

  async decode(packets: readonly Uint8Array[], frames: number, onDamage: OnDamage): Promise<Uint8Array> {
    if (!this.#decoder) {
      this.#decoder = await LibavAacDecoder.open(this.#config);
      // An unusual layout of channels is stated in the first packet alone, so that is needed after a seek too.
      if (packets[0] !== this.#first) this.#decoder.decode(this.#first);
    }
    const { channels } = this.format;
    const samples = new Float32Array(frames * channels);
    for (const [index, packet] of packets.entries()) {
      const planes = this.#decoder.decode(packet)?.planes;
      if (planes?.length === channels && planes[0].length === this.#packetFrames)
        interleaveInto(samples.subarray(index * this.#packetFrames * channels), planes, 0, this.#packetFrames);
      else onDamage(packet);
    }
    return toBytes(samples);
  }

  close(): void {
    this.#decoder?.close();
  }
}
