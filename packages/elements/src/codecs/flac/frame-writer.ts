import { crc8, crc16 } from '../crc.js';
import { BitWriter } from './bit-writer.js';
import { Stereo } from './frame-header.js';
import type { StreamInfo } from './stream-info.js';
import { writeSubframe } from './subframe.js';

/** The rates that a frame's header has a code for, by that code less one. */
const CODED_RATES = [88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const SAMPLE_SIZE_CODES: Record<number, number> = { 8: 1, 16: 4, 24: 6 };

/** A cheap measure of what a channel costs to store: the logarithm of how much its slope changes. */
function roughness(samples: Int32Array): number {
  let sum = 1;
  for (let index = 2; index < samples.length; index++)
    sum += Math.abs(samples[index] - 2 * samples[index - 1] + samples[index - 2]);
  return Math.log2(sum);
}

/** Chooses the cheapest two of left, right, their mean and their difference. */
function pairUp(left: Int32Array, right: Int32Array): { code: number; planes: Int32Array[]; side?: Int32Array } {
  const [mid, side] = [new Int32Array(left.length), new Int32Array(left.length)];
  for (let index = 0; index < left.length; index++) {
    mid[index] = (left[index] + right[index]) >> 1;
    side[index] = left[index] - right[index];
  }
  const [l, r, m, s] = [left, right, mid, side].map(roughness);
  const choices = [
    { cost: l + r, code: Stereo.independent, planes: [left, right] },
    { cost: l + s, code: Stereo.leftSide, planes: [left, side] },
    { cost: s + r, code: Stereo.sideRight, planes: [side, right] },
    { cost: m + s, code: Stereo.midSide, planes: [mid, side] },
  ];
  return { ...choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best)), side };
}

function planesOf(block: Uint8Array, channels: number, width: number): Int32Array[] {
  return Array.from({ length: channels }, (_, channel) => {
    const plane = new Int32Array(block.length / width / channels);
    for (let frame = 0, at = channel * width; frame < plane.length; frame++, at += channels * width) {
      let sample = 0;
      for (let byte = 0; byte < width; byte++) sample = (sample >>> 8) | (block[at + byte] << 24);
      plane[frame] = sample >> (32 - 8 * width);
    }
    return plane;
  });
}

/** Encodes blocks of signed little-endian samples as FLAC frames. */
export class FrameWriter {
  readonly #info: StreamInfo;
  readonly #writer: BitWriter;
  #number = 0;

  constructor(info: StreamInfo) {
    this.#info = info;
    this.#writer = new BitWriter(4 * info.longestBlock * info.channels + 128);
  }

  encode(block: Uint8Array): Uint8Array {
    const [writer, { channels, bits }] = [this.#writer, this.#info];
    const separate = planesOf(block, channels, bits / 8);
    const { code, planes, side } =
      channels === 2 ? pairUp(separate[0], separate[1]) : { code: channels - 1, planes: separate, side: undefined };
    writer.clear();
    this.#writeHeader(planes[0].length, code);
    for (const plane of planes) writeSubframe(writer, plane, plane === side ? bits + 1 : bits);
    writer.padToByte();
    writer.write(crc16(writer.bytes), 16);
    return writer.bytes.slice();
  }

  #writeHeader(frames: number, channelCode: number): void {
    const [writer, { sampleRate, bits }] = [this.#writer, this.#info];
    const inTens = sampleRate % 10 === 0 && sampleRate < 655_360;
    const rateCode = CODED_RATES.indexOf(sampleRate) + 1 || (sampleRate < 65_536 ? 13 : inTens ? 14 : 0);
    const sizeCode = frames === 4096 ? 12 : 7;
    writer.write(0xfff8, 16);
    for (const field of [sizeCode, rateCode, channelCode, SAMPLE_SIZE_CODES[bits] << 1]) writer.write(field, 4);
    this.#writeNumber(this.#number++);
    if (sizeCode === 7) writer.write(frames - 1, 16);
    if (rateCode >= 13) writer.write(rateCode === 13 ? sampleRate : sampleRate / 10, 16);
    writer.write(crc8(writer.bytes), 8);
  }

  /** As UTF-8 writes a character, extended to 31 bits. */
  #writeNumber(number: number): void {
    const following = number < 128 ? 0 : Math.ceil((32 - Math.clz32(number) - 6) / 5);
    this.#writer.write((following > 0 ? 0xff80 >> following : 0) | (number >> (6 * following)), 8);
    for (let byte = following - 1; byte >= 0; byte--) this.#writer.write(0x80 | ((number >> (6 * byte)) & 63), 8);
  }
}
