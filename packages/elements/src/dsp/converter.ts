import { Dither } from './dither.js';
import { FrameQueue } from './frame-queue.js';
import { type Address, Kind } from './kernels.js';
import { Arena } from './memory.js';
import { type Emit, inPieces, type PcmFormat, type Process, passThrough } from './process.js';
import { Remixer } from './remixer.js';
import { Resampler, ratioOf } from './resampler.js';
import { layoutOf } from './sample-format.js';
import { SamplePort } from './sample-port.js';

/** The process from one format to another. With a `ditherSeed`, output that has to be rounded is dithered. */
export function convert(from: PcmFormat, to: PcmFormat, emit: Emit, ditherSeed?: number): Process {
  const same = (['sampleFormat', 'sampleRate', 'channels', 'channelMask'] as const).every(
    (key) => from[key] === to[key],
  );
  return same ? passThrough(emit) : new Converter(from, to, emit, ditherSeed);
}

/** Changes the rate, then the channels, then the sample format. Only a change of rate goes through 32-bit floats. */
class Converter implements Process {
  readonly #arena = new Arena();
  readonly #port = new SamplePort(this.#arena);
  readonly #scratch = this.#arena.block();
  readonly #from: PcmFormat;
  readonly #to: PcmFormat;
  readonly #emit: Emit;
  readonly #remixer: Remixer;
  readonly #resampled: FrameQueue;
  readonly #resampler: Resampler | undefined;
  readonly #dither: Dither | undefined;

  constructor(from: PcmFormat, to: PcmFormat, emit: Emit, ditherSeed?: number) {
    const arena = this.#arena;
    this.#from = from;
    this.#to = to;
    this.#emit = emit;
    this.#remixer = new Remixer(arena, from, to);
    this.#resampled = new FrameQueue(arena, 4 * from.channels);
    if (from.sampleRate !== to.sampleRate) {
      const ratio = ratioOf(from.sampleRate, to.sampleRate);
      this.#resampler = new Resampler(arena, from.channels, ratio, this.#resampled);
    }
    const [source, target] = [layoutOf(from.sampleFormat), layoutOf(to.sampleFormat)];
    const rounds = source.kind > target.kind || this.#resampler !== undefined || from.channels > to.channels;
    if (ditherSeed !== undefined && rounds && !target.float) this.#dither = new Dither(target, ditherSeed);
  }

  get clamped(): number {
    return this.#port.clamped;
  }

  get owedFrames(): number | undefined {
    return this.#resampler && Math.round(this.#resampler.exactLength) - this.#resampled.start;
  }

  write(bytes: Uint8Array): void {
    const { sampleFormat, sampleRate, channels } = this.#from;
    const layout = layoutOf(sampleFormat);
    const growth = (this.#to.sampleRate * this.#to.channels) / (sampleRate * channels);
    inPieces(bytes, layout.bytes * channels, channels, growth, (piece) => {
      const count = piece.length / layout.bytes;
      const source = this.#port.load(piece, layout);
      if (!this.#resampler) return this.#deliver(source, layout.kind, count / channels);
      const floats = this.#scratch.reserve(4 * count);
      this.#arena.kernels.decodeFloats(source, floats, count, layout.kind);
      this.#resampler.write(floats, count / channels);
      this.#deliverResampled();
    });
  }

  finish(): void {
    this.#resampler?.finish();
    this.#deliverResampled();
  }

  close(): void {
    this.#resampler?.close();
    this.#arena.close();
  }

  #deliverResampled(): void {
    const queue = this.#resampled;
    if (queue.length > 0) this.#deliver(queue.addressOf(queue.start), Kind.f32, queue.length);
    queue.discardBefore(queue.end);
  }

  #deliver(source: Address, kind: Kind, frames: number): void {
    const arena = this.#arena;
    const count = frames * this.#to.channels;
    const layout = layoutOf(this.#to.sampleFormat);
    const { borrows } = this.#emit;
    if (this.#remixer.neutral && kind === Kind.f32 && (layout.float || !this.#dither)) {
      this.#emit(this.#port.storeFloats(source, count, layout, borrows));
      return;
    }
    const doubles = this.#remixer.neutral ? this.#port.widen(source, count, kind) : this.#remix(source, kind, frames);
    this.#port.countClamped(doubles, count, layout);
    this.#dither?.addTo(arena.doubles.subarray(doubles / 8, doubles / 8 + count));
    this.#emit(this.#port.storeDoubles(doubles, count, layout, borrows));
  }

  #remix(source: Address, kind: Kind, frames: number): Address {
    const size = 8 * frames * this.#to.channels;
    const totals = this.#scratch.reserve(size);
    this.#arena.bytes.fill(0, totals, totals + size);
    this.#remixer.add(this.#port, source, kind, totals, frames);
    return totals;
  }
}
