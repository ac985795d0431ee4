import { type Filter, FlushRequest, type InputPad, type Mark, type MediaBuffer, Time } from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import { TIMESTAMP_ROUNDING } from '../audio/gap-warning.js';
import { frameBytes, framesToTime, type RawAudio, samePcm, timeToFrames } from '../audio/raw-audio.js';
import type { Bus } from '../dsp/mix/bus.js';
import { LOOK_AHEAD_SECONDS } from '../dsp/mix/limiter.js';
import type { MixInput, Passage } from '../dsp/mix/mix.js';
import { type Arrival, Playout } from '../dsp/mix/playout.js';
import { MarkAnswers } from '../mix/mark-answers.js';
import type { AwaitedInput } from './catch-up.js';
import { InputLevels } from './input-levels.js';
import type { LiveInputSettings, LiveMixerNotification, LiveTrack } from './options.js';

export type LivePad = InputPad<RawAudio, LiveInputSettings>;

/** A notification without its `id`. */
type News<Each = LiveMixerNotification> = Each extends unknown ? Omit<Each, 'id'> : never;

/** How far a real-time sender is let run ahead, beyond any `maxDelay`, before its link starts to fill. */
const REALTIME_LEAD_SECONDS = 5;

/** One input of a live mixer. It asks for no data until it has been put on a bus. */
export class LiveInput extends InputLevels implements LiveTrack, MixInput, AwaitedInput {
  format: RawAudio | undefined;
  ended = false;
  /** Where in the mix its first buffer came, in seconds. That may be before it could be asked for. */
  firstArrival: Arrival | undefined;
  /** How many frames it held when the last round began. */
  heldBefore = 0;
  readonly marks: MarkAnswers;
  readonly #owner: Filter;
  readonly #pad: LivePad;
  #frames: FrameInput | undefined;
  #bus: Bus | undefined;
  #playout: Playout | undefined;
  #blockFrames = 0;
  /** What it holds beyond the mixer's reach, in frames. */
  #lead = 0;
  /** Whether it has asked for a flush, which is on its way. */
  #flushing = false;
  #writtenBeforeFlush = 0;

  constructor(owner: Filter, pad: LivePad) {
    super(`${owner.componentPath}: input ${pad.id}`, pad.options);
    this.#owner = owner;
    this.#pad = pad;
    this.marks = new MarkAnswers(pad);
  }

  get played(): Time {
    return this.#timeOf(this.#playout?.tally.played);
  }

  get dropped(): Time {
    return this.#timeOf(this.#playout?.tally.dropped);
  }

  get shortened(): Time {
    return this.#timeOf(this.#playout?.tally.shortened);
  }

  get silence(): Time {
    return this.#timeOf(this.#playout?.tally.silence);
  }

  get underruns(): number {
    return this.#playout?.tally.underruns ?? 0;
  }

  /** How many frames it can add to the mix now. */
  get held(): number {
    return this.#playout?.held ?? 0;
  }

  get flowing(): boolean {
    return this.#playout?.flowing ?? false;
  }

  get realtime(): boolean {
    return this.#pad.options.realtime ?? this.#pad.mode === 'push';
  }

  get started(): boolean {
    return this.#pad.started;
  }

  lacks(seconds: number): boolean {
    if (!this.#playout || !this.#bus || this.ended || this.#flushing) return false;
    const { position, format } = this.#bus;
    // The first block also fills the limiter.
    const beyond = seconds + (position === 0 ? LOOK_AHEAD_SECONDS : 0);
    return this.#playout.lacks(this.#blockFrames + Math.ceil(beyond * format.sampleRate));
  }

  #timeOf(frames = 0): Time {
    return this.#bus ? framesToTime(Math.max(Math.round(frames), 0), this.#bus.format) : 0n;
  }

  /** The mixer's `latency` may still change until it starts. */
  join(bus: Bus, latency: () => Time, blockFrames: number): void {
    const { format } = bus;
    const { realtime } = this;
    const { offset: given, maxDelay } = this.#pad.options;
    const offset = given === 'live' ? given : timeToFrames(given, format);
    if (maxDelay !== undefined && !realtime) {
      const problem = `Input ${this.#pad.id} has a maxDelay, which does nothing as the input is not real-time.`;
      this.#owner.warn(
        'MAX_DELAY_IGNORED',
        `${problem} If its sender keeps its own time, link it with realtime: true.`,
      );
    }
    this.#bus = bus;
    this.#blockFrames = blockFrames;
    this.#playout = new Playout(bus, {
      offset,
      realtime,
      blockFrames,
      driftTolerance: Math.max(timeToFrames(latency() / 4n, format), format.sampleRate / 200),
      // Half a frame more keeps the limit itself inside, whatever the arithmetic rounds.
      rounding: Time.asSeconds(TIMESTAMP_ROUNDING) * format.sampleRate + 0.5,
      mostLead:
        realtime && maxDelay !== undefined
          ? () => Math.max(Time.asSeconds(maxDelay - latency()), 0) * format.sampleRate
          : undefined,
    });
    this.#lead = realtime
      ? (REALTIME_LEAD_SECONDS + Time.asSeconds(maxDelay ?? 0n)) * format.sampleRate +
        (offset === 'live' ? 0 : Math.max(offset - bus.position, 0))
      : 0;
    this.start(format);
    if (this.format) this.#playout.setFormat(this.format);
  }

  setFormat(format: RawAudio): void {
    if (samePcm(this.format, format)) return;
    this.#frames?.finish(this.#owner);
    this.format = format;
    this.#frames = new FrameInput(format);
    this.#playout?.setFormat(format);
  }

  /** Asks for one more buffer, unless it has enough for `reach` frames. */
  request(reach: number): void {
    if (this.#playout && !this.ended && !this.#flushing && this.held < reach + this.#lead) this.#pad.demand(1);
  }

  /** `arrival` is in seconds. Returns how many seconds of audio the buffer had. */
  write(buffer: MediaBuffer, arrival: Arrival): number {
    if (!this.#bus || !this.#frames || this.#flushing) return 0;
    const [{ sampleRate }, own] = [this.#bus.format, this.#frames.format];
    const { earliest, latest } = this.firstArrival ?? arrival;
    const at = { earliest: Math.round(earliest * sampleRate), latest: Math.round(latest * sampleRate) };
    let stamp = buffer.pts === undefined ? undefined : (Number(buffer.pts) * sampleRate) / 1e9;
    let bytes = 0;
    for (const frames of this.#frames.push(buffer)) {
      this.#playout?.write(frames, stamp, at);
      stamp = undefined;
      bytes += frames.length;
    }
    this.firstArrival = undefined;
    return bytes / frameBytes(own) / own.sampleRate;
  }

  expectBreak(): void {
    this.#playout?.expectBreak();
  }

  expectConcealment(): void {
    this.#playout?.expectConcealment();
  }

  endSegment(): void {
    this.#playout?.endSegment();
  }

  mark(mark: Mark): void {
    if (this.#flushing) return;
    const written = this.#playout?.written ?? 0;
    this.marks.add(mark, written);
    // With no audio before it, there may never be a block. Behind a flush, an interrupted item waits for the answer.
    if (written === this.#writtenBeforeFlush) this.marks.answer(written, undefined);
  }

  /** The mix has been sent up to `position`. */
  noteSent(position: number): void {
    const sent = this.#playout?.sent;
    sent?.advanceTo(position);
    this.marks.answer(sent?.frames ?? 0, this.#bus?.format);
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
    this.marks.flush(this.#playout?.sent.frames ?? 0, this.#bus?.format);
    this.#frames?.clear();
    this.#playout?.cutTo(this.fadeOut(this.held));
    this.#writtenBeforeFlush = this.#playout?.written ?? 0;
    this.tell({ type: 'flushed', played });
    return played;
  }

  end(): void {
    this.ended = true;
    this.#frames?.finish(this.#owner);
    this.#playout?.finish();
  }

  nextPassage(): Passage | undefined {
    // Any flush that was going to come has come by now.
    this.#flushing = false;
    this.heldBefore = this.held;
    return this.#playout && this.passageOf(this.#playout);
  }

  /** Tells the mixer's parent what has been done to its audio since the last call. */
  report(): void {
    for (const { type, frames } of this.#playout?.report() ?? [])
      this.tell(type === 'discontinuity' ? { type } : { type, duration: this.#timeOf(frames) });
  }

  tell(news: News): void {
    this.#owner.notifyParent({ ...news, id: this.#pad.id });
  }

  close(): void {
    this.#playout?.close();
  }
}
