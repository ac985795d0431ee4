import { type Filter, FlushRequest, type InputPad, type Mark, type MediaBuffer, type Time } from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import { framesToTime, type RawAudio, samePcm, timeToFrames } from '../audio/raw-audio.js';
import type { Address } from '../dsp/kernels.js';
import type { Bus } from '../dsp/mix/bus.js';
import { Playout } from '../dsp/mix/playout.js';
import { MarkAnswers } from '../mix/mark-answers.js';
import type { LiveInputSettings, LiveMixerNotification, LiveTrack } from './options.js';
import { Strip } from './strip.js';

export type LivePad = InputPad<RawAudio, LiveInputSettings>;

/** How far a real-time sender is let run ahead before its link starts to fill. */
const REALTIME_LEAD_SECONDS = 5;

/** One input of a live mixer. It asks for no data until it has been put on a bus. */
export class LiveInput extends Strip implements LiveTrack {
  format: RawAudio | undefined;
  ended = false;
  /** Where in the mix its first buffer came, in seconds. That may be before it could be asked for. */
  firstArrival: number | undefined;
  readonly marks: MarkAnswers;
  readonly #owner: Filter;
  readonly #pad: LivePad;
  #frames: FrameInput | undefined;
  #bus: Bus | undefined;
  #buffer: Playout | undefined;
  /** What it holds beyond the mixer's reach, in frames. */
  #lead = 0;
  /** Whether it has asked for a flush, which is on its way. */
  #flushing = false;
  #reported = { underruns: 0, dropped: 0 };

  constructor(owner: Filter, pad: LivePad) {
    super(`${owner.componentPath}: input ${pad.id}`, pad.options);
    this.#owner = owner;
    this.#pad = pad;
    this.marks = new MarkAnswers(pad);
  }

  get played(): Time {
    return this.#timeOf(this.#buffer?.played ?? 0);
  }

  get dropped(): Time {
    return this.#timeOf(this.#buffer?.dropped ?? 0);
  }

  get underruns(): number {
    return this.#buffer?.underruns ?? 0;
  }

  /** How many frames it can add to the mix now. */
  get held(): number {
    return this.#buffer?.held ?? 0;
  }

  #timeOf(frames: number): Time {
    return this.#bus ? framesToTime(Math.max(Math.round(frames), 0), this.#bus.format) : 0n;
  }

  join(bus: Bus, latency: Time, blockFrames: number): void {
    const { format } = bus;
    const { offset: given, realtime = this.#pad.mode === 'push' } = this.#pad.options;
    const offset = given === 'live' ? given : timeToFrames(given, format);
    const driftTolerance = Math.max(timeToFrames(latency / 4n, format), format.sampleRate / 200);
    this.#bus = bus;
    this.#buffer = new Playout(bus, { offset, realtime, driftTolerance, blockFrames });
    this.#lead = realtime
      ? REALTIME_LEAD_SECONDS * format.sampleRate + (offset === 'live' ? 0 : Math.max(offset - bus.position, 0))
      : 0;
    this.start(format);
    if (this.format) this.#buffer.setFormat(this.format);
  }

  setFormat(format: RawAudio): void {
    if (samePcm(this.format, format)) return;
    this.#frames?.finish(this.#owner);
    this.format = format;
    this.#frames = new FrameInput(format);
    this.#buffer?.setFormat(format);
  }

  /** Asks for one more buffer, unless it has enough for `reach` frames. */
  request(reach: number): void {
    if (this.#buffer && !this.ended && !this.#flushing && this.held < reach + this.#lead) this.#pad.demand(1);
  }

  /** `arrival` is where in the mix a buffer belongs that comes now, in seconds. */
  write(buffer: MediaBuffer, arrival: number): void {
    if (!this.#bus || !this.#frames || this.#flushing) return;
    const { sampleRate } = this.#bus.format;
    const at = Math.round((this.firstArrival ?? arrival) * sampleRate);
    let stamp = buffer.pts === undefined ? undefined : (Number(buffer.pts) * sampleRate) / 1e9;
    for (const frames of this.#frames.push(buffer)) {
      this.#buffer?.write(frames, stamp, at);
      stamp = undefined;
    }
    this.firstArrival = undefined;
  }

  expectBreak(): void {
    this.#buffer?.expectBreak();
  }

  endSegment(): void {
    this.#buffer?.endSegment();
  }

  mark(mark: Mark): void {
    if (this.#flushing) return;
    this.marks.add(mark, this.#buffer?.written ?? 0);
    // With no audio before it, there may never be a block.
    if (!this.#buffer?.written) this.marks.answer(0, undefined);
  }

  /** The mix has been sent up to `position`. */
  noteSent(position: number): void {
    this.#buffer?.noteSent(position);
    this.marks.answer(this.#buffer?.sent ?? 0, this.#bus?.format);
  }

  flush(): Time {
    if (this.#owner.playback !== 'playing') return this.played;
    const played = this.#cut();
    if (!this.ended) {
      this.#flushing = true;
      this.#pad.demand(0);
      this.#pad.sendEvent(FlushRequest());
    }
    return played;
  }

  handleFlush(): void {
    if (!this.#flushing) this.#cut();
    this.#flushing = false;
  }

  #cut(): Time {
    const { played } = this;
    this.marks.flush(this.#buffer?.sent ?? 0, this.#bus?.format);
    this.#frames?.clear();
    this.#buffer?.cutTo(this.dieAway(this.held));
    this.tell({ type: 'flushed', played });
    return played;
  }

  end(): void {
    this.ended = true;
    this.#frames?.finish(this.#owner);
    this.#buffer?.finish();
  }

  addTo(totals: Address, frames: number, duckDepths?: Float64Array): void {
    const buffer = this.#buffer;
    if (!buffer) return;
    buffer.addTo(totals, frames, this.treatment(duckDepths));
    // Any flush that was going to come has come by now.
    this.#flushing = false;

    const { underruns, dropped } = this.#reported;
    if (buffer.underruns === underruns && buffer.dropped === dropped) return;
    if (buffer.underruns > underruns) this.tell({ type: 'underrun' });
    if (buffer.dropped > dropped) this.tell({ type: 'dropped', duration: this.#timeOf(buffer.dropped - dropped) });
    this.#reported = { underruns: buffer.underruns, dropped: buffer.dropped };
  }

  tell<Type extends LiveMixerNotification['type']>(
    news: { type: Type } & Omit<LiveMixerNotification & { type: Type }, 'id'>,
  ): void {
    this.#owner.notifyParent({ ...news, id: this.#pad.id });
  }

  close(): void {
    this.#buffer?.close();
  }
}
