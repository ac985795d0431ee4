import {
  EndOfSegment,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  option,
  readOptions,
  type StreamEvent,
  Time,
} from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import { checkFormat, framesToTime, type RawAudio, rawAudio, samePcm, toRawAudio } from '../audio/raw-audio.js';
import { mayRecycle } from '../audio/recycling.js';
import { StampedOutput } from '../audio/stamped-output.js';
import type { CutRules } from '../dsp/silence/cuts.js';
import { SILENCE_THRESHOLD } from '../values/numbers.js';
import { type TrimmedItem, TrimmedSegment } from './trimmed-segment.js';

/** Options of a {@link SilenceTrimmer}. */
export interface SilenceTrimmerOptions {
  /** Audio is silence while the RMS level of each channel is under this, from -120 to 0. By default -50. */
  readonly thresholdDb?: number | undefined;
  /** Any longer silence is shortened to this. By default pauses keep their lengths. */
  readonly maxPause?: Time | undefined;
  /** Whether the silence at the start and at the end is removed. By default it is. */
  readonly edges?: boolean | undefined;
}

/** What a {@link SilenceTrimmer} tells its parent of each cut, when its output comes to it. */
export interface SilenceTrimmerNotification {
  readonly type: 'silenceRemoved';
  /** Where the cut lies in the output. */
  readonly time: Time;
  /** Where what was removed began in the input. */
  readonly inputTime: Time;
  readonly duration: Time;
}

const rules = {
  thresholdDb: option.number({ min: SILENCE_THRESHOLD.min, max: SILENCE_THRESHOLD.max }).default(-50),
  maxPause: option.time({ min: 0n }).optional(),
  edges: option.boolean().default(true),
};

/**
 * Removes the silence at the ends of a stream, and shortens long pauses. It keeps the soft onset and ending of each
 * sound, and fades for 5 ms at each side of a cut. Sound passes at once, and silence waits until it is known to stay.
 * Timestamps close up over a cut, and events keep their places in the audio. An `EndOfSegment` or a new format counts
 * as an end and a new start.
 */
export class SilenceTrimmer extends Filter {
  readonly input = this.inputPad({
    accepts: rawAudio(),
    flowControl: 'manual',
    demandUnit: 'buffers',
    // A sender that pushes has to wait here while a long pause is sent.
    toiletCapacity: 10_000,
  });
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #thresholdDb: number;
  readonly #rules: CutRules;
  readonly #stamped = new StampedOutput(this.output);
  #frames: FrameInput | undefined;
  /** The segments that have yet to be sent whole. All but the last are finished. */
  #segments: TrimmedSegment[] = [];
  #sentFormat: RawAudio | undefined;
  /** How far the output's timestamps are behind the input's. */
  #removed: Time = 0n;
  #isEnding = false;

  constructor(options?: SilenceTrimmerOptions) {
    super();
    const { thresholdDb, maxPause, edges } = readOptions('SilenceTrimmer', options, rules);
    this.#thresholdDb = thresholdDb;
    this.#rules = { edges, maxPauseSeconds: maxPause === undefined ? Infinity : Time.asSeconds(maxPause) };
  }

  override handleInit(): void {
    this.resourceGuard.register(() => {
      for (const segment of this.#segments.splice(0)) segment.close();
    });
  }

  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    checkFormat(format, pad.name);
    if (samePcm(this.#frames?.format, format)) return;
    this.#frames?.finish(this);
    this.#frames = new FrameInput(format, this.#frames?.time);
    // The input's length says nothing of the output's.
    this.#startSegment(toRawAudio(format));
    this.#send();
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    const [input, segment] = [this.#frames as FrameInput, this.#segments.at(-1) as TrimmedSegment];
    const jump = input.follow(buffer);
    if (jump !== 0n) segment.interject({ jump });
    for (const frames of input.push(buffer)) segment.write(frames);
    if (mayRecycle(this, SilenceTrimmer)) pad.recycle(buffer.payload);
    this.#send();
    this.output.redemand();
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    const segment = this.#segments.at(-1);
    if (pad.direction === 'output') this.input.sendEvent(event);
    else if (event.async || !segment) this.output.sendEvent(event);
    else {
      segment.interject({ event });
      if (EndOfSegment.is(event) && !this.#isEnding) {
        this.#frames?.finish(this, 'segment');
        this.#startSegment(segment.format);
      }
      this.#send();
    }
  }

  override handleDemand(): void {
    this.#send();
  }

  override handleFlush(): void {
    const discarded = this.#segments.splice(0);
    const format = discarded.at(-1)?.format;
    if (format) this.#startSegment(format);
    for (const segment of discarded) segment.close();
    this.#frames?.clear();
    this.#removed = 0n;
    this.#stamped.shift((this.#frames?.time ?? 0n) - this.#stamped.time);
    this.output.flush();
    this.#send();
  }

  override handleEndOfStream(): void {
    if (!this.inputsEnded || this.#isEnding) return;
    this.#isEnding = true;
    this.#frames?.finish(this);
    this.#segments.at(-1)?.finish();
    this.#send();
  }

  /** The output ends behind what is waiting, and not at once. */
  override handleStopRequest(): void {
    this.handleEndOfStream();
  }

  #startSegment(format: RawAudio): void {
    this.#segments.at(-1)?.finish();
    this.#segments.push(new TrimmedSegment(format, this.#thresholdDb, this.#rules));
  }

  #send(): void {
    const { output } = this;
    if (output.ended) return;
    for (let [segment] = this.#segments; segment; [segment] = this.#segments) {
      if (segment.format !== this.#sentFormat) this.#stamped.sendFormat(segment.format);
      this.#sentFormat = segment.format;
      if (output.room === 0 && segment.hasFramesNext) return;
      const item = segment.next();
      if (item) this.#sendItem(item, segment.format);
      else if (this.#segments.length > 1) this.#segments.shift()?.close();
      else break;
    }
    if (this.#isEnding) output.end();
    else if (output.room > 0 && !this.input.ended) this.input.demand(1);
  }

  #sendItem(item: TrimmedItem, format: RawAudio): void {
    if ('frames' in item) for (const frames of item.frames) this.#stamped.send(frames);
    else if ('event' in item) this.output.sendEvent(item.event);
    else if ('jump' in item) this.#stamped.shift(item.jump);
    else {
      const [time, duration] = [this.#stamped.time, framesToTime(item.removedFrames, format)];
      const inputTime = time + this.#removed;
      this.#removed += duration;
      this.notifyParent({ type: 'silenceRemoved', time, inputTime, duration } satisfies SilenceTrimmerNotification);
    }
  }
}
