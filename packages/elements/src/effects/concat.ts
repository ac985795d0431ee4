import {
  EndOfSegment,
  type EndOfStreamDetails,
  Filter,
  type InputPad,
  MarkReached,
  type MediaBuffer,
  type OutputPad,
  option,
  PlaybackMark,
  readOptions,
  type StreamEvent,
  Time,
} from '@drumhead/core';
import { DoublesOutput } from '../audio/doubles-output.js';
import { type PartialRawAudio, partialRules, type RawAudio, rawAudio, timeToFrames } from '../audio/raw-audio.js';
import { applyGains, curveRule, type FadeCurve, fadeGain } from '../dsp/effects/curves.js';
import type { PcmFormat } from '../dsp/process.js';
import { chooseFormat } from '../mix/options.js';
import { ConcatInput } from './concat-input.js';
import { checked } from './effect.js';

/** Options of a {@link Concat}. */
export interface ConcatOptions {
  /** How long each input overlaps the next, up to a minute. It is less where either is shorter. By default 0. */
  readonly crossfade?: Time | undefined;
  /** By default `'equalPower'`. */
  readonly fadeCurve?: FadeCurve | undefined;
  /** The output's format. What it leaves out is chosen as by a mixer. */
  readonly streamFormat?: PartialRawAudio | undefined;
}

const BLOCK_FRAMES = 4096;
const rules = {
  crossfade: option.time({ min: 0n, max: Time.minutes(1) }).default(0n),
  fadeCurve: curveRule.default('equalPower'),
  streamFormat: option.object(partialRules),
};

/** Plays its inputs one after another, in the order they were linked. More can be linked until the last has ended. */
export class Concat extends Filter {
  readonly input = this.inputPad({
    accepts: rawAudio(),
    availability: 'onRequest',
    flowControl: 'manual',
    demandUnit: 'bytes',
  });
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #sender = new DoublesOutput(this, this.output);
  readonly #curve: FadeCurve;
  readonly #changes: PartialRawAudio;
  /** Those that have not been played to their end, the present one first. */
  readonly #queue: ConcatInput[] = [];
  #crossfade: Time;
  #format: PcmFormat | undefined;

  constructor(options?: ConcatOptions) {
    super();
    const { crossfade, fadeCurve, streamFormat } = readOptions('Concat', options, rules);
    this.#crossfade = crossfade;
    this.#curve = fadeCurve;
    this.#changes = streamFormat;
  }

  /** A new value applies to the joins that are still to come. */
  get crossfade(): Time {
    return this.#crossfade;
  }

  set crossfade(value: Time) {
    this.#crossfade = checked(this, 'crossfade', rules.crossfade, value);
  }

  override handleInit(): void {
    this.resourceGuard.register(() => {
      for (const input of this.#queue) input.clear();
    });
  }

  override handlePadAdded(pad: InputPad): void {
    if (!this.output.ended) {
      this.#queue.push(new ConcatInput(this, pad));
      return;
    }
    this.warn('INPUT_AFTER_END', `Input ${pad.id} was linked after the output had ended, and is discarded.`);
    pad.demand(Infinity);
  }

  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    this.#advanceAfter(pad, (input) => input.setFormat(format));
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    this.#advanceAfter(pad, (input) => input.write(buffer));
  }

  override handleFlush(pad: InputPad): void {
    this.#advanceAfter(pad, (input) => input.clear());
  }

  override handleEndOfStream(pad: InputPad, { reason }: EndOfStreamDetails): void {
    if (reason !== 'terminated') this.#advanceAfter(pad, (input) => input.finish());
  }

  /** Marks and ends of segments keep their place in the audio. Other events go no further. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    if (pad.direction === 'output') {
      if (MarkReached.is(event)) for (const input of this.input) input.sendEvent(event);
    } else if (PlaybackMark.is(event)) {
      const input = this.#queue.find((each) => each.pad === pad);
      // With no audio before it, the mark need not wait for the input's turn.
      if (!input?.written) pad.sendEvent(MarkReached({ source: event.source, serial: event.serial }));
      else this.#advanceAfter(pad, () => input.hold(event));
    } else if (EndOfSegment.is(event)) this.#advanceAfter(pad, (input) => input.endSegment(event));
  }

  override handleDemand(): void {
    this.#advance();
  }

  override handleStopRequest(): void {
    this.#advance();
  }

  #advanceAfter(pad: InputPad, change: (input: ConcatInput) => void): void {
    const input = this.#queue.find((each) => each.pad === pad);
    if (input) change(input);
    this.#advance();
  }

  #advance(): void {
    const format = this.#format ?? this.#start();
    if (!format || this.output.ended) return;
    const overlap = timeToFrames(this.#crossfade, format);
    while (this.#queue.length > 0) {
      const [present, next] = this.#queue;
      for (const event of present.takeDueEvents()) this.output.sendEvent(event);
      if (this.output.room <= 0) break;
      const last = !next && this.inputsEnded;
      const free = Math.max(present.frames - (last ? 0 : overlap), present.framesOfEndedSegments);
      const ready = Math.min(free, present.framesToEvent, BLOCK_FRAMES);
      if (ready > 0) this.#sender.send(present.take(ready, format));
      else if (!present.pad.ended) break;
      else if (present.frames === 0) this.#queue.shift();
      else if (!next || (!next.pad.ended && next.frames < present.frames)) break;
      else if (next.frames === 0) this.#queue.splice(1, 1);
      else this.#join(present, next, format);
    }
    const [present, next] = this.#queue;
    if (!present && this.inputsEnded) this.#sender.end();
    else if (present?.pad.ended) next?.request(present.frames, format);
    else if (this.output.room > 0) present?.request(overlap + BLOCK_FRAMES, format);
  }

  #start(): PcmFormat | undefined {
    const formats = this.#queue.flatMap(({ format }) => format ?? []);
    if (this.#queue.some(({ format, pad }) => !format && !pad.ended) || (formats.length === 0 && !this.inputsEnded))
      return undefined;
    this.#format = chooseFormat(formats, this.#changes);
    this.#sender.start(this.#format);
    return this.#format;
  }

  #join(leaving: ConcatInput, coming: ConcatInput, format: PcmFormat): void {
    const { channels } = format;
    const frames = Math.min(leaving.frames, coming.frames);
    this.#sender.send(leaving.take(leaving.frames - frames, format));
    const [tail, head] = [leaving, coming].map((input) => input.take(frames, format));
    applyGains(tail, channels, (frame) => fadeGain(this.#curve, 1 - (frame + 0.5) / frames));
    applyGains(head, channels, (frame) => fadeGain(this.#curve, (frame + 0.5) / frames));
    this.#sender.send(tail.map((sample, index) => sample + head[index]));
  }
}
