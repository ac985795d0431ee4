import type { Component, InputPad, Mark, MediaBuffer, Time } from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import { frameBytes, samePcm, timeToFrames } from '../audio/raw-audio.js';
import { gainOf } from '../dsp/level.js';
import type { Bus } from '../dsp/mix/bus.js';
import type { MixInput, Passage } from '../dsp/mix/mix.js';
import { Track } from '../dsp/mix/track.js';
import type { PcmFormat } from '../dsp/process.js';
import { MarkAnswers } from './mark-answers.js';
import type { InputSettings } from './options.js';

/** One input of a mixer. It asks for no data until it has been put on a bus. */
export class MixerInput implements MixInput {
  readonly pad: InputPad;
  readonly marks: MarkAnswers;
  format: PcmFormat | undefined;
  track: Track | undefined;
  ended = false;
  readonly #settings: InputSettings;
  /** The payloads that the track may still read, each with the count of frames at which it ends. */
  readonly #held: { readonly payload: Uint8Array; readonly end: number }[] = [];
  #frames: FrameInput | undefined;
  #bus: Bus | undefined;
  /** Whether its place in the mix is yet to come from its first buffer's timestamp. */
  #unplaced: boolean;

  constructor(pad: InputPad, settings: InputSettings, synchronize: boolean) {
    this.pad = pad;
    this.marks = new MarkAnswers(pad);
    this.#settings = settings;
    this.#unplaced = synchronize;
  }

  /** How many frames it can add to the mix now. */
  get available(): number {
    return this.track?.available ?? 0;
  }

  join(bus: Bus): void {
    const { offset, gainDb, pan } = this.#settings;
    this.#bus = bus;
    this.track = new Track(bus, gainOf(gainDb), pan);
    if (!this.#unplaced) this.track.writeSilence(timeToFrames(offset, bus.format));
    if (this.format) this.track.setFormat(this.format);
  }

  setFormat(format: PcmFormat, owner: Component): void {
    if (samePcm(this.format, format)) return;
    this.#frames?.finish(owner);
    this.format = format;
    this.#frames = new FrameInput(format);
    this.track?.setFormat(format);
  }

  /** Asks for what it lacks of that many frames of the mix. It waits until that is half, so that large pieces come. */
  request(frames: number): void {
    const { format, pad } = this;
    const missing = frames - this.available;
    if (missing <= 0 || missing < frames / 2 || this.ended || !format || !this.#bus) return;
    pad.demand(Math.ceil((missing * format.sampleRate) / this.#bus.format.sampleRate) * frameBytes(format));
  }

  write(buffer: MediaBuffer, recycles: boolean): void {
    if (this.#unplaced) this.#place(buffer.pts ?? 0n);
    for (const frames of this.#frames?.push(buffer) ?? []) this.track?.write(frames);
    if (recycles) this.#held.push({ payload: buffer.payload, end: this.track?.written ?? 0 });
  }

  /** Gives back the payloads that have been mixed. */
  recycle(): void {
    const held = this.#held;
    while (held.length > 0 && held[0].end <= (this.track?.taken ?? 0)) {
      this.pad.recycle(held[0].payload);
      held.shift();
    }
  }

  nextPassage(): Passage | undefined {
    return this.track && { audio: this.track };
  }

  mark(mark: Mark): void {
    this.marks.add(mark, this.track?.written ?? 0);
    this.answerMarks();
  }

  /** Answers the marks whose audio has been mixed. */
  answerMarks(): void {
    this.marks.answer(this.track?.taken ?? 0, this.#bus?.format);
  }

  flush(): void {
    this.marks.flush(this.track?.taken ?? 0, this.#bus?.format);
    this.#frames?.clear();
    this.track?.clear();
    this.#held.length = 0;
  }

  end(owner: Component): void {
    this.ended = true;
    this.#frames?.finish(owner);
    this.track?.finish();
  }

  #place(pts: Time): void {
    if (!this.track || !this.#bus) return;
    this.#unplaced = false;
    this.track.writeSilence(timeToFrames(pts + this.#settings.offset, this.#bus.format) - this.#bus.position);
  }
}
