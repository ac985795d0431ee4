import { toFloat32 } from '../bytes.js';
import { convert } from '../converter.js';
import { inPieces, type PcmFormat, type Process } from '../process.js';
import { layoutOf } from '../sample-format.js';
import type { WindowLayout } from './scorer.js';

/** Floats may hold anything. Beyond this a sample is a fault, and is taken as silence. */
const LARGEST_SAMPLE = 1e6;

/** Converts audio of any format to mono at a scorer's rate, and cuts it into that scorer's windows. */
export class WindowCutter {
  readonly #format: PcmFormat;
  readonly #layout: WindowLayout;
  readonly #converter: Process;
  readonly #converted: Float32Array[] = [];
  readonly #window: Float32Array;
  #filled: number;

  constructor(format: PcmFormat, layout: WindowLayout) {
    this.#format = format;
    this.#layout = layout;
    this.#window = new Float32Array(layout.windowFrames);
    // Silence goes before the stream, so that the first window is about the stream's first hop.
    this.#filled = layout.hopOffsetFrames;
    const mono = { sampleFormat: 'f32le', sampleRate: layout.sampleRate, channels: 1 } as const;
    this.#converter = convert(format, mono, (frames) => this.#converted.push(toFloat32(frames)));
  }

  /** Takes runs of whole frames, and converts them as their windows are taken. Each window overwrites the last. */
  *write(runs: readonly Uint8Array[]): Generator<Float32Array, void> {
    const { sampleFormat, sampleRate, channels } = this.#format;
    const [frameBytes, growth] = [layoutOf(sampleFormat).bytes * channels, this.#layout.sampleRate / sampleRate];
    const pieces: Uint8Array[] = [];
    for (const run of runs) inPieces(run, frameBytes, channels, growth, (piece) => pieces.push(piece));
    for (const piece of pieces) {
      this.#converter.write(piece);
      yield* this.#cut();
    }
  }

  /** Gives the last windows, filled up with silence. Nothing is written afterwards. */
  *finish(): Generator<Float32Array, void> {
    const { windowFrames, hopOffsetFrames } = this.#layout;
    this.#converter.finish();
    this.#converted.push(new Float32Array(windowFrames - hopOffsetFrames - 1));
    yield* this.#cut();
  }

  close(): void {
    this.#converter.close();
  }

  *#cut(): Generator<Float32Array, void> {
    const window = this.#window;
    for (const samples of this.#converted.splice(0)) {
      for (let at = 0; at < samples.length; ) {
        at = this.#fill(samples, at);
        if (this.#filled < window.length) break;
        yield window;
        window.copyWithin(0, this.#layout.hopFrames);
        this.#filled -= this.#layout.hopFrames;
      }
    }
  }

  /** Copies samples until they run out or the window is full, and returns how far it got. */
  #fill(samples: Float32Array, from: number): number {
    const window = this.#window;
    const end = Math.min(samples.length, from + window.length - this.#filled);
    for (let at = from, to = this.#filled; at < end; at++, to++)
      window[to] = Math.abs(samples[at]) < LARGEST_SAMPLE ? samples[at] : 0;
    this.#filled += end - from;
    return end;
  }
}
