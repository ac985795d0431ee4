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

const VBRI_OFFSET = 36;
const [XING, INFO, VBRI] = ['Xing', 'Info', 'VBRI'].map((name) => viewOf(ascii(name)).getInt32(0));

/** What a decoder adds in front of whatever the encoder did. */
export const DECODER_DELAY = 529;

/** The header at `at`, if there is one with a fixed bit rate. */
export function mpegHeaderAt(bytes: Uint8Array, at: number): MpegHeader | undefined {
  if (at + 4 > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const [version, layer] = [(bytes[at + 1] >> 3) & 3, 4 - ((bytes[at + 1] >> 1) & 3)];
  const mpeg1 = version === 3;
  const sampleRate = [44_100, 48_000, 32_000][(bytes[at + 2] >> 2) & 3] / [4, NaN, 2, 1][version];
  if (layer !== 1 && layer !== 2 && layer !== 3) return undefined;
  const bitrate = BITRATES[layer][mpeg1 ? 0 : 1][(bytes[at + 2] >> 4) - 1];
  if (!sampleRate || !bitrate) return undefined;
  const [frames, slotBytes] = layer === 1 ? [384, 4] : [mpeg1 || layer === 2 ? 1152 : 576, 1];
  const channels = bytes[at + 3] >> 6 === 3 ? 1 : 2;
  const sideInfo = mpeg1 ? [17, 32] : [9, 17];
  const size = slotBytes * (Math.floor((125 * frames * bitrate) / sampleRate / slotBytes) + ((bytes[at + 2] >> 1) & 1));
  return { layer, sampleRate, channels, bytes: size, frames, tagOffset: 4 + sideInfo[channels - 1] };
}

export const sameStream = (a: MpegHeader, b: MpegHeader | undefined): boolean =>
  a.sampleRate === b?.sampleRate && a.layer === b.layer && a.channels === b.channels;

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
