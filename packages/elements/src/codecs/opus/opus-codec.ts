// In CELT, the mode for music and for higher bit rates, a packet depends on the one before it only a little: for the
// energies of its bands, and to fade its pitch filter over. Two encoders that have had the same sound nearly agree on
// both, so one can take over from the other. SILK, the mode for speech at low bit rates, predicts the wave itself from
// earlier packets, so such a stream keeps one encoder.

import type { PacketCodec, Sectioning } from '../sections/packet-codec.js';
import { OPUS_RATE } from './packet.js';
import { type OpusOptions, OpusPacketEncoder, PACKET_FRAMES, usualOpusKbps } from './packet-encoder.js';

/** From this bit rate on, libopus uses CELT even for speech, unless the application is `'voice'`. */
const CELT_KBPS = 64;
/** A packet's first byte, which gives its mode, bandwidth and channels, is at least this in CELT. */
const FIRST_CELT_BYTE = 0x80;

const SECTIONS: Omit<Sectioning, 'recipe'> = {
  length: 750,
  preRoll: 20,
  overlap: 1,
  reach: 0,
  join: ([earlier], [later]) => earlier[0] === later[0] && later[0] >= FIRST_CELT_BYTE,
};

/** Takes `s16le` at 48 kHz. */
export function opusCodec(settings: OpusOptions & { readonly channels: number }): PacketCodec {
  const { channels, bitrateKbps = usualOpusKbps(channels), application } = settings;
  const recipe = { name: 'opus', sampleRate: OPUS_RATE, channels, bitrateKbps } as const;
  return {
    format: { sampleFormat: 's16le', sampleRate: OPUS_RATE, channels },
    packetFrames: PACKET_FRAMES,
    sections: application !== 'voice' && bitrateKbps >= CELT_KBPS ? { ...SECTIONS, recipe } : undefined,
    open() {
      const encoder = new OpusPacketEncoder(channels, { bitrateKbps, application });
      return { encode: (block) => [encoder.encode(block)], close: () => encoder.close() };
    },
  };
}
