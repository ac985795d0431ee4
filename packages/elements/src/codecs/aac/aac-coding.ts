// Our own kernels decode plain AAC-LC, which is nearly all AAC. FFmpeg's decoder takes the other kinds, and is also
// asked about any packet that ours refuses. If it can decode that packet, it takes over. If not, the packet is damaged.

import { toFloat32 } from '../../dsp/bytes.js';
import { usualMask } from '../../dsp/channels.js';
import type { Decoding } from '../decoding.js';
import { interleaveInto } from '../planes.js';
import { type Coding, type OnDamage, type PacketCodec, unreadable } from '../tracks/track.js';
import { adtsBytesAt } from './adts-header.js';
import { configOfAdts, objectTypeOf, type PlainConfig, readPlainConfig } from './config.js';
import { type AacShape, LibavAacDecoder } from './libav.js';
import { PlainAacDecoder } from './plain-decoder.js';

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

/** What a track's first packet shows of it. */
interface Opening {
  readonly config: Uint8Array;
  readonly first: Uint8Array;
  readonly shape: AacShape;
  /** Set if our own kernels can decode it. */
  readonly plain?: PlainConfig;
}

function tryPlain(config: Uint8Array, first: Uint8Array): Opening | undefined {
  const plain = readPlainConfig(adtsBytesAt(first, 0) > 0 ? configOfAdts(first) : config);
  if (!plain) return undefined;
  const trial = new PlainAacDecoder(plain);
  const isPlain = trial.decode(first) !== undefined && !trial.hasMetSbr;
  trial.close();
  return isPlain ? { config, first, shape: trial.shape, plain } : undefined;
}

async function tryLibav(config: Uint8Array, first: Uint8Array): Promise<Opening | undefined> {
  const trial = await LibavAacDecoder.open(config);
  try {
    const shape = trial.decode(first);
    return shape && { config, first, shape };
  } finally {
    trial.close();
  }
}

/**
 * AAC, from its AudioSpecificConfig, which is empty if the packets have ADTS headers. Only a decoded packet shows
 * whether it is HE-AAC, and so what its format is.
 */
export function aacCoding(config: Uint8Array): Coding {
  const otherType = OTHER_OBJECT_TYPES[objectTypeOf(config)];
  if (otherType) return unreadable(otherType);
  return {
    codec: 'aac',
    async open(file, packet) {
      const opening = tryPlain(config, packet) ?? (await tryLibav(config, packet));
      if (opening && opening.shape.channels > MOST_CHANNELS)
        throw file.unsupported(`AAC with ${opening.shape.channels} channels`);
      return opening && new AacCodec(file, opening);
    },
  };
}

class AacCodec implements PacketCodec {
  readonly codec = 'aac';
  readonly format;
  readonly preRollFrames;
  readonly #file: Decoding;
  readonly #opening: Opening;
  #plain: PlainAacDecoder | undefined;
  #libav: LibavAacDecoder | undefined;
  /** The last packet that our kernels decoded. The next one overlaps it. */
  #previous: Uint8Array | undefined;

  constructor(file: Decoding, opening: Opening) {
    const { sampleRate, channels, channelMask, frames } = opening.shape;
    const isUsual = channels <= 2 || channelMask === 0 || channelMask === usualMask(channels);
    this.format = {
      sampleFormat: 'f32le',
      sampleRate,
      channels,
      channelMask: isUsual ? undefined : channelMask,
    } as const;
    this.preRollFrames = frames > 1024 ? HE_AAC_PRE_ROLL_SECONDS * sampleRate : 4 * frames;
    this.#file = file;
    this.#opening = opening;
    this.#plain = opening.plain && new PlainAacDecoder(opening.plain);
  }

  framesIn(): number {
    return this.#opening.shape.frames;
  }

  framesOf(): number {
    return this.#opening.shape.frames;
  }

  async decode(packets: readonly Uint8Array[], frames: number, onDamage: OnDamage): Promise<Uint8Array> {
    const samples = this.#file.room(4 * frames * this.format.channels);
    const size = samples.length / packets.length;
    for (const [index, packet] of packets.entries()) {
      const decoded = this.#plain?.decode(packet);
      if (decoded) {
        samples.set(decoded, index * size);
        this.#previous = packet;
      } else {
        this.#libav ??= await this.#openLibav(packet);
        if (!this.#askLibav(this.#libav, packet, samples.subarray(index * size, (index + 1) * size))) onDamage(packet);
      }
    }
    return samples;
  }

  close(): void {
    this.#plain?.close();
    this.#libav?.close();
  }

  async #openLibav(packet: Uint8Array): Promise<LibavAacDecoder> {
    const { config, first } = this.#opening;
    const libav = await LibavAacDecoder.open(config);
    // An unusual layout of channels is stated in the first packet alone, so that is needed after a seek too.
    if (packet !== first) libav.decode(first);
    return libav;
  }

  /** Fills `target` with the packet's sound, or else with silence. Returns whether it could be decoded. */
  #askLibav(libav: LibavAacDecoder, packet: Uint8Array, target: Uint8Array): boolean {
    if (this.#previous) libav.decode(this.#previous);
    this.#previous = undefined;
    const [decoded, { channels, frames }] = [libav.decode(packet), this.#opening.shape];
    if (decoded?.channels !== channels || decoded.frames !== frames) {
      target.fill(0);
      return false;
    }
    interleaveInto(toFloat32(target), decoded.planes, 0, frames);
    this.#plain?.close();
    this.#plain = undefined;
    return true;
  }
}
