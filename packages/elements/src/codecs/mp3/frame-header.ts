import { ascii, latin1, viewOf } from '../byte-reader.js';

export interface MpegHeader {
  readonly layer: 1 | 2 | 3;
  readonly sampleRate: number;
  readonly channels: 1 | 2;
  /** The size of the whole MPEG frame, and how many audio frames it decodes to. */
  readonly bytes: number;
  readonly frames: number;
  /** Where a Xing tag would lie in it. */
  readonly tagOffset: number;
  /** In free format, where no header gives the bit rate: the size of each frame that has no padding. */
  readonly freeBytes: number | undefined;
}

export const MPEG_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000] as const;
/** In kbit/s, by the header's index less one. */
export const MPEG1_BITRATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
export const MPEG2_BITRATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const LAYER2_BITRATES = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const LAYER1_BITRATES = Array.from({ length: 14 }, (_, index) => 32 * (index + 1));
const MPEG2_LAYER1_BITRATES = [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256];
/** By layer, for MPEG-1 and for the later versions. */
const BITRATES = {
  1: [LAYER1_BITRATES, MPEG2_LAYER1_BITRATES],
  2: [LAYER2_BITRATES, MPEG2_BITRATES],
  3: [MPEG1_BITRATES, MPEG2_BITRATES],
};

/** By the header's two bits for each. */
const MPEG1_RATES = [44_100, 48_000, 32_000];
const RATE_DIVISORS = [4, NaN, 2, 1];

const VBRI_OFFSET = 36;
const [XING, INFO, VBRI] = ['Xing', 'Info', 'VBRI'].map((name) => viewOf(ascii(name)).getInt32(0));

/** What a decoder adds in front of whatever the encoder did. */
export const DECODER_DELAY = 529;

/** The size of a layer III frame's header and side information, if it has no checksum. */
export const sideInfoEnd = (mpeg1: boolean, channels: number): number =>
  4 + (channels === 1 ? (mpeg1 ? 17 : 9) : mpeg1 ? 32 : 17);

/** The header at `at`, if there is one. Free format counts only in layer III, and only if `freeBytes` is known. */
export function mpegHeaderAt(bytes: Uint8Array, at: number, freeBytes?: number): MpegHeader | undefined {
  if (at + 4 > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const version = (bytes[at + 1] >> 3) & 3;
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const mpeg1 = version === 3;
  const sampleRate = MPEG1_RATES[(bytes[at + 2] >> 2) & 3] / RATE_DIVISORS[version];
  if ((layer !== 1 && layer !== 2 && layer !== 3) || !sampleRate) return undefined;
  const frames = layer === 1 ? 384 : mpeg1 || layer === 2 ? 1152 : 576;
  const index = bytes[at + 2] >> 4;
  const bitrate = BITRATES[layer][mpeg1 ? 0 : 1][index - 1];
  const slotBytes = layer === 1 ? 4 : 1;
  const free = index === 0 && layer === 3 ? freeBytes : undefined;
  const unpadded = free ?? slotBytes * Math.floor((125 * frames * bitrate) / sampleRate / slotBytes);
  if (!unpadded) return undefined;
  const channels = bytes[at + 3] >> 6 === 3 ? 1 : 2;
  const size = unpadded + slotBytes * ((bytes[at + 2] >> 1) & 1);
  return { layer, sampleRate, channels, bytes: size, frames, tagOffset: sideInfoEnd(mpeg1, channels), freeBytes: free };
}

export const sameStream = (a: MpegHeader, b: MpegHeader | undefined): boolean =>
  a.sampleRate === b?.sampleRate && a.layer === b.layer && a.channels === b.channels && a.freeBytes === b.freeBytes;

/** What an encoder says in a first frame that holds no audio. */
export interface GaplessInfo {
  /** How many MPEG frames follow. */
  readonly count: number | undefined;
  /** The audio frames that the encoder added at each end. Undefined if it does not say. */
  readonly added: { readonly before: number; readonly after: number } | undefined;
}

/** A quick test of whether the whole frame at `at` may be one that `gaplessInfoIn` knows. */
export function mayHoldInfo(view: DataView, at: number, { tagOffset, bytes }: MpegHeader): boolean {
  const name = bytes >= tagOffset + 4 ? view.getInt32(at + tagOffset) : 0;
  return name === XING || name === INFO || (bytes >= VBRI_OFFSET + 4 && view.getInt32(at + VBRI_OFFSET) === VBRI);
}

export function gaplessInfoIn(frame: Uint8Array, header: MpegHeader): GaplessInfo | undefined {
  const { tagOffset, layer } = header;
  if (layer !== 3 || !mayHoldInfo(viewOf(frame), 0, header)) return undefined;
  if (latin1(frame, VBRI_OFFSET, 4) === 'VBRI') return { count: undefined, added: undefined };
  if (!/^(Xing|Info)$/.test(latin1(frame, tagOffset, 4)) || frame.length < tagOffset + 12) return undefined;
  const flags = frame[tagOffset + 7];
  const count = (flags & 1 && viewOf(frame).getUint32(tagOffset + 8)) || undefined;
  const encoder = [4, 4, 100, 4].reduce((at, size, bit) => at + (flags & (1 << bit) ? size : 0), tagOffset + 8);
  if (encoder + 24 > frame.length || !/^(LAME|Lav[fc]|L3\.9)/.test(latin1(frame, encoder, 4)))
    return { count, added: undefined };
  const both = viewOf(frame).getUint32(encoder + 20) & 0xff_ffff;
  return { count, added: { before: both >> 12, after: both & 0xfff } };
}
