import type { Address } from '../kernels.js';
import { gainOf } from '../level.js';
import { Arena } from '../memory.js';
import { inPieces, type PcmFormat, type Process } from '../process.js';
import { layoutOf } from '../sample-format.js';
import { SamplePort } from '../sample-port.js';
import { SLOT_SECONDS } from './dips.js';
import { Loudness, LoudnessSteps } from './loudness.js';
import { PEAK_REACH, TruePeaks } from './true-peak.js';

const MOST_HIGH_PEAKS = 2 ** 16;

/** Which true peaks to list, and which frames of the file are the audio that was encoded. */
export interface PeakWatch {
  readonly aboveDb: number;
  /** Where the first slot starts. */
  readonly startFrame: number;
  /** Frames from here on are not measured. */
  readonly endFrame: number;
}

/** Measures what normalizing has to know of a decoded file: its loudness, and where its high true peaks are. */
export class Gauge implements Process {
  readonly clamped = 0;
  /** For each slot with a peak above the watched level, that peak in dBTP. Past a great many, no more are listed. */
  readonly highPeaks = new Map<number, number>();
  readonly #arena = new Arena();
  readonly #port = new SamplePort(this.#arena);
  readonly #loudness = new Loudness();
  readonly #format: PcmFormat;
  readonly #steps: LoudnessSteps;
  readonly #peaks: TruePeaks;
  readonly #watch: PeakWatch;
  #truePeak = 0;
  #position = 0;

  constructor(format: PcmFormat, watch: PeakWatch) {
    this.#format = format;
    this.#steps = new LoudnessSteps(this.#arena, format, (power) => this.#loudness.addStep(power));
    this.#peaks = new TruePeaks(this.#arena, format.channels);
    this.#watch = watch;
  }

  get loudnessLufs(): number {
    return this.#loudness.integrated;
  }

  get truePeakDb(): number {
    return 20 * Math.log10(this.#truePeak);
  }

  write(bytes: Uint8Array): void {
    const { sampleFormat, channels } = this.#format;
    const layout = layoutOf(sampleFormat);
    const wanted = (this.#watch.endFrame - this.#position) * layout.bytes * channels;
    inPieces(bytes.subarray(0, wanted), layout.bytes * channels, channels, 1, (piece) => {
      const count = piece.length / layout.bytes;
      const samples = this.#port.widen(this.#port.load(piece, layout), count, layout.kind);
      this.#steps.add(samples, count / channels);
      this.#findPeaks(samples, count / channels);
      this.#position += count / channels;
    });
  }

  finish(): void {
    this.#findPeaks(undefined, 2 * PEAK_REACH);
  }

  close(): void {
    this.#arena.close();
  }

  #findPeaks(samples: Address | undefined, frames: number): void {
    const level = gainOf(this.#watch.aboveDb);
    const { channels, sampleRate } = this.#format;
    const slotFrames = SLOT_SECONDS * sampleRate;
    const first = this.#position - PEAK_REACH - this.#watch.startFrame;
    for (let done = 0; done < frames; ) {
      const slot = Math.floor((first + done) / slotFrames);
      const count = Math.min(Math.max(Math.ceil((slot + 1) * slotFrames) - first - done, 1), frames - done);
      const peak = this.#peaks.highest(
        samples && samples + 8 * done * channels,
        count,
        Math.min(this.#truePeak, level),
      );
      done += count;
      this.#truePeak = Math.max(this.#truePeak, peak);
      if (peak > level && (this.highPeaks.size < MOST_HIGH_PEAKS || this.highPeaks.has(slot)))
        this.highPeaks.set(slot, Math.max(this.highPeaks.get(slot) ?? -Infinity, 20 * Math.log10(peak)));
    }
  }
}
