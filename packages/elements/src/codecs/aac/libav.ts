// FFmpeg's AAC decoder and encoder, from libav.js. We load the package's WebAssembly build itself, because its main entry sets a
// global, and makes every call return a promise. The build's name has the version in it, which is pinned anyway: the
// other versions lack this decoder.

import { createRequire } from 'node:module';
import { loadLibrary } from '../load-library.js';

/** The few functions of the build that we call. They are FFmpeg's own, and the numbers are mostly addresses. */
type Call =
  | `av_${'log_set_level' | 'packet_alloc' | 'packet_free_js' | 'frame_alloc' | 'frame_free_js'}`
  | `avcodec_${'alloc_context3' | 'free_context_js' | 'open2' | 'send_packet' | 'receive_frame'}`
  | `AVCodecContext_${'extradata_s' | 'extradata_size_s'}`
  | `AVFrame_${'nb_samples' | 'sample_rate' | 'channels' | 'channel_layout' | 'data_a'}`
  | 'calloc';

export interface LibAV extends Record<Call, (...values: number[]) => number> {
  readonly HEAPU8: Uint8Array;
  readonly HEAPF32: Float32Array;
  avcodec_find_decoder_by_name(name: string): number;
  ff_set_packet(packet: number, bytes: Uint8Array): void;
  ff_init_encoder(name: string, settings: object): [codec: number, context: number, frame: number, packet: number];
  ff_encode_multi(context: number, frame: number, packet: number, frames: object[]): { data: Uint8Array }[];
  ff_free_encoder(context: number, frame: number, packet: number): void;
}

/** The form of what a stream's packets decode to. */
export interface AacShape {
  readonly sampleRate: number;
  readonly channels: number;
  readonly channelMask: number;
  readonly frames: number;
}

/** What one packet decodes to. The planes are the library's memory, and are good until the next packet. */
interface AacFrame extends AacShape {
  readonly planes: readonly Float32Array[];
}

const LOG_NOTHING = -8;
/** FFmpeg may read this far beyond the end of a header. */
const PADDING_BYTES = 64;
/** `AVERROR(EAGAIN)` in this build, by which the decoder asks for the next packet. */
const WANTS_PACKET = -6;

/** All codecs of a thread share one instance. */
let instance: Promise<LibAV> | undefined;

async function load(): Promise<LibAV> {
  // An import would first search this CommonJS file for its exports, which takes longer than all the rest.
  const build = createRequire(import.meta.url)('@libav.js/variant-default/dist/libav-4.10.6.1.1-default.simd.js');
  const libav: LibAV = await build({ print() {}, printErr() {} });
  libav.av_log_set_level(LOG_NOTHING);
  return libav;
}

export function loadLibav(): Promise<LibAV> {
  instance ??= loadLibrary('@libav.js/variant-default', load).catch((error) => {
    instance = undefined;
    throw error;
  });
  return instance;
}

export class LibavAacDecoder {
  readonly #libav: LibAV;
  readonly #context: number;
  readonly #packet: number;
  readonly #frame: number;
  readonly #spareFrame: number;
  #state: 'open' | 'refused' | 'closed';

  /** `config` is an AudioSpecificConfig. If the library refuses it, no packet decodes. */
  static async open(config: Uint8Array): Promise<LibavAacDecoder> {
    return new LibavAacDecoder(await loadLibav(), config);
  }

  private constructor(libav: LibAV, config: Uint8Array) {
    const codec = libav.avcodec_find_decoder_by_name('aac');
    this.#libav = libav;
    this.#context = libav.avcodec_alloc_context3(codec);
    this.#packet = libav.av_packet_alloc();
    this.#frame = libav.av_frame_alloc();
    this.#spareFrame = libav.av_frame_alloc();
    // The context frees this copy.
    const copy = libav.calloc(config.length + PADDING_BYTES, 1);
    libav.HEAPU8.set(config, copy);
    libav.AVCodecContext_extradata_s(this.#context, copy);
    libav.AVCodecContext_extradata_size_s(this.#context, config.length);
    this.#state = libav.avcodec_open2(this.#context, codec, 0) < 0 ? 'refused' : 'open';
  }

  /** Undefined if the packet cannot be decoded. */
  decode(bytes: Uint8Array): AacFrame | undefined {
    // To FFmpeg, an empty packet ends the stream.
    if (this.#state !== 'open' || bytes.length === 0) return undefined;
    const [libav, context, frame] = [this.#libav, this.#context, this.#frame];
    libav.ff_set_packet(this.#packet, bytes);
    const isDecoded =
      libav.avcodec_send_packet(context, this.#packet) >= 0 && libav.avcodec_receive_frame(context, frame) >= 0;
    if (this.#discardRest(bytes.length) || !isDecoded) return undefined;
    const frames = libav.AVFrame_nb_samples(frame);
    const planes = Array.from({ length: libav.AVFrame_channels(frame) }, (_, channel) => {
      const start = libav.AVFrame_data_a(frame, channel) / Float32Array.BYTES_PER_ELEMENT;
      return libav.HEAPF32.subarray(start, start + frames);
    });
    const [sampleRate, channelMask] = [libav.AVFrame_sample_rate(frame), libav.AVFrame_channel_layout(frame)];
    return { sampleRate, channels: planes.length, channelMask, frames, planes };
  }

  /**
   * A damaged packet may seem to end early. FFmpeg keeps the rest, and would decode that in place of the packets that
   * follow. Returns whether there was any.
   */
  #discardRest(mostBytes: number): boolean {
    let tries = 0;
    while (tries < mostBytes && this.#libav.avcodec_receive_frame(this.#context, this.#spareFrame) !== WANTS_PACKET)
      tries++;
    return tries > 0;
  }

  close(): void {
    if (this.#state === 'closed') return;
    this.#state = 'closed';
    this.#libav.av_frame_free_js(this.#frame);
    this.#libav.av_frame_free_js(this.#spareFrame);
    this.#libav.av_packet_free_js(this.#packet);
    this.#libav.avcodec_free_context_js(this.#context);
  }
}
