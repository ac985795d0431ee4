// Takes delay out of a live input by skipping some of the audio that is held for it. It decides once in each step.
//
// It skips the middle of pauses, and leaves their edges, where words die away and begin. Only where there is no pause
// for a long way does it stretch time, by skipping whole waves. Each skip is covered by a cross-fade. That is kept as
// the difference from the audio after the skip, so it can be added to totals that already hold other inputs.

import { panGains } from '../channels.js';
import { FrameQueue } from '../frame-queue.js';
import { gainOf } from '../level.js';
import { Arena } from '../memory.js';
import type { PcmFormat } from '../process.js';
import { Matcher } from '../stretch/matcher.js';
import type { Track } from './track.js';

/** In seconds. */
const SPANS = {
  /** From one decision to the next. It is also the longest skip of a stretch, which holds a wave of any voice. */
  step: 0.02,
  /** Levels are measured over this, and a cross-fade lasts as long. */
  window: 0.01,
  shortestSkip: 0.005,
  /** What stays of a pause at its start, and at its end. */
  pauseStart: 0.04,
  pauseEnd: 0.06,
  /** How far it looks for the end of a pause in one step. */
  nearby: 0.25,
  /** Audio has no pauses if none lies within this much, part of it played and the rest held. */
  unbroken: 1.5,
};
/** The most that stretching skips, as a part of what is played. */
const MOST_STRETCH = 0.1;
/** A pause is this far below the loudest sound, but its level need not be below the least and may not be above the most. */
const PAUSE = { belowLoudest: gainOf(-26), least: gainOf(-60), most: gainOf(-35) };

export class DelayCutter {
  readonly #arena = new Arena();
  readonly #track: Track;
  readonly #format: PcmFormat;
  readonly #frames: Readonly<Record<keyof typeof SPANS, number>>;
  readonly #floats: FrameQueue;
  readonly #matcher: Matcher;
  /** How many frames it has yet to skip. */
  #owed = 0;
  /** What it knows of the audio since it last began to cut. All but `loudest` are in frames. */
  #run: { loudest: number; quietFor: number; sincePause: number; untilPause: number; credit: number } | undefined;
  #untilStep = 0;
  #crossFade: Float64Array = new Float64Array(0);

  constructor(track: Track, format: PcmFormat) {
    const { channels, sampleRate } = format;
    const frames = Object.entries(SPANS).map(([name, seconds]) => [name, Math.ceil(seconds * sampleRate)]);
    this.#track = track;
    this.#format = format;
    this.#frames = Object.fromEntries(frames);
    this.#floats = new FrameQueue(this.#arena, 4 * channels);
    this.#matcher = new Matcher(this.#arena, this.#floats, channels, sampleRate);
  }

  get cutting(): boolean {
    return this.#owed > 0;
  }

  /** How many frames may be played before `cut` has to be called again. */
  get untilStep(): number {
    return this.cutting ? this.#untilStep : Infinity;
  }

  /** A buffer has come this many frames before it had to. Above `most`, it cuts until that is within the last step. */
  observe(lead: number, most: number): void {
    const { step } = this.#frames;
    if (lead > Math.max(most, step)) this.#owed = Math.max(this.#owed, Math.ceil(lead - Math.max(most - step, 0)));
  }

  /** Gives up cutting. No more than `keep` frames of a cross-fade are still played. */
  stop(keep = Infinity): void {
    [this.#owed, this.#run, this.#untilStep] = [0, undefined, 0];
    this.#crossFade = this.#crossFade.subarray(0, keep * this.#format.channels);
  }

  /** Skips some of the track if a step begins here, and returns how many frames. It changes the track's level. */
  cut(): number {
    const { step, window } = this.#frames;
    if (this.untilStep > 0) return 0;
    this.#untilStep = step;
    this.#owed = Math.min(this.#owed, this.#track.available - step - window);
    this.#track.setLevel(1, 0);
    const frames = this.#owed >= step ? this.#choose() : 0;
    if (frames > 0) this.#skip(frames);
    this.#owed -= frames;
    if (this.#owed < step) this.stop();
    return frames;
  }

  /** The track has played its next frames, with this gain and pan. Adds its part of a cross-fade to `totals()`. */
  play(frames: number, totals: () => Float64Array, gain: number, pan: number): void {
    if (this.cutting) this.#untilStep -= frames;
    if (this.#crossFade.length === 0) return;
    const { channels } = this.#format;
    const [samples, gains, part] = [
      totals(),
      panGains(this.#format, pan),
      this.#crossFade.subarray(0, frames * channels),
    ];
    for (let at = 0; at < part.length; at++) samples[at] += part[at] * gain * gains[at % channels];
    this.#crossFade = this.#crossFade.subarray(part.length);
  }

  close(): void {
    this.#arena.close();
  }

  #choose(): number {
    const { step, window, pauseStart, pauseEnd, nearby, unbroken } = this.#frames;
    const levels = this.#levels(this.#run ? nearby : unbroken);
    this.#run ??= { loudest: 0, quietFor: 0, sincePause: 0, untilPause: 0, credit: 0 };
    const run = this.#run;
    run.loudest = Math.max(run.loudest, ...levels);
    const quiet = Math.min(Math.max(run.loudest * PAUSE.belowLoudest, PAUSE.least), PAUSE.most);
    const firstSound = levels.findIndex((level) => level > quiet);
    const quietAhead = window * (firstSound < 0 ? levels.length : firstSound);
    const inPause = run.quietFor >= pauseStart && quietAhead > pauseEnd;
    run.quietFor = quietAhead >= step ? run.quietFor + step : 0;
    run.sincePause = inPause ? 0 : run.sincePause + step;
    run.untilPause -= step;
    if (inPause) return Math.min(quietAhead - pauseEnd, this.#owed);

    run.credit = Math.min(run.credit, step) + MOST_STRETCH * step;
    if (run.credit < step || run.untilPause > 0 || run.sincePause + this.#track.available < unbroken) return 0;
    run.untilPause = this.#distanceToPause(quiet);
    const frames = run.untilPause > 0 ? 0 : this.#wholeWaves();
    run.credit -= frames;
    return frames;
  }

  /** How far ahead a pause has lasted long enough to be cut, or 0 if none is in sight. */
  #distanceToPause(quiet: number): number {
    const { step, window, pauseStart, pauseEnd, unbroken } = this.#frames;
    let quietFor = 0;
    for (const [index, level] of this.#levels(unbroken).entries()) {
      quietFor = level > quiet ? 0 : quietFor + window;
      if (quietFor >= pauseStart + pauseEnd + 2 * step) return (index + 1) * window;
    }
    return 0;
  }

  /** The root mean square of each whole window among the track's next frames. Samples that are no numbers count as 0. */
  #levels(most: number): number[] {
    const { window } = this.#frames;
    const count = Math.floor(Math.min(most, this.#track.available) / window);
    const [samples, width] = [this.#track.peek(count * window), window * this.#format.channels];
    return Array.from({ length: count }, (_, index) => {
      let squares = 0;
      for (let at = index * width, end = at + width; at < end; at++) squares += samples[at] * samples[at];
      return Math.sqrt(squares / width) || 0;
    });
  }

  /** The skip of up to a step after which the audio is most like it is here. */
  #wholeWaves(): number {
    const { step, window, shortestSkip } = this.#frames;
    const floats = this.#floats;
    const reference = floats.end;
    floats.discardBefore(reference);
    const address = floats.append(step + window);
    const samples = this.#track.peek(step + window);
    this.#arena.floats.set(samples, address / 4);
    const [first, last] = [reference + shortestSkip, reference + step];
    return (
      this.#matcher.find({ reference, frames: window, first, last, preferred: last, bias: 0.02 }).position - reference
    );
  }

  #skip(frames: number): void {
    const { window } = this.#frames;
    const { channels } = this.#format;
    const crossFade = this.#track.peek(window).slice();
    this.#track.addTo(undefined, frames);
    const after = this.#track.peek(window);
    for (let at = 0; at < crossFade.length; at++)
      crossFade[at] =
        (crossFade[at] - after[at]) * (0.5 + 0.5 * Math.cos((Math.PI * Math.floor(at / channels)) / window));
    this.#crossFade = crossFade;
  }
}
