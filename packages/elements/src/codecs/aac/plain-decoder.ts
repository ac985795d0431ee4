import { SharedKernels } from '../shared-kernels.js';
import { ADTS_HEADER_BYTES, adtsBytesAt } from './adts-header.js';
import { AAC_RATES, type PlainConfig } from './config.js';
import { type AacKernels, instantiateAacKernels, Outcome } from './kernels.js';
import type { AacShape } from './libav.js';

const PACKET_FRAMES = 1024;
/** The speakers of each layout. */
const CHANNEL_MASKS = [0x4, 0x3, 0x7, 0x107, 0x37, 0x3f, 0x63f];
const CHECKSUM_BYTES = 2;

let shared: SharedKernels<AacKernels> | undefined;

/** Decodes plain AAC-LC with our own kernels. */
export class PlainAacDecoder {
  readonly shape: AacShape;
  /** Whether a packet has held spectral band replication, which is passed over. */
  hasMetSbr = false;
  readonly #config: PlainConfig;
  readonly #shared: SharedKernels<AacKernels>;
  readonly #state: Uint8Array;
  readonly #input: Uint8Array;
  readonly #samples: Uint8Array;

  constructor(config: PlainConfig) {
    shared ??= new SharedKernels(instantiateAacKernels());
    const [{ kernels }, { rateIndex, layout }] = [shared, config];
    const channels = layout === 7 ? 8 : layout;
    const [sampleRate, channelMask] = [AAC_RATES[rateIndex], CHANNEL_MASKS[layout - 1]];
    this.shape = { sampleRate, channels, channelMask, frames: PACKET_FRAMES };
    this.#config = config;
    this.#shared = shared;
    this.#state = new Uint8Array(kernels.STREAM_STATE_BYTES.value + channels * kernels.CHANNEL_STATE_BYTES.value);
    this.#input = shared.view(kernels.INPUT, kernels.MOST_PACKET_BYTES.value);
    this.#samples = shared.view(kernels.OUTPUT, 4 * PACKET_FRAMES * channels);
  }

  /**
   * Takes a packet with or without an ADTS header, and gives `f32le` that is good until any decoder is used again.
   * Undefined if the packet is damaged, or uses what the kernels lack.
   */
  decode(packet: Uint8Array): Uint8Array | undefined {
    const isAdts = adtsBytesAt(packet, 0) === packet.length;
    const body = isAdts ? packet.subarray(ADTS_HEADER_BYTES + (packet[1] & 1 ? 0 : CHECKSUM_BYTES)) : packet;
    if (body.length > this.#input.length) return undefined;
    this.#shared.switchTo(this.#state);
    this.#input.set(body);
    const outcome = this.#shared.kernels.decodePacket(body.length, this.#config.rateIndex, this.#config.layout);
    this.hasMetSbr ||= outcome === Outcome.decodedWithoutSbr;
    return outcome === Outcome.refused ? undefined : this.#samples;
  }

  close(): void {
    this.#shared.forget(this.#state);
  }
}
