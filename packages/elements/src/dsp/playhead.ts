import { ByteQueue } from './byte-queue.js';
import { applyGains } from './effects/curves.js';
import { Fader } from './effects/fader.js';
import { CUT_SECONDS, Ramp } from './effects/ramp.js';
import { InPlace } from './in-place.js';
import { gainOf } from './level.js';
import type { PcmFormat } from './process.js';
import { layoutOf } from './sample-format.js';
import type { MethodName } from './stretch/method-choice.js';
import { stretchMethod } from './stretch/methods.js';
import type { FullPace } from './stretch/settings.js';
import { StretchProcess } from './stretch/stretch-process.js';

export interface PlayheadSettings extends FullPace {
  readonly method: MethodName;
  readonly gainDb: number;
}

/** Audio from one position on: stretched, and queued. */
class Run {
  readonly frames = new ByteQueue();
  readonly stretch: StretchProcess;
  /** For each time round a loop: how many frames had come in before it, and where in the file it starts. */
  readonly cues: { readonly received: number; readonly frame: number }[] = [];
  received = 0;
  finished = false;

  constructor(format: PcmFormat, settings: PlayheadSettings) {
    this.stretch = new StretchProcess(format, stretchMethod(settings.method), settings, (frames) =>
      this.frames.push(frames),
    );
  }
}

/**
 * Gives out audio in pieces of 5 ms, at a pace and a level that can change. It always keeps one piece back, so that it
 * has something to fade out with at any moment. That piece is heard again, fading in, if it goes on from there.
 */
export class Playhead {
  readonly format: PcmFormat;
  /** The most that one `take` gives, which is a whole number of pieces. */
  readonly takeFrames: number;
  readonly #pieceFrames: number;
  readonly #frameBytes: number;
  readonly #fader: Fader;
  readonly #inPlace: InPlace;
  #settings: PlayheadSettings;
  #run: Run;
  /** Undefined until anything has been given out. */
  #gate: Ramp | undefined;

  constructor(format: PcmFormat, settings: PlayheadSettings, takeSeconds: number) {
    this.format = format;
    this.#pieceFrames = Math.ceil(CUT_SECONDS * format.sampleRate);
    this.takeFrames = this.#pieceFrames * Math.max(Math.round(takeSeconds / CUT_SECONDS), 1);
    this.#frameBytes = layoutOf(format.sampleFormat).bytes * format.channels;
    this.#inPlace = new InPlace(format);
    this.#fader = new Fader(format, gainOf(settings.gainDb));
    this.#settings = settings;
    this.#run = new Run(format, settings);
  }

  get #queued(): number {
    return this.#run.frames.length / this.#frameBytes;
  }

  /** How many samples have become too large for the format. */
  get clamped(): number {
    return this.#inPlace.clamped;
  }

  get ready(): boolean {
    return this.#queued >= (this.finished ? 1 : 2 * this.#pieceFrames);
  }

  get finished(): boolean {
    return this.#run.finished;
  }

  get drained(): boolean {
    return this.finished && this.#queued === 0;
  }

  /** The frame of the file that is next to go out. */
  get position(): number {
    const { stretch, cues, received } = this.#run;
    const { tempo, speed } = this.#settings;
    const reached = this.drained ? received : Math.max(Math.round(stretch.position - this.#queued * tempo * speed), 0);
    const cue = cues.findLast((each) => each.received <= reached) ?? cues[0];
    return cue ? cue.frame + Math.max(reached - cue.received, 0) : 0;
  }

  change(settings: PlayheadSettings, rampSeconds?: number): void {
    if (settings.gainDb !== this.#settings.gainDb) this.#fader.setGain(gainOf(settings.gainDb), rampSeconds);
    else if (!this.finished) this.#run.stretch.setPace(settings);
    this.#settings = settings;
  }

  /** The frames that are written next start at this one of the file. */
  cue(frame: number): void {
    const { cues, received } = this.#run;
    cues.push({ received, frame });
    while (cues.length > 1 && cues[1].received < received - this.format.sampleRate) cues.shift();
    if (frame > 0) this.#gate ??= new Ramp(0);
  }

  /** It keeps the frames, and does not change them. */
  write(frames: Uint8Array): void {
    if (this.finished) return;
    this.#run.received += frames.length / this.#frameBytes;
    this.#run.stretch.write(frames);
  }

  finish(): void {
    this.#run.finished = true;
    this.#run.stretch.finish();
  }

  /** The next pieces, in memory from `allocate`. */
  take(allocate: (length: number) => Uint8Array): Uint8Array {
    const gate = this.#gate ?? new Ramp(1);
    const spare = this.finished ? this.#queued : this.#queued - this.#pieceFrames;
    const frames = allocate(Math.min(this.takeFrames, spare) * this.#frameBytes);
    this.#run.frames.take(frames);
    this.#gate = gate;
    if (gate.value < 1) gate.moveTo(1, this.#pieceFrames);
    if (gate.value < 1 || this.#fader.moving) this.#shape(frames, gate);
    else this.#inPlace.scale(frames, this.#fader.gain);
    return frames;
  }

  /** The piece that ends what has gone out. It is empty if that has ended already. */
  fadeOut(): Uint8Array {
    const gate = this.#gate;
    if (!gate?.value) return new Uint8Array(0);
    const count = Math.min(this.#pieceFrames, this.#queued);
    const frames = new Uint8Array(count * this.#frameBytes);
    this.#run.frames.peek(frames);
    gate.moveTo(0, count);
    this.#shape(frames, gate);
    // After the file's own end there was nothing to fade, and its start needs no fade either.
    this.#gate = this.drained ? undefined : new Ramp(0);
    return frames;
  }

  #shape(frames: Uint8Array, gate: Ramp): void {
    this.#inPlace.edit(frames, (samples) => {
      this.#fader.apply(samples);
      applyGains(samples, this.format.channels, () => gate.next());
    });
  }

  clear(): void {
    const previous = this.#run;
    this.#run = new Run(this.format, this.#settings);
    previous.stretch.close();
  }

  close(): void {
    this.#run.stretch.close();
    this.#inPlace.close();
  }
}
