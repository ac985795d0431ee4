import { toFloat32 } from '../../dsp/bytes.js';
import type { OnDamage } from '../tracks/track.js';
import type { OpusHead } from './opus-head.js';
import { packetFrames, splitStreams } from './packet.js';
import { StreamDecoder } from './stream-decoder.js';

interface Stream {
  readonly decoder: StreamDecoder;
  /** Which of its channels goes to which of the output's. */
  readonly routes: readonly (readonly [from: number, to: number])[];
}

/** Decodes the packets of a file, which may have several streams. */
export class OpusPacketDecoder {
  readonly #channels: number;
  readonly #gain: number;
  readonly #streams: readonly Stream[];
  /** Whether the output is that of the one stream as it is. */
  readonly #isPlain: boolean;

  constructor({ layout, gain }: OpusHead) {
    const { channels, streamCount, coupledStreamCount, channelMappingTable } = layout;
    this.#channels = channels;
    this.#gain = gain;
    this.#streams = Array.from({ length: streamCount }, (_, index) => {
      const decoder = new StreamDecoder(index < coupledStreamCount ? 2 : 1);
      const first = index + Math.min(index, coupledStreamCount);
      const routes = channelMappingTable.map((source, to) => [source - first, to] as const);
      return { decoder, routes: routes.filter(([from]) => from >= 0 && from < decoder.channels) };
    });
    const isInOrder = channelMappingTable.every((source, to) => source === to);
    this.#isPlain = streamCount === 1 && channels === 1 + coupledStreamCount && isInOrder && gain === 1;
  }

  /**
   * Fills `target` with the packets' frames as `f32le`, and returns it. A packet that cannot be decoded becomes silence
   * of its length, so that what follows keeps its time.
   */
  decode(packets: readonly Uint8Array[], target: Uint8Array, onDamage: OnDamage): Uint8Array {
    let at = 0;
    for (const packet of packets) {
      const part = target.subarray(at, at + 4 * packetFrames(packet) * this.#channels);
      at += part.length;
      if (part.length > 0 && (this.#isPlain ? this.#copy(packet, part) : this.#route(packet, part))) continue;
      part.fill(0);
      if (packet.length > 0) onDamage(packet);
    }
    return target;
  }

  close(): void {
    for (const { decoder } of this.#streams) decoder.close();
  }

  #copy(packet: Uint8Array, target: Uint8Array): boolean {
    const decoded = this.#streams[0].decoder.decode(packet);
    if (decoded) target.set(decoded);
    return decoded !== undefined;
  }

  #route(packet: Uint8Array, target: Uint8Array): boolean {
    const parts = splitStreams(packet, this.#streams.length);
    if (!parts) return false;
    // A channel that no stream feeds is silent.
    const [samples, channels, gain] = [toFloat32(target).fill(0), this.#channels, this.#gain];
    for (const [index, { decoder, routes }] of this.#streams.entries()) {
      const decoded = decoder.decode(parts[index]);
      if (!decoded) return false;
      const [source, step] = [toFloat32(decoded), decoder.channels];
      for (let [from, to] of routes)
        for (; from < source.length; from += step, to += channels) samples[to] = gain * source[from];
    }
    return true;
  }
}
