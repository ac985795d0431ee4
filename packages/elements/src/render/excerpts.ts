import { frameBytes } from '../audio/raw-audio.js';
import { joinBytes } from '../dsp/bytes.js';
import type { PcmFormat } from '../dsp/process.js';
import { layoutOf } from '../dsp/sample-format.js';

const SECONDS = 0.4;
const MOST_PIECE_BYTES = 2 ** 18;
/** So that the joins make no clicks, which a codec would struggle with. */
const FADE_SECONDS = 0.01;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** A peak is looked for in only one of this many samples, which is quicker and near enough. */
const PEAK_STRIDE = 7;

type Floats = Float32Array | Float64Array;

/** The pieces with the highest scores. */
class Selection {
  readonly #pieces: { readonly score: number; readonly bytes: Uint8Array }[] = [];
  readonly #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  get pieces(): Uint8Array[] {
    return this.#pieces.map(({ bytes }) => bytes);
  }

  /** `fill` is called only if the piece is kept. */
  offer(score: number, length: number, fill: (bytes: Uint8Array) => void): void {
    const [pieces, count] = [this.#pieces, this.#count];
    if (pieces.length === count && score <= pieces[count - 1].score) return;
    const bytes = pieces.splice(count - 1)[0]?.bytes ?? new Uint8Array(length);
    fill(bytes);
    pieces.push({ score, bytes });
    pieces.sort((a, b) => b.score - a.score);
  }
}

/** The largest sample, and the largest step from a frame to the next. */
function extremesOf(samples: Floats, channels: number): [peak: number, step: number] {
  let [peak, step] = [0, 0];
  for (let at = channels; at < samples.length; at += PEAK_STRIDE) {
    const level = Math.abs(samples[at]);
    const change = Math.abs(samples[at] - samples[at - channels]);
    if (level > peak) peak = level;
    if (change > step) step = change;
  }
  return [peak, step];
}

/** Keeps short pieces of a stream of floats, on which a codec can be tried quickly. */
export class Excerpts {
  readonly #format: PcmFormat;
  readonly #typical = new Selection(16);
  readonly #loud = new Selection(8);
  readonly #sharp = new Selection(8);
  readonly #piece: Uint8Array;
  #filled = 0;
  #count = 0;

  constructor(format: PcmFormat) {
    const size = frameBytes(format);
    this.#format = format;
    this.#piece = new Uint8Array(size * Math.ceil(Math.min(SECONDS * format.sampleRate, MOST_PIECE_BYTES / size)));
  }

  /** Pieces from all over the stream, one after another. */
  get typical(): Uint8Array {
    return joinBytes(this.#typical.pieces);
  }

  /** The pieces whose peaks a codec is likeliest to raise past a ceiling: the loudest, and those with loud treble. */
  get harsh(): Uint8Array {
    return joinBytes([...this.#loud.pieces, ...this.#sharp.pieces]);
  }

  /** Takes the stream's next frames. */
  add(frames: Uint8Array): void {
    const piece = this.#piece;
    for (let at = 0; at < frames.length; ) {
      const part = frames.subarray(at, at + piece.length - this.#filled);
      piece.set(part, this.#filled);
      at += part.length;
      this.#filled = (this.#filled + part.length) % piece.length;
      if (this.#filled > 0) return;
      // The multiples of the golden ratio whose fractions are highest lie evenly spread, however many there are.
      this.#typical.offer((++this.#count * GOLDEN_RATIO) % 1, piece.length, this.#copyFaded);
      const [peak, step] = extremesOf(this.#floatsOf(piece), this.#format.channels);
      this.#loud.offer(peak, piece.length, this.#copyFaded);
      this.#sharp.offer(step, piece.length, this.#copyFaded);
    }
  }

  #floatsOf({ buffer }: Uint8Array): Floats {
    return layoutOf(this.#format.sampleFormat).bytes === 4 ? new Float32Array(buffer) : new Float64Array(buffer);
  }

  readonly #copyFaded = (target: Uint8Array): void => {
    const { sampleRate, channels } = this.#format;
    target.set(this.#piece);
    const samples = this.#floatsOf(target);
    const frames = Math.floor(FADE_SECONDS * sampleRate);
    for (let at = 0; at < Math.min(frames * channels, samples.length); at++) {
      const gain = Math.floor(at / channels) / frames;
      samples[at] *= gain;
      samples[samples.length - 1 - at] *= gain;
    }
  };
}
