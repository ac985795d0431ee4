// GSM 6.10, the full-rate speech codec of voicemail. Each 20 ms is a few pulses, which go through a filter for the pitch
// and one for the shape of the mouth. The standard fixes every step in 16-bit integers, so all decoders agree exactly.

/**
 * The ways to store it. A plain block is four bits of signature and one frame, with the highest bit of each field first.
 * Microsoft packs two frames into a block, with the lowest bit first.
 */
export const GSM_BLOCKS = { plain: { bytes: 33, frames: 160 }, microsoft: { bytes: 65, frames: 320 } } as const;
export type GsmPacking = keyof typeof GSM_BLOCKS;

const FRAME = 160;
const SUBFRAME = 40;
const LONGEST_LAG = 120;
/** For each of the eight log-area ratios that describe the second filter: its bits, and how it was quantised. */
const RATIO_BITS = [6, 6, 5, 5, 4, 4, 3, 3];
const RATIO_OFFSETS = [0, 0, 2048, -2560, 94, -1792, -341, -1144];
const RATIO_SCALES = [13_107, 13_107, 13_107, 13_107, 19_223, 17_476, 31_454, 29_708];
const PITCH_GAINS = [3277, 11_469, 21_299, 32_767];
const DE_EMPHASIS = 28_180;

/** The ratios move from the last frame's to this one's in steps, each of which ends at a sample. */
const BLENDS: [end: number, blend: (last: number, next: number) => number][] = [
  [13, (last, next) => (last >> 2) + (next >> 2) + (last >> 1)],
  [27, (last, next) => (last >> 1) + (next >> 1)],
  [40, (last, next) => (last >> 2) + (next >> 2) + (next >> 1)],
  [FRAME, (_, next) => next],
];

const saturate = (value: number) => Math.min(Math.max(value, -32_768), 32_767);
const times = (a: number, b: number) => (a * b + 16_384) >> 15;

function reflectionOf(ratio: number): number {
  const size = Math.abs(ratio);
  return Math.sign(ratio) * (size < 11_059 ? 2 * size : size < 20_070 ? size + 11_059 : saturate((size >> 2) + 26_112));
}

/** The height of a pulse, from its three bits and the six of the subframe's peak, which is a small float. */
function pulseOf(code: number, peak: number): number {
  let exponent = Math.max((peak >> 3) - 1, 0);
  let mantissa = peak - 8 * exponent;
  for (; mantissa < 8; exponent--) mantissa = 2 * mantissa + 1;
  const shift = 6 - exponent;
  return saturate(times(2048 * mantissa + 2047, (2 * code - 7) << 12) + ((1 << shift) >> 1)) >> shift;
}

/** Decodes one stream, whose blocks it must be given in their order. */
export class GsmDecoder {
  /** What has gone into the second filter: the end of the last frame, and then this one. */
  readonly #excitation = new Int16Array(LONGEST_LAG + FRAME);
  readonly #lattice = new Int16Array(9);
  #ratios = RATIO_BITS.map(() => 0);
  #lag = SUBFRAME;
  #lastSample = 0;
  readonly #packing: GsmPacking;

  constructor(packing: GsmPacking) {
    this.#packing = packing;
  }

  /** A last block that is cut short is left out. */
  decode(blocks: Uint8Array): Int16Array {
    const [{ bytes, frames }, isPlain] = [GSM_BLOCKS[this.#packing], this.#packing === 'plain'];
    const samples = new Int16Array(Math.floor(blocks.length / bytes) * frames);
    let position = 0;
    const read = (bits: number) => {
      const [first, second, used] = [blocks[position >> 3], blocks[(position >> 3) + 1], position & 7];
      const word = isPlain ? ((first << 8) | second) >> (16 - used - bits) : (first | (second << 8)) >> used;
      position += bits;
      return word & ((1 << bits) - 1);
    };
    for (let start = 0; start < samples.length; start += FRAME) {
      if (isPlain) read(4);
      const ratios = RATIO_BITS.map((bits, index) => {
        const scaled = saturate(((read(bits) - (1 << (bits - 1))) << 10) - 2 * RATIO_OFFSETS[index]);
        return saturate(2 * times(RATIO_SCALES[index], scaled));
      });
      this.#excitation.copyWithin(0, FRAME);
      for (let at = 0; at < FRAME; at += SUBFRAME) this.#excite(read, LONGEST_LAG + at);
      this.#filter(ratios, samples.subarray(start, start + FRAME));
    }
    return samples;
  }

  /** A subframe is an earlier stretch of the excitation, with a pulse added to every third sample. */
  #excite(read: (bits: number) => number, start: number): void {
    const excitation = this.#excitation;
    const [lag, gain, grid, peak] = [read(7), PITCH_GAINS[read(2)], read(2), read(6)];
    if (lag >= SUBFRAME && lag <= LONGEST_LAG) this.#lag = lag;
    for (let at = start; at < start + SUBFRAME; at++) excitation[at] = times(gain, excitation[at - this.#lag]);
    for (let at = start + grid, left = 13; left > 0; at += 3, left--)
      excitation[at] = saturate(excitation[at] + pulseOf(read(3), peak));
  }

  #filter(ratios: number[], samples: Int16Array): void {
    const lattice = this.#lattice;
    let at = 0;
    for (const [end, blend] of BLENDS) {
      const reflections = Int16Array.from(ratios, (ratio, index) => reflectionOf(blend(this.#ratios[index], ratio)));
      for (; at < end; at++) {
        let sample = this.#excitation[LONGEST_LAG + at];
        for (let stage = 7; stage >= 0; stage--) {
          sample = saturate(sample - times(reflections[stage], lattice[stage]));
          lattice[stage + 1] = saturate(lattice[stage] + times(reflections[stage], sample));
        }
        lattice[0] = sample;
        this.#lastSample = saturate(sample + times(this.#lastSample, DE_EMPHASIS));
        samples[at] = saturate(2 * this.#lastSample) & ~7;
      }
    }
    this.#ratios = ratios;
  }
}
