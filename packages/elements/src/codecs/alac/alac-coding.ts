import { latin1, viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { integerFormat, interleaveIntegers } from '../planes.js';
import { eachOnItsOwn } from '../tracks/packet-codecs.js';
import type { Coding } from '../tracks/track.js';
import { type AlacConfig, alacFrames, decodeAlac } from './alac-packet.js';

const CONFIG_BYTES = 24;
const MOST_PACKET_FRAMES = 2 ** 16;

/** For 3 to 8 channels: which of the stored channels belongs at each place of a WAV file, and the unusual speakers. */
const SURROUND_LAYOUTS: { order: number[]; channelMask?: number }[] = [
  { order: [1, 2, 0] },
  { order: [1, 2, 0, 3], channelMask: 0x107 },
  { order: [1, 2, 0, 3, 4] },
  { order: [1, 2, 0, 5, 3, 4] },
  { order: [1, 2, 0, 6, 3, 4, 5], channelMask: 0x13f },
  { order: [3, 4, 0, 7, 5, 6, 1, 2], channelMask: 0xff },
];

function readConfig(file: Decoding, cookie: Uint8Array): AlacConfig {
  // Some writers keep the QuickTime boxes that once lay before and around it.
  let bytes = cookie;
  for (const box of ['frma', 'alac']) if (latin1(bytes, 4, 4) === box) bytes = bytes.subarray(12);
  if (bytes.length < CONFIG_BYTES) throw file.damaged('has an ALAC header that is cut short');
  const [bits, meanWeight, firstMean, mostRiceBits, channels] = bytes.subarray(5);
  const [packetFrames, sampleRate] = [viewOf(bytes).getUint32(0), viewOf(bytes).getUint32(20)];
  if (packetFrames > MOST_PACKET_FRAMES)
    throw file.damaged(`claims ALAC packets of ${packetFrames} frames, where the limit is ${MOST_PACKET_FRAMES}`);
  if (![16, 20, 24, 32].includes(bits) || channels > 8) throw file.damaged('has an ALAC header that makes no sense');
  return { packetFrames, bits, channels, sampleRate, meanWeight, firstMean, mostRiceBits };
}

/** Apple Lossless, from the header that Apple calls its magic cookie. */
export const alacCoding = (cookie: Uint8Array): Coding => ({
  codec: 'alac',
  open(file) {
    const config = readConfig(file, cookie);
    const { sampleRate, channels, bits } = config;
    const { order, channelMask } = SURROUND_LAYOUTS[channels - 3] ?? {};
    const format = { sampleFormat: integerFormat(bits), sampleRate, channels, channelMask };
    return eachOnItsOwn({ codec: 'alac', format, framesOf: (packet) => alacFrames(packet, config) }, (packet) => {
      const planes = decodeAlac(packet, config);
      return planes && interleaveIntegers(order?.map((index) => planes[index]) ?? planes, bits);
    });
  },
});
