import { FrameQueue } from '../frame-queue.js';
import { Arena } from '../memory.js';
import { type Emit, inPieces, type PcmFormat, type Process } from '../process.js';
import { layoutOf, type SampleLayout } from '../sample-format.js';
import { SamplePort } from '../sample-port.js';

/** Runs an effect on doubles, in place, between input and output of one format. */
export abstract class EffectProcess implements Process {
  protected readonly arena = new Arena();
  protected readonly format: PcmFormat;
  protected readonly layout: SampleLayout;
  /** The frames that have come in and not gone out. */
  protected readonly queue: FrameQueue;
  readonly #port = new SamplePort(this.arena);
  readonly #emit: Emit;
  /** The frames before this position that are still queued are silence from `pushOut`, and are never emitted. */
  #paddingEnd = 0;

  constructor(format: PcmFormat, emit: Emit) {
    this.format = format;
    this.layout = layoutOf(format.sampleFormat);
    this.queue = new FrameQueue(this.arena, 8 * format.channels);
    this.#emit = emit;
  }

  /** Works on new frames, the first of which is at `position`. Returns how far the output may go, if not to the end. */
  protected abstract apply(samples: Float64Array, position: number): number | undefined;

  /** Works on what was held back, once there will be no more. */
  protected applyToRest?(samples: Float64Array): void;

  get clamped(): number {
    return this.#port.clamped;
  }

  get owedFrames(): number {
    return this.queue.end - Math.max(this.queue.start, this.#paddingEnd);
  }

  write(bytes: Uint8Array): void {
    const { layout, queue, format } = this;
    inPieces(bytes, layout.bytes * format.channels, format.channels, 1, (piece) => {
      const [count, position] = [piece.length / layout.bytes, queue.end];
      const target = queue.append(count / format.channels);
      this.arena.kernels.decodeDoubles(this.#port.load(piece, layout), target, count, layout.kind);
      this.#release(this.apply(this.#samplesFrom(position), position) ?? queue.end);
    });
  }

  finish(): void {
    this.applyToRest?.(this.#samplesFrom(this.queue.start));
    this.#release(this.queue.end);
  }

  /** Treats what it holds as it would at the end, but keeps its state for the frames that follow. */
  drain(): void {
    this.finish();
  }

  close(): void {
    this.arena.close();
  }

  /** Drains an effect that looks `frames` ahead, by showing it that much silence. */
  protected pushOut(frames: number): void {
    const { queue } = this;
    const position = queue.end;
    if (this.owedFrames === 0) return;
    queue.appendSilence(frames);
    this.apply(this.#samplesFrom(position), position);
    this.#release(position);
    this.#paddingEnd = queue.end;
  }

  #samplesFrom(position: number): Float64Array {
    const { arena, queue } = this;
    return arena.doubles.subarray(queue.addressOf(position) / 8, queue.addressOf(queue.end) / 8);
  }

  #release(end: number): void {
    const { queue, layout } = this;
    queue.discardBefore(Math.min(end, this.#paddingEnd));
    if (end <= queue.start) return;
    const [address, count] = [queue.addressOf(queue.start), (end - queue.start) * this.format.channels];
    this.#port.countClamped(address, count, layout);
    queue.discardBefore(end);
    this.#emit(this.#port.storeDoubles(address, count, layout, this.#emit.borrows));
  }
}

/** An effect that holds nothing back. */
export class SimpleEffect extends EffectProcess {
  readonly #effect: (samples: Float64Array) => void;

  constructor(format: PcmFormat, emit: Emit, effect: (samples: Float64Array) => void) {
    super(format, emit);
    this.#effect = effect;
  }

  protected apply(samples: Float64Array): undefined {
    this.#effect(samples);
  }
}
