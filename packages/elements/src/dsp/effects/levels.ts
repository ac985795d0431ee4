import type { Address } from '../kernels.js';
import { Arena } from '../memory.js';
import { type Emit, inPieces, type PcmFormat, type Process } from '../process.js';
import { layoutOf } from '../sample-format.js';
import { SamplePort } from '../sample-port.js';
import { lufsOf } from './k-weighting.js';
import { Loudness, LoudnessSteps } from './loudness.js';
import { SampleTally, TALLY_SCRATCH_BYTES } from './sample-tally.js';
import { PEAK_REACH, TruePeaks } from './true-peak.js';

/** The levels of a stream, or of a part of one. They are relative to full scale, and -Infinity for silence. */
export interface Measurement {
  /** The largest sample. */
  readonly peakDb: number;
  /** The highest point of the wave, between the samples too, in dBTP. */
  readonly truePeakDb: number;
  /** Over all channels. */
  readonly rmsDb: number;
  /** Integrated loudness by ITU-R BS.1770. It needs 400 ms of sound. */
  readonly loudnessLufs: number;
  /** How widely the loudness varies, by EBU Tech 3342. It is 0 for less than 3 s of sound. */
  readonly loudnessRangeLu: number;
  /** The highest loudness that any 400 ms have had. */
  readonly maxMomentaryLufs: number;
  /** The highest loudness that any 3 s have had. */
  readonly maxShortTermLufs: number;
  /** From the zero crossings of the loudest channel. It is right for a plain tone, and a rough guide otherwise. */
  readonly frequencyHz: number;
}

/** What a `Meter` shows: a measurement, and how loud the stream is now. */
export interface MeterReading extends Measurement {
  /** The loudness of the last 400 ms. It is brought up to date every 10 ms. */
  readonly momentaryLufs: number;
  /** The same for the last 3 s. */
  readonly shortTermLufs: number;
}

/** Asks for a reading of each part of a stream, as well as of the whole. */
export interface Intervals {
  readonly frames: number;
  report(reading: MeterReading): void;
}

/** What has been found in the whole stream, or in one interval. */
class Findings {
  readonly tally = new SampleTally();
  readonly loudness = new Loudness();
  truePeak = 0;
  #momentaryPower = 0;
  #shortTermPower = 0;

  get measurement(): Measurement {
    const { tally, loudness } = this;
    return {
      peakDb: 20 * Math.log10(tally.peak),
      truePeakDb: 20 * Math.log10(Math.max(this.truePeak, tally.peak)),
      rmsDb: 10 * Math.log10(tally.meanSquare),
      loudnessLufs: loudness.integrated,
      loudnessRangeLu: loudness.range,
      maxMomentaryLufs: lufsOf(this.#momentaryPower),
      maxShortTermLufs: lufsOf(this.#shortTermPower),
      frequencyHz: tally.frequencyHz,
    };
  }

  /** The windows are those of the whole stream, since they may be longer than an interval. */
  noteWindows({ momentaryPower, shortTermPower }: Loudness): void {
    this.#momentaryPower = Math.max(this.#momentaryPower, momentaryPower);
    this.#shortTermPower = Math.max(this.#shortTermPower, shortTermPower);
  }

  readingAt({ momentaryPower, shortTermPower }: Loudness): MeterReading {
    return { ...this.measurement, momentaryLufs: lufsOf(momentaryPower), shortTermLufs: lufsOf(shortTermPower) };
  }
}

/** Measures a stream, through any changes of its format. NaN and infinity count as silence. */
export class Levels {
  readonly #total = new Findings();

  get measurement(): Measurement {
    return this.#total.measurement;
  }

  get reading(): MeterReading {
    return this.#total.readingAt(this.#total.loudness);
  }

  /** What the integrated loudness would be after a gain. */
  loudnessAt(gainDb: number): number {
    return this.#total.loudness.integratedAt(gainDb);
  }

  /** The process that measures the stream's next part, which is in one format, and passes it on unchanged. */
  open(format: PcmFormat, emit: Emit, intervals?: Intervals): Process {
    return new Measuring(format, emit, this.#total, intervals);
  }
}

/** Each interval is K-weighted by itself, so that the filters do not ring into it from a louder one. */
type SteppedIntervals = Intervals & { readonly steps: LoudnessSteps };

class Measuring implements Process {
  readonly clamped = 0;
  readonly #arena = new Arena();
  readonly #port = new SamplePort(this.#arena);
  readonly #scratch = this.#arena.block().reserve(TALLY_SCRATCH_BYTES);
  readonly #format: PcmFormat;
  readonly #emit: Emit;
  readonly #total: Findings;
  readonly #steps: LoudnessSteps;
  readonly #peaks: TruePeaks;
  readonly #intervals: SteppedIntervals | undefined;
  #interval = new Findings();
  #intervalFrames = 0;

  constructor(format: PcmFormat, emit: Emit, total: Findings, intervals: Intervals | undefined) {
    const arena = this.#arena;
    this.#format = format;
    this.#emit = emit;
    this.#total = total;
    this.#peaks = new TruePeaks(arena, format.channels);
    this.#steps = new LoudnessSteps(arena, format, (power) => {
      total.loudness.addStep(power);
      total.noteWindows(total.loudness);
      this.#interval.noteWindows(total.loudness);
    });
    const addToInterval = (power: number) => this.#interval.loudness.addStep(power);
    this.#intervals = intervals && { ...intervals, steps: new LoudnessSteps(arena, format, addToInterval) };
  }

  write(bytes: Uint8Array): void {
    const { sampleFormat, channels } = this.#format;
    const layout = layoutOf(sampleFormat);
    inPieces(bytes, layout.bytes * channels, channels, 1, (piece) => {
      const count = piece.length / layout.bytes;
      const samples = this.#port.widen(this.#port.load(piece, layout), count, layout.kind);
      if (this.#intervals) this.#addByIntervals(samples, count / channels, this.#intervals);
      else this.#addToTotal(samples, count / channels, this.#total);
    });
    this.#emit(bytes);
  }

  finish(): void {
    this.#total.truePeak = this.#peaks.highest(undefined, 2 * PEAK_REACH, this.#total.truePeak);
  }

  close(): void {
    this.#arena.close();
  }

  #addByIntervals(samples: Address, frames: number, intervals: SteppedIntervals): void {
    for (let done = 0; done < frames; ) {
      // The peaks that are found during an interval's first frames lie in the interval before it.
      const opening = this.#intervalFrames < PEAK_REACH;
      const limit = opening ? Math.min(PEAK_REACH, intervals.frames) : intervals.frames;
      const count = Math.min(frames - done, limit - this.#intervalFrames);
      const part = samples + 8 * done * this.#format.channels;
      this.#addToTotal(part, count, opening ? this.#total : this.#interval);
      this.#interval.tally.add(this.#arena, this.#scratch, part, count, this.#format);
      intervals.steps.add(part, count);
      done += count;
      this.#intervalFrames += count;
      if (this.#intervalFrames < intervals.frames) continue;
      intervals.report(this.#interval.readingAt(this.#total.loudness));
      intervals.steps.reset();
      [this.#interval, this.#intervalFrames] = [new Findings(), 0];
    }
  }

  /** The true peaks that come to light count for `owner` too. */
  #addToTotal(samples: Address, frames: number, owner: Findings): void {
    const total = this.#total;
    total.tally.add(this.#arena, this.#scratch, samples, frames, this.#format);
    this.#steps.add(samples, frames);
    owner.truePeak = this.#peaks.highest(samples, frames, owner.truePeak);
    total.truePeak = Math.max(total.truePeak, owner.truePeak);
  }
}
