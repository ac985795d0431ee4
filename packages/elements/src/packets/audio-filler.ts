// An hour of silence is too much to send at once, so the pads are manual. It takes one buffer at a time, and sends what
// that stands for as the output has room.

import {
  Discontinuity,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OptionsOf,
  type OutputPad,
  option,
  readOptions,
  type StreamEvent,
  Time,
} from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import { TIMESTAMP_ROUNDING } from '../audio/gap-warning.js';
import {
  checkFormat,
  frameBytes,
  framesToTime,
  type RawAudio,
  rawAudio,
  samePcm,
  timeToFrames,
  toRawAudio,
} from '../audio/raw-audio.js';
import { StampedOutput } from '../audio/stamped-output.js';
import { silenceOf } from '../dsp/interleave.js';
import type { PcmFormat } from '../dsp/process.js';
import { layoutOf } from '../dsp/sample-format.js';
import { PacketLoss } from './packet-loss.js';

/** Options of an {@link AudioFiller}. */
export interface AudioFillerOptions {
  /** A longer gap is closed, with a warning. By default an hour. */
  readonly maxGap?: Time | undefined;
  /** Where the output starts, so that a stream which starts later has silence first. By default at the first buffer. */
  readonly start?: Time | undefined;
}

/** What an {@link AudioFiller} tells its parent. `time` is where in the output it happened. */
export interface AudioFillerNotification {
  readonly type: 'gapFilled' | 'overlapTrimmed';
  readonly time: Time;
  readonly duration: Time;
}

const rules = { maxGap: option.time({ min: 0n }).default(Time.hours(1)), start: option.time().optional() };

/** Timestamps that go back further than this have started again. To trim that much would drop new audio. */
const MOST_OVERLAP = Time.seconds(5);
const SILENCE_BYTES = 2 ** 16;

type Pending =
  | { readonly kind: 'silence'; readonly format: PcmFormat; frames: number }
  | { readonly kind: 'frames'; readonly bytes: Uint8Array }
  | { readonly kind: 'format'; readonly format: RawAudio }
  | { readonly kind: 'event'; readonly event: StreamEvent }
  | { readonly kind: 'end' };

/**
 * Makes raw audio continuous: a gap in its timestamps becomes silence, and audio that overlaps what came before is
 * trimmed. Timestamps within 2 ms of continuous count as continuous, and so does a buffer that has none. A gap is filled
 * when the buffer after it comes. After a flush it starts afresh at the next buffer.
 */
export class AudioFiller extends Filter {
  readonly input = this.inputPad({
    accepts: rawAudio(),
    flowControl: 'manual',
    demandUnit: 'buffers',
    // A sender that pushes has to wait here while a long gap is sent, or while another input of a mixer has a pause.
    toiletCapacity: 10_000,
  });
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #options: OptionsOf<typeof rules>;
  readonly #stamped = new StampedOutput(this.output);
  #frames: FrameInput | undefined;
  #pending: Pending[] = [];
  /** What turns a time of the input into one of the output. It changes where a jump is closed. */
  #offset: Time = 0n;
  /** What the next buffer follows. In the middle of an overlap, no rounding is allowed for. */
  #after: 'nothing' | 'audio' | 'overlap' | 'discontinuity';
  /** How long the packets that were lost since the last buffer would have lasted. */
  #lost: Time = 0n;

  constructor(options?: AudioFillerOptions) {
    super();
    this.#options = readOptions('AudioFiller', options, rules);
    this.#after = this.#options.start === undefined ? 'nothing' : 'audio';
    this.#stamped.shift(this.#options.start ?? 0n);
  }

  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    checkFormat(format, pad.name);
    if (samePcm(this.#frames?.format, format)) return;
    this.#frames?.finish(this);
    this.#frames = new FrameInput(format, this.#frames?.time ?? this.#options.start);
    // The input's length says nothing of the output's.
    this.#enqueue({ kind: 'format', format: toRawAudio(format) });
  }

  override handleBuffer(_pad: InputPad, { payload, pts }: MediaBuffer): void {
    const input = this.#frames as FrameInput;
    input.follow({ payload, pts: pts ?? (this.#lost > 0n ? input.time + this.#lost : undefined) });
    this.#lost = 0n;
    const start = input.time;
    const runs = input.push({ payload });
    if (runs.length > 0) this.#place(runs, start, input.format);
    this.#send();
    this.output.redemand();
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    if (pad.direction === 'output') this.input.sendEvent(event);
    else if (event.async) this.output.sendEvent(event);
    else {
      if (PacketLoss.is(event)) this.#lost += event.duration ?? 0n;
      if (Discontinuity.is(event) && this.#after !== 'nothing') this.#after = 'discontinuity';
      this.#enqueue({ kind: 'event', event });
    }
  }

  override handleDemand(): void {
    this.#send();
  }

  override handleFlush(): void {
    this.#pending = this.#pending.filter(({ kind }) => kind === 'format' || kind === 'end');
    this.#frames?.clear();
    [this.#after, this.#offset, this.#lost] = ['nothing', 0n, 0n];
    this.output.flush();
    this.#send();
  }

  override handleEndOfStream(): void {
    if (!this.inputsEnded) return;
    this.#frames?.finish(this);
    this.#enqueue({ kind: 'end' });
  }

  /** The output ends behind what is pending, and not at once. */
  override handleStopRequest(): void {
    this.handleEndOfStream();
  }

  /** Nothing is pending at this point, so the output's time is where these frames would go if they were continuous. */
  #place(runs: readonly Uint8Array[], start: Time, format: PcmFormat): void {
    if (this.#after === 'nothing') this.#stamped.shift(start - this.#stamped.time);
    const time = this.#stamped.time;
    const jump = this.#jumpToKeep(start + this.#offset - time, time);
    const gapFrames = jump > 0n ? timeToFrames(jump, format) : 0;
    if (gapFrames > 0) {
      this.#pending.push({ kind: 'silence', format, frames: gapFrames });
      this.#notify({ type: 'gapFilled', time, duration: framesToTime(gapFrames, format) });
    }
    const overlapBytes = jump < 0n ? timeToFrames(-jump, format) * frameBytes(format) : 0;
    let trimmed = 0;
    for (const run of runs) {
      const cut = Math.min(overlapBytes - trimmed, run.length);
      trimmed += cut;
      if (cut < run.length) this.#pending.push({ kind: 'frames', bytes: run.subarray(cut) });
    }
    if (trimmed > 0)
      this.#notify({ type: 'overlapTrimmed', time, duration: framesToTime(trimmed / frameBytes(format), format) });
    this.#after = trimmed < overlapBytes ? 'overlap' : 'audio';
  }

  /** Returns the jump if it is to be filled or trimmed, and zero if it is rounding or has been closed. */
  #jumpToKeep(jump: Time, time: Time): Time {
    const { maxGap } = this.#options;
    if (this.#after !== 'overlap' && jump >= -TIMESTAMP_ROUNDING && jump <= TIMESTAMP_ROUNDING) return 0n;
    if (jump > maxGap) {
      const gap = `A gap of ${Time.pretty(jump)} at ${Time.pretty(time)} is longer than maxGap, ${Time.pretty(maxGap)}`;
      this.warn('GAP_CLOSED', `${gap}, so it is closed and what follows comes early. To keep it, raise maxGap.`);
    } else if (jump < (this.#after === 'discontinuity' ? 0n : -MOST_OVERLAP)) {
      const step = `The timestamps went back by ${Time.pretty(-jump)} at ${Time.pretty(time)}`;
      this.warn(
        'TIMESTAMP_BACKWARDS',
        `${step}. They are taken to have started again, so the audio goes on untrimmed.`,
      );
    } else return jump;
    this.#offset -= jump;
    return 0n;
  }

  #enqueue(item: Pending): void {
    this.#pending.push(item);
    this.#send();
  }

  #send(): void {
    const { output } = this;
    for (let [item] = this.#pending; item; [item] = this.#pending) {
      if ((item.kind === 'silence' || item.kind === 'frames') && output.room === 0) return;
      if (item.kind === 'silence') {
        const frames = Math.min(item.frames, Math.ceil(SILENCE_BYTES / frameBytes(item.format)));
        this.#stamped.send(silenceOf(layoutOf(item.format.sampleFormat), frames * item.format.channels));
        item.frames -= frames;
        if (item.frames > 0) continue;
      } else if (item.kind === 'frames') this.#stamped.send(item.bytes);
      else if (item.kind === 'format') this.#stamped.sendFormat(item.format);
      else if (item.kind === 'event') output.sendEvent(item.event);
      else if (!output.ended) output.end();
      this.#pending.shift();
    }
    if (output.room > 0 && !this.input.ended) this.input.demand(1);
  }

  #notify(notification: AudioFillerNotification): void {
    this.notifyParent(notification);
  }
}
