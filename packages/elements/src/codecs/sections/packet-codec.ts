import type { PcmFormat } from '../../dsp/process.js';

/** Encodes sound as packets of one length, and knows nothing of containers. */
export interface PacketEncoder {
  /** Takes a block, which is the frames of one packet. Returns the packets that are ready, which may be earlier ones. */
  encode(block: Uint8Array): Uint8Array[];
  close(): void;
}

/** A codec with its settings for one stream. */
export interface PacketCodec {
  /** What its encoders take. */
  readonly format: PcmFormat;
  readonly packetFrames: number;
  /** Undefined if one encoder has to do the whole stream. */
  readonly sections?: Sectioning | undefined;
  open(): PacketEncoder;
}

/** How a stream is cut into sections that each have their own encoder. The numbers count packets. */
export interface Sectioning {
  /** From which another thread can make the same codec. */
  readonly recipe: CodecRecipe;
  /** A new encoder begins at each multiple of this. */
  readonly length: number;
  /** How many of its first packets are thrown away, while it adapts to the sound. */
  readonly preRoll: number;
  /** How many blocks past the pre-roll the earlier encoder usually needs. It is given more if that was too few. */
  readonly overlap: number;
  /** How many packets before a join may be changed by it. At most `preRoll`. */
  readonly reach: number;
  /**
   * Takes the same `reach + 1` packets from both encoders, and says whether the later one can take over at the last of
   * them. If so, it has changed the earlier one's packets to fit.
   */
  join(earlier: readonly Uint8Array[], later: readonly Uint8Array[]): boolean;
}

/** The arguments of `mp3Codec` or `opusCodec`, as plain data. */
export interface CodecRecipe {
  readonly name: 'mp3' | 'opus';
  readonly sampleRate: number;
  readonly channels: number;
  readonly bitrateKbps: number;
}
