import { viewOf } from '../byte-reader.js';
import { type Decoding, MOST_TAG_BYTES } from '../decoding.js';
import { inWavOrder } from '../ogg/logical-stream.js';
import { releaseVorbisKernels, takeVorbisKernels, type VorbisKernels } from './kernels.js';

/** Each header starts with its type and "vorbis". */
const NAME_BYTES = 7;
const [SMALLEST_BLOCK, LARGEST_BLOCK] = [64, 8192];
/** A line of a spectrum can take a code of 32 bits in each of 8 passes, and as much again for its class and its floor. */
const MOST_LINE_BYTES = 64;

/** What the identification header says. */
export interface VorbisIdentity {
  readonly channels: number;
  readonly sampleRate: number;
  readonly shortSize: number;
  readonly longSize: number;
}

export function readVorbisIdentity(file: Decoding, header: Uint8Array | undefined): VorbisIdentity {
  if (!header || header.length < 30) throw file.damaged('has a Vorbis header that is cut short');
  const [shortSize, longSize] = [2 ** (header[28] & 15), 2 ** (header[28] >> 4)];
  return { channels: header[11], sampleRate: viewOf(header).getUint32(12, true), shortSize, longSize };
}

/** A packet completes the audio from the middle of the block before it, if there is one, to the middle of its own. */
export const framesBetween = (lastSize: number | undefined, size: number): number =>
  lastSize ? (lastSize + size) / 4 : 0;

export class VorbisDecoder {
  #kernels: VorbisKernels | undefined;
  readonly #frameBytes: number;
  /** The block size of each mode. */
  readonly #blockSizes: readonly number[];
  readonly #modeMask: number;
  readonly #input: Uint8Array;
  readonly #output: Uint8Array;

  constructor(file: Decoding, { channels, shortSize, longSize }: VorbisIdentity, setup: Uint8Array) {
    const kernels = takeVorbisKernels();
    const view = (address: number, bytes: number) => new Uint8Array(kernels.memory.buffer, address, bytes);
    const body = setup.subarray(NAME_BYTES, MOST_TAG_BYTES);
    const header = kernels.allocate(body.length);
    view(header, body.length).set(body);
    const hasSizes = shortSize >= SMALLEST_BLOCK && shortSize <= longSize && longSize <= LARGEST_BLOCK;
    if (!(channels > 0 && hasSizes && kernels.readSetup(header, body.length, channels, shortSize, longSize)))
      throw file.damaged('has no Vorbis audio that can be decoded');

    this.#kernels = kernels;
    this.#frameBytes = 4 * channels;
    this.#blockSizes = Array.from({ length: kernels.modeCount.value }, (_, mode) => kernels.blockSizeOfMode(mode));
    this.#modeMask = 2 ** (32 - Math.clz32(this.#blockSizes.length - 1)) - 1;
    const [inputBytes, outputBytes] = [MOST_LINE_BYTES, 4].map((bytes) => (bytes * channels * longSize) / 2);
    const [input, output] = [kernels.allocate(inputBytes), kernels.allocate(outputBytes)];
    this.#input = view(input, inputBytes);
    this.#output = view(output, outputBytes);
    view(kernels.ORDER.value, channels).set(inWavOrder(Array.from({ length: channels }, (_, channel) => channel)));
  }

  /** The size of a packet's block. Undefined if it holds no audio. */
  blockSizeOf(packet: Uint8Array): number | undefined {
    if (packet.length === 0 || packet[0] & 1) return undefined;
    return this.#blockSizes[(packet[0] >> 1) & this.#modeMask];
  }

  /**
   * Decodes packets that hold audio to `f32le`, so that their last frame ends `target`, and returns that. A decoder's
   * first packet gives no frames, so after a jump those that were counted for it are silent.
   */
  decode(packets: readonly Uint8Array[], target: Uint8Array): Uint8Array {
    let at = 0;
    for (const packet of packets) {
      const bytes = this.decodeOne(packet) * this.#frameBytes;
      target.set(this.#output.subarray(0, Math.min(bytes, target.length - at)), at);
      at = Math.min(at + bytes, target.length);
    }
    return at < target.length ? target.copyWithin(target.length - at, 0, at).fill(0, 0, target.length - at) : target;
  }

  /** Decodes a packet that holds audio, and returns only how many frames it gave. The next one overlaps it. */
  decodeOne(packet: Uint8Array): number {
    // Once it is closed, its memory may be another stream's.
    if (!this.#kernels) return 0;
    const input = this.#input;
    const used = packet.length > input.length ? packet.subarray(0, input.length) : packet;
    input.set(used);
    return this.#kernels.decodePacket(input.byteOffset, used.length, this.#output.byteOffset);
  }

  close(): void {
    if (this.#kernels) releaseVorbisKernels(this.#kernels);
    this.#kernels = undefined;
  }
}
