import {
  type AcceptedFormats,
  type AmountUnit,
  anyOf,
  EndOfSegment,
  type EndOfStreamDetails,
  Filter,
  type InputPad,
  MarkReached,
  type MediaBuffer,
  type OnRequestPad,
  type OutputPad,
  PlaybackMark,
  remoteStream,
  type StreamEvent,
  type StreamFormat,
} from '@drumhead/core';
import { GapWarning } from '../audio/gap-warning.js';
import { warnOfClamping } from '../audio/process-filter.js';
import { checkFormat, frameBytes, type RawAudio, rawAudio, toRawAudio } from '../audio/raw-audio.js';
import { mayRecycle } from '../audio/recycling.js';
import { StampedOutput } from '../audio/stamped-output.js';
import type { Bus } from '../dsp/mix/bus.js';
import { Mix } from '../dsp/mix/mix.js';
import type { PcmFormat } from '../dsp/process.js';
import { MixerInput } from './mixer-input.js';
import {
  type InputSettings,
  type MixerInputOptions,
  type MixerSettings,
  type MixPlan,
  readInputOptions,
  statedFormat,
} from './options.js';
import { SegmentEnds } from './segment-ends.js';

/** It asks each input for at most this many rounds, however much its output could take. */
const ROUNDS_AHEAD = 8;

/**
 * Unparsed bytes are taken to be in the mixer's own format, if that is stated in full. The compiler is not told, so
 * that it still catches a forgotten decoder.
 */
export function mixableFormats(settings: MixerSettings): AcceptedFormats<RawAudio> {
  return statedFormat(settings) ? (anyOf(rawAudio(), remoteStream()) as AcceptedFormats<RawAudio>) : rawAudio();
}

/** All that a mixer does, except deciding on its format. */
export abstract class Mixer extends Filter {
  readonly input: OnRequestPad<InputPad<RawAudio, InputSettings, MixerInputOptions>>;
  readonly output: OutputPad<RawAudio, undefined, never> = this.outputPad({
    accepts: rawAudio(),
    flowControl: 'manual',
  });
  readonly #settings: MixerSettings;
  readonly #stamped = new StampedOutput(this.output);
  /** Those that are open, or still have frames. */
  readonly #inputs = new Map<InputPad, MixerInput>();
  /** Open inputs with no frames, each of which holds up the mix. */
  readonly #starving = new Set<MixerInput>();
  readonly #segmentEnds = new SegmentEnds();
  readonly #gaps = new GapWarning(this);
  #mix: Mix | undefined;
  #unit: AmountUnit = 'buffers';

  /** @internal */
  constructor(settings: MixerSettings) {
    super();
    this.#settings = settings;
    this.input = this.inputPad({
      accepts: mixableFormats(settings),
      availability: 'onRequest',
      flowControl: 'manual',
      demandUnit: 'bytes',
      options: readInputOptions,
    });
  }

  /** @internal Before mixing has started, an input has shown its format, or has ended or left without one. */
  protected abstract handleInputKnown(pad: InputPad, format: PcmFormat | undefined): void;

  /** @internal */
  protected get started(): boolean {
    return this.#bus !== undefined;
  }

  /** @internal */
  protected start(plan: MixPlan): void {
    const { clipping, combine } = this.#settings;
    this.#mix = new Mix({ ...plan, clipping, combine });
    const { bus } = this.#mix;
    this.#stamped.sendFormat(toRawAudio(bus.format));
    for (const input of this.#inputs.values()) input.join(bus);
    this.#advance();
  }

  get #bus(): Bus | undefined {
    return this.#mix?.bus;
  }

  override handleInit(): void {
    this.resourceGuard.register(() => {
      for (const input of this.#inputs.values()) input.track?.close();
      this.#bus?.close();
    });
  }

  override handlePadAdded(pad: InputPad<RawAudio, InputSettings>): void {
    if (this.output.ended) {
      this.warn('INPUT_AFTER_END', `Input ${pad.id} was linked after the mix had ended, and is discarded.`);
      pad.demand(Infinity);
      return;
    }
    const input = new MixerInput(pad, pad.options, this.#settings.synchronizeBuffers);
    this.#inputs.set(pad, input);
    this.#starving.add(input);
    if (this.#bus) input.join(this.#bus);
    this.#review(input);
  }

  override handlePadRemoved(pad: InputPad): void {
    this.#inputs.get(pad)?.marks.close();
  }

  override handleStreamFormat(pad: InputPad, received: StreamFormat): void {
    const input = this.#inputs.get(pad);
    const format =
      received.type === 'rawAudio' ? (received as RawAudio) : toRawAudio(statedFormat(this.#settings) as PcmFormat);
    checkFormat(format, `${pad.name}:${pad.id}`);
    input?.setFormat(format, this);
    if (!this.started) this.handleInputKnown(pad, format);
    else if (input) this.#review(input);
  }

  override handleDemand(_pad: OutputPad, _size: number, unit: AmountUnit): void {
    this.#unit = unit;
    this.#advance();
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    const input = this.#inputs.get(pad);
    if (input && pad.streamFormat?.type === 'rawAudio') this.#gaps.check(pad, buffer);
    input?.write(buffer, mayRecycle(this, Mixer));
    if (input) this.#review(input);
  }

  /** Events go no further, since nothing says what one would mean for the other inputs. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    if (pad.direction !== 'input') return;
    const input = this.#inputs.get(pad);
    if (PlaybackMark.is(event)) {
      if (input) input.mark(event);
      else pad.sendEvent(MarkReached({ source: event.source, serial: event.serial }));
    } else if (EndOfSegment.is(event) && input && this.#bus) {
      input.track?.restart();
      this.#segmentEnds.add(pad, this.#bus.position + input.available);
      this.#advance();
    }
  }

  override handleFlush(pad: InputPad): void {
    const input = this.#inputs.get(pad);
    input?.flush();
    this.#gaps.reset(pad);
    this.#segmentEnds.forget(pad);
    if (input) this.#review(input);
  }

  override handleEndOfStream(pad: InputPad, { reason }: EndOfStreamDetails): void {
    const input = this.#inputs.get(pad);
    if (!input || reason === 'terminated') return;
    if (reason === 'ended') input.end(this);
    else {
      input.marks.close();
      this.#segmentEnds.forget(pad);
      this.#drop(input);
    }
    this.#starving.delete(input);
    if (this.started) this.#advance();
    else this.handleInputKnown(pad, reason === 'ended' ? input.format : undefined);
  }

  override handleStopRequest(): void {
    this.#advance();
  }

  /** Looks at one input that has changed, and at the others only if the mix can now move. */
  #review(input: MixerInput): void {
    if (!this.#bus) return;
    if (input.available > 0 || input.ended) this.#starving.delete(input);
    else this.#starving.add(input);
    if (this.#starving.size === 0) this.#advance();
    else input.request(this.#wantedFrames(this.#bus));
  }

  #advance(): void {
    const mix = this.#mix;
    if (!mix || this.output.ended) return;
    const { bus } = mix;
    for (let frames = this.#nextRound(bus); frames > 0 && this.output.room > 0; frames = this.#nextRound(bus)) {
      mix.round(this.#inputsInOrder(), frames);
      this.#stamped.sendCopy(bus.take(true));
    }
    if (this.#inputs.size === 0 && this.inputsEnded) {
      this.#stamped.send(bus.takeRest());
      warnOfClamping(this, bus.port.clamped);
      this.output.end();
      return;
    }
    const wanted = this.#wantedFrames(bus);
    for (const input of this.#inputs.values()) {
      input.answerMarks();
      input.recycle();
      input.request(wanted);
    }
  }

  /** A function is also shown the inputs that have ended, so that each keeps its place among the blocks. */
  #inputsInOrder(): Iterable<MixerInput | undefined> {
    if (typeof this.#settings.combine !== 'function') return this.#inputs.values();
    return Array.from(new Set([...this.input, ...this.#inputs.keys()]), (pad) => this.#inputs.get(pad));
  }

  /** Lets finished inputs go, ends a segment that all have ended, and returns how many frames can be mixed now. */
  #nextRound(bus: Bus): number {
    let [open, longest] = [this.#settings.framesPerBuffer, 0];
    for (const input of this.#inputs.values()) {
      const { available, ended } = input;
      longest = Math.max(longest, available);
      if (!ended) open = Math.min(open, available);
      if (available > 0) this.#starving.delete(input);
      else if (ended) this.#drop(input);
      else this.#starving.add(input);
    }
    if (this.#segmentEnds.reach(bus.position, this.#inputs.keys())) {
      this.#stamped.send(bus.takeRest());
      this.output.sendEvent(EndOfSegment());
    }
    return Math.min(open, longest, this.#segmentEnds.framesFrom(bus.position));
  }

  #wantedFrames({ format }: Bus): number {
    const { framesPerBuffer } = this.#settings;
    const { room } = this.output;
    const frames = this.#unit === 'bytes' ? Math.ceil(room / frameBytes(format)) : room * framesPerBuffer;
    return Math.min(frames, ROUNDS_AHEAD * framesPerBuffer);
  }

  #drop(input: MixerInput): void {
    input.answerMarks();
    input.track?.close();
    this.#inputs.delete(input.pad);
  }
}
