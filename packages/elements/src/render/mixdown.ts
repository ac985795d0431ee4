import { type Chain, link, Sink, type Time } from '@drumhead/core';
import { frameBytes, framesToTime } from '../audio/raw-audio.js';
import type { Clipping } from '../dsp/mix/bus.js';
import type { PcmFormat } from '../dsp/process.js';
import type { SampleFormat } from '../dsp/sample-format.js';
import type { CheckedTimeline } from '../timeline/fields.js';
import type { Library } from '../timeline/library.js';
import { extentOf, type Placed, place } from '../timeline/placement.js';
import { sequencerFor } from '../timeline/sequencer.js';
import { isPlayedAsItIs } from '../timeline/sound.js';
import type { RenderProgress, RenderSettings } from './options.js';
import { ByteCounter } from './passes.js';

/** Long buffers cost less for each frame. Where the input or the output may be live, they are shorter. */
const BUFFER_SAMPLES = { files: 2 ** 17, streams: 2 ** 14 };

export type Pass = RenderProgress['pass'];

/** The mix of a timeline whose files have been looked at. It can be played once for each pass. */
export class Mixdown {
  readonly format: PcmFormat;
  readonly placed: readonly Placed[];
  /** Undefined if a pipe's length is not known. */
  readonly totalFrames: number | undefined;
  readonly framesPerBuffer: number;
  /** How far the latest pass has come. */
  rendered: Time = 0n;
  readonly #settings: RenderSettings;
  readonly #library: Library;
  readonly #combine: RenderSettings['combine'];

  constructor(timeline: CheckedTimeline, settings: RenderSettings, library: Library, format: PcmFormat) {
    this.format = format;
    this.#settings = settings;
    this.#library = library;
    this.#combine = settings.combine ?? timeline.combine;
    this.placed = timeline.clips.map((clip) => place(clip, { library, format }));
    this.totalFrames = library.recordings.every(({ frames }) => frames < Infinity)
      ? extentOf(this.placed, format)
      : undefined;
    const live = this.totalFrames === undefined || settings.output instanceof Sink;
    this.framesPerBuffer = Math.ceil(BUFFER_SAMPLES[live ? 'streams' : 'files'] / Math.max(format.channels, 2));
  }

  get duration(): Time | undefined {
    return this.totalFrames === undefined ? undefined : framesToTime(this.totalFrames, this.format);
  }

  /** Whether making it again costs no more than a spool would: it is one or two files, played as they are. */
  get isCheap(): boolean {
    return this.placed.length <= 2 && this.placed.every((placed) => isPlayedAsItIs(placed, this.format));
  }

  play(pass: Pass, sampleFormat: SampleFormat, clipping: Clipping): Chain {
    const format = { ...this.format, sampleFormat };
    const prepared = { context: { library: this.#library, format }, placed: this.placed };
    const sequencer = sequencerFor(prepared, {
      combine: this.#combine,
      clipping,
      framesPerBuffer: this.framesPerBuffer,
    });
    return this.withProgress(link('sequencer', sequencer), pass, format);
  }

  /** Reports the progress of a chain that plays the mix. */
  withProgress(chain: Chain, pass: Pass, format: PcmFormat): Chain {
    const report = (bytes: number) => {
      this.rendered = framesToTime(bytes / frameBytes(format), format);
      this.#settings.onProgress?.({ pass, rendered: this.rendered, total: this.duration });
    };
    return chain.to('progress', new ByteCounter(report));
  }
}
