import { PassThrough } from 'node:stream';
import { anyFormat, type EndOfStreamDetails, Filter, type InputPad, type MediaBuffer, type Time } from '@drumhead/core';
import { timeToFrames } from '../audio/raw-audio.js';
import type { HeaderlessFormat } from '../codecs/headerless.js';
import { openAudio } from '../codecs/open-audio.js';
import { readParts } from '../codecs/probe.js';
import { Gauge } from '../dsp/effects/gauge.js';
import type { PcmFormat } from '../dsp/process.js';
import type { DecodedFigures } from './aim.js';

/** The encoder may be this far ahead of the decoder. */
const MOST_WAITING_BYTES = 2 ** 18;

export interface OutputCheckOptions {
  /** The format of a file that has no header. */
  readonly raw: HeaderlessFormat | undefined;
  /** How many frames a decoder gives before the first that was encoded. */
  readonly primingFrames: number;
  /** Where a player will stop, if that is written only once the file has ended. */
  readonly duration?: Time | undefined;
  /** The true peaks above this are listed. */
  readonly watchedDb: number;
  /** Is called before the end is passed on. If it returns false, the pipeline fails, so no file is committed. */
  accept(decoded: DecodedFigures): boolean;
}

async function measureFile(bytes: PassThrough, options: OutputCheckOptions): Promise<DecodedFigures> {
  const { raw, primingFrames, duration, watchedDb } = options;
  let figures: DecodedFigures = { loudnessLufs: -Infinity, truePeakDb: -Infinity, highPeaks: new Map() };
  const measure = (format: PcmFormat) => {
    const endFrame = duration === undefined ? Infinity : timeToFrames(duration, format);
    const gauge = new Gauge(format, { aboveDb: watchedDb, startFrame: primingFrames, endFrame });
    figures = gauge;
    return gauge;
  };
  const { items, close } = await openAudio(bytes, { raw, lends: true, warn() {} });
  await readParts(items, measure).finally(close);
  return figures;
}

/** Passes on the bytes of a file as they are encoded, and meanwhile decodes and measures them. */
export class OutputCheck extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly output = this.outputPad({ accepts: anyFormat() });
  /** What it found, once the file has ended. */
  result: { readonly decoded: DecodedFigures; readonly isAccepted: boolean } | undefined;
  readonly #options: OutputCheckOptions;
  readonly #bytes = new PassThrough({ highWaterMark: MOST_WAITING_BYTES });
  #measuring!: Promise<DecodedFigures>;

  constructor(options: OutputCheckOptions) {
    super();
    this.#options = options;
  }

  override handleSetup(): void {
    this.#measuring = measureFile(this.#bytes, this.#options);
    // A failure is thrown at the end. Until then, the stream is closed and takes whatever it is given.
    const settled = this.#measuring.catch(() => this.#bytes.destroy());
    this.#bytes.on('error', () => {});
    this.resourceGuard.register(async () => {
      this.#bytes.destroy();
      await settled;
    });
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer): Promise<void> | undefined {
    this.output.send(buffer);
    const bytes = this.#bytes;
    if (bytes.write(buffer.payload) || bytes.destroyed) return undefined;
    return new Promise((resolve) => {
      const resume = () => {
        bytes.off('drain', resume).off('close', resume);
        resolve();
      };
      bytes.on('drain', resume).on('close', resume);
    });
  }

  override async handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): Promise<void> {
    if (reason !== 'ended') return;
    this.#bytes.end();
    const decoded = await this.#measuring;
    this.result = { decoded, isAccepted: this.#options.accept(decoded) };
    if (!this.result.isAccepted) throw new Error('The file was not accepted.');
    this.output.end();
  }
}
