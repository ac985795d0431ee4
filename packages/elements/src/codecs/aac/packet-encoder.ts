// AAC-LC by FFmpeg's own encoder, in the same build of libav.js that decodes it. @mediabunny/aac-encoder has that
// encoder too, but runs it only on a thread of its own, with a message for each packet.

import { option } from '@drumhead/core';
import type { SoundTrack } from '../mux/muxer.js';
import { separate } from '../planes.js';
import type { PacketEncoder } from '../sections/packet-codec.js';
import { AAC_RATES, aacConfig, LOW_COMPLEXITY } from './config.js';
import type { LibAV } from './libav.js';

/** From the lowest. The rare 7,350 Hz is left out. */
export const WRITTEN_AAC_RATES = AAC_RATES.filter((rate) => rate >= 8000).reverse();

/** What the AAC encoders can be told. */
export interface AacOptions {
  /** The average bit rate, from 8 to 510. By default 80 for each channel, or 40 below 32 kHz. */
  readonly bitrateKbps?: number | undefined;
}

export const aacRules = { bitrateKbps: option.number({ min: 8, max: 510 }).optional() };

/** The audio that is encoded, and how much may be spent on it. */
export interface AacSettings {
  readonly sampleRate: number;
  readonly channels: number;
  readonly bitrateKbps: number;
}

const PACKET_FRAMES = 1024;
const PLANAR_FLOAT = 8;
const [MONO_LAYOUT, STEREO_LAYOUT] = [4, 3];
/** From this many bits for each sample, FFmpeg's fast search is as good as its thorough one, in a third of the time. */
const FAST_SEARCH_BITS = 1.3;

export const usualAacKbps = (sampleRate: number, channels: number): number =>
  channels * (sampleRate >= 32_000 ? 80 : 40);

/** A packet has room for 6 bits for each sample. */
export const mostAacKbps = (sampleRate: number, channels: number): number =>
  Math.floor((6 * sampleRate * channels) / 1000);

export function aacTrack(sampleRate: number, channels: number): SoundTrack {
  const setup = aacConfig(LOW_COMPLEXITY, AAC_RATES.indexOf(sampleRate), channels);
  return { sampleRate, channels, packetFrames: PACKET_FRAMES, primingFrames: PACKET_FRAMES, setup };
}

/** Takes `f32le` in mono or stereo, 1,024 frames at a time. */
export class AacPacketEncoder implements PacketEncoder {
  readonly #libav: LibAV;
  readonly #handles: readonly [context: number, frame: number, packet: number];
  readonly #layout: { format: number; sample_rate: number; channels: number; channel_layout: number };

  constructor(libav: LibAV, { sampleRate, channels, bitrateKbps }: AacSettings) {
    const layout = { sample_rate: sampleRate, channels, channel_layout: channels === 1 ? MONO_LAYOUT : STEREO_LAYOUT };
    const bitrate = Math.round(1000 * bitrateKbps);
    const [, context, frame, packet] = libav.ff_init_encoder('aac', {
      ctx: { ...layout, sample_fmt: PLANAR_FLOAT, bit_rate: bitrate },
      time_base: [1, sampleRate],
      options: {
        aac_coder: bitrate >= FAST_SEARCH_BITS * sampleRate * channels ? 'fast' : 'twoloop',
        // Otherwise it writes its version into the packets.
        flags: '+bitexact',
      },
    });
    this.#libav = libav;
    this.#handles = [context, frame, packet];
    this.#layout = { ...layout, format: PLANAR_FLOAT };
  }

  encode(frames: Uint8Array): Uint8Array[] {
    const frame = { ...this.#layout, data: separate(frames, this.#layout.channels) };
    return this.#libav.ff_encode_multi(...this.#handles, [frame]).map(({ data }) => data);
  }

  close(): void {
    this.#libav.ff_free_encoder(...this.#handles);
  }
}
