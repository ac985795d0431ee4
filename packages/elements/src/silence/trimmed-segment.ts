import { PlaybackMark, type StreamEvent, type Time } from '@drumhead/core';
import { frameBytes, type RawAudio } from '../audio/raw-audio.js';
import { inPieces, type Process } from '../dsp/process.js';
import { type Cut, CutFader, type CutRules, cutIn } from '../dsp/silence/cuts.js';
import { PauseFinder } from '../dsp/silence/pause-finder.js';
import { WindowLevels } from '../dsp/silence/window-levels.js';
import { FrameStore } from './frame-store.js';

/** Something that has a place between two frames: an event, or a jump in the timestamps. */
export type Interjection = { readonly event: StreamEvent } | { readonly jump: Time };

/** What leaves a segment, in order. */
export type TrimmedItem = Interjection | { readonly frames: Uint8Array[] } | { readonly removedFrames: number };

/** Audio of one format, from a start to an end, which is given out without its cuts as soon as those are known. */
export class TrimmedSegment {
  readonly format: RawAudio;
  readonly #rules: CutRules;
  readonly #store: FrameStore;
  readonly #finder: PauseFinder;
  readonly #levels: WindowLevels;
  readonly #measuring: Process;
  readonly #fader: CutFader;
  /** The cuts that the output has yet to come to, and the last that it has passed. */
  readonly #cuts: Cut[] = [];
  #lastCut: Cut | undefined;
  #interjections: { readonly position: number; readonly item: Interjection }[] = [];
  /** The next frame to be given out. */
  #position = 0;
  #isFinished = false;

  constructor(format: RawAudio, thresholdDb: number, rules: CutRules) {
    this.format = format;
    this.#rules = rules;
    this.#store = new FrameStore(frameBytes(format));
    this.#finder = new PauseFinder(format, thresholdDb, (pause) => {
      const cut = cutIn(pause, rules, format.sampleRate);
      if (cut.end > cut.start) this.#cuts.push(cut);
    });
    this.#levels = new WindowLevels(format, (levelDb) => this.#finder.add(levelDb));
    this.#measuring = this.#levels.input(format);
    this.#fader = new CutFader(format);
  }

  /** Takes whole frames. */
  write(frames: Uint8Array): void {
    inPieces(frames, frameBytes(this.format), this.format.channels, 1, (piece) => {
      this.#store.append(piece);
      this.#measuring.write(piece);
      const { start, end } = this.#certainCut;
      if (end > start) this.#store.discard(start, end);
    });
  }

  /** Puts something behind the frames that have been written. */
  interject(item: Interjection): void {
    this.#dropMarksIn(this.#certainCut);
    this.#interjections.push({ position: this.#store.end, item });
  }

  /** Nothing is written afterwards. */
  finish(): void {
    this.#levels.finish();
    this.#finder.finish(this.#store.end);
    this.#isFinished = true;
  }

  /** Whether {@link next} would give frames. */
  get hasFramesNext(): boolean {
    return this.#sendableEnd > this.#position;
  }

  /** Undefined if it takes more input to tell what comes next, or if a finished segment has given out all. */
  next(): TrimmedItem | undefined {
    const [position, [cut], [interjection]] = [this.#position, this.#cuts, this.#interjections];
    if (interjection?.position <= position) return this.#interjections.shift()?.item;
    if (cut?.start === position) {
      this.#dropMarksIn(cut);
      this.#lastCut = this.#cuts.shift();
      this.#position = cut.end;
      return { removedFrames: cut.end - cut.start };
    }
    if (!this.hasFramesNext) return undefined;
    const frames = this.#store.take(position, this.#sendableEnd);
    this.#position += frames.length / frameBytes(this.format);
    return { frames: this.#fader.apply(frames, position, this.#lastCut, cut) };
  }

  close(): void {
    this.#measuring.close();
    this.#fader.close();
    this.#store.close();
  }

  get #sendableEnd(): number {
    return Math.min(this.#cuts[0]?.start ?? this.#certainEnd, this.#interjections[0]?.position ?? Infinity);
  }

  /** The part of the present pause that will be removed, however it ends. */
  get #certainCut(): Cut {
    return cutIn(this.#finder.narrowest, this.#rules, this.format.sampleRate);
  }

  /** No cut that is yet to be found can remove or fade a frame before this one. */
  get #certainEnd(): number {
    if (this.#isFinished) return this.#store.end;
    const { start } = cutIn(this.#finder.widest, this.#rules, this.format.sampleRate);
    return Math.min(start - this.#fader.fadeFrames, this.#store.end);
  }

  /** The marks in a cut all come to lie at one place, where the last of each source stands for the others. */
  #dropMarksIn({ start, end }: Cut): void {
    if (end <= start) return;
    const sources = new Set<unknown>();
    const isNeeded = (position: number, item: Interjection) => {
      if (position <= start || position > end || !('event' in item && PlaybackMark.is(item.event))) return true;
      const isLast = !sources.has(item.event.source);
      sources.add(item.event.source);
      return isLast;
    };
    this.#interjections = this.#interjections
      .toReversed()
      .filter(({ position, item }) => isNeeded(position, item))
      .reverse();
  }
}
