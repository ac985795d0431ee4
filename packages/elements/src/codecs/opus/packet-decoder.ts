import type { OpusDecoder } from 'opus-decoder';
import { loadLibrary } from '../load-library.js';
import { withoutPrinting } from '../planes.js';

/** Opus counts time at this rate, whatever it was made from. */
export const OPUS_RATE = 48_000;
/** The longest that a packet can last is 120 ms. */
export const MOST_FRAMES = 5760;
/**
 * How much is decoded before the target of a seek. The standard asks for 80 ms, after which the error is still audible.
 * Speech at a low bit rate is the slowest to settle, and takes about 1.5 s to give the same samples.
 */
export const PRE_ROLL_FRAMES = 2 * OPUS_RATE;
/** The largest packet that RFC 7845 has a decoder accept, for each stream in it. */
const MOST_STREAM_BYTES = 61_440;
/** The package's memory is fixed, and must hold its output too. */
const MOST_PACKET_BYTES = 2 ** 20;

const SILK_FRAMES = [480, 960, 1920, 2880];

export interface OpusLayout {
  readonly channels: number;
  readonly streamCount: number;
  readonly coupledStreamCount: number;
  readonly channelMappingTable: number[];
}

/** How many frames a packet stands for, by its first bytes. It is 0 for one that cannot be valid. */
export function packetFrames(packet: Uint8Array): number {
  if (packet.length === 0) return 0;
  const [mode, code] = [packet[0] >> 3, packet[0] & 3];
  const each = mode < 12 ? SILK_FRAMES[mode & 3] : mode < 16 ? 480 << (mode & 1) : 120 << (mode & 3);
  const frames = each * (code === 0 ? 1 : code < 3 ? 2 : packet[1] & 63);
  return frames <= MOST_FRAMES ? frames : 0;
}

export class OpusPacketDecoder {
  readonly #decoder: OpusDecoder;
  readonly #channels: number;

  private constructor(decoder: OpusDecoder, channels: number) {
    this.#decoder = decoder;
    this.#channels = channels;
  }

  static async open(layout: OpusLayout): Promise<OpusPacketDecoder> {
    const { OpusDecoder } = await loadLibrary('opus-decoder', () => import('opus-decoder'));
    const decoder = new OpusDecoder({ ...layout, preSkip: 0 });
    // It sizes its input buffer for 256 kbit/s a channel, and has no option for that. It allocates the buffer only once
    // it has compiled, so there is time to correct the size. That is not documented, so its version is pinned.
    Object.assign(decoder, { _inputSize: Math.min(MOST_STREAM_BYTES * layout.streamCount, MOST_PACKET_BYTES) });
    await loadLibrary('opus-decoder', () => decoder.ready);
    return new OpusPacketDecoder(decoder, layout.channels);
  }

  /** A packet that cannot be decoded becomes silence of its length, so that what follows keeps its time. */
  decode(packet: Uint8Array, onDamage: () => void): Float32Array[] {
    const frames = packetFrames(packet);
    try {
      const decoded = frames > 0 ? withoutPrinting(() => this.#decoder.decodeFrame(packet)) : undefined;
      if (decoded?.errors.length === 0) return decoded.channelData;
    } catch (error) {
      // The package has a fixed buffer, larger than any valid packet.
      if (!(error instanceof RangeError)) throw error;
    }
    if (packet.length > 0) onDamage();
    return Array.from({ length: this.#channels }, () => new Float32Array(frames));
  }

  close(): void {
    this.#decoder.free();
  }
}
