import { ActionError, Bin, link, OptionRule, option, readOptions, Time } from '@drumhead/core';
import { framesToTime, rawAudio } from '../audio/raw-audio.js';
import { type HeaderlessFormat, headerlessRule, trackRule } from '../codecs/headerless.js';
import { inputRule } from '../codecs/probe.js';
import { chooseMethod, type MethodChoice, methodRules } from '../dsp/stretch/method-choice.js';
import { type Pace, paceRules } from '../dsp/stretch/settings.js';
import { checked } from '../effects/effect.js';
import { levelRule } from '../effects/gain.js';
import { PlayerControls, type PlayerState } from './player-controls.js';
import { type FileOpener, PlayerReader } from './player-reader.js';

/** Options of a {@link Player}. */
export interface PlayerOptions extends Pace, MethodChoice {
  /**
   * A path, or a stream of a file's bytes. A stream can seek and loop until 32 MiB of it have been read. A function has
   * no such limit: it is called for each reading of the file from its start, and its signal aborts if that is dropped.
   */
  readonly file:
    | string
    | URL
    | AsyncIterable<Uint8Array>
    | ((signal: AbortSignal) => Promise<string | AsyncIterable<Uint8Array>>);
  /** The format of a file that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
  /** Which sound track to play, counting from 1. */
  readonly track?: number | undefined;
  /** `false` makes it wait for `play`. */
  readonly autoplay?: boolean | undefined;
  readonly loop?: boolean | undefined;
  /** Up to 60, and 0 by default. */
  readonly gainDb?: number | undefined;
  /** `false` makes it go back to the start and wait, at the file's end and on `stop`, instead of ending its output. */
  readonly endWhenIdle?: boolean | undefined;
  /** How much it sends at once, to the nearest 5 ms. By default 5 ms. More costs less, and may delay a control by as much. */
  readonly bufferDuration?: Time | undefined;
}

const timeRule = option.time({ min: 0n });
const rules = {
  ...paceRules,
  file: new OptionRule((value, label) =>
    typeof value === 'function' ? (value as FileOpener) : inputRule.check(value, label),
  ),
  raw: headerlessRule,
  track: trackRule,
  autoplay: option.boolean().default(true),
  loop: option.boolean().default(false),
  gainDb: levelRule.default(0),
  ...methodRules,
  endWhenIdle: option.boolean().default(true),
  bufferDuration: option.time({ min: 0n, max: Time.seconds(1) }).default(0n),
};

/**
 * Plays a file in the file's own format, at the pace of whatever takes its output. Every control is free of clicks, and
 * is heard after what has already been sent. While it is not playing it sends nothing.
 */
export class Player extends Bin {
  readonly output = this.outputPad({ accepts: rawAudio() });
  readonly #reader: PlayerReader;
  readonly #controls: PlayerControls;
  readonly #endWhenIdle: boolean;

  constructor(options: PlayerOptions) {
    super();
    const { file, raw, track, autoplay, loop, endWhenIdle, bufferDuration, method, speech, ...settings } = readOptions(
      'Player',
      options,
      rules,
    );
    this.#endWhenIdle = endWhenIdle;
    this.#reader = new PlayerReader(file, { raw, track });
    const controlled = { ...settings, method: chooseMethod('Player', { method, speech }) };
    this.#controls = new PlayerControls(controlled, Time.asSeconds(bufferDuration), () => this.stop());
    this.loop = loop;
    if (autoplay) this.play();
  }

  get state(): PlayerState {
    return this.#controls.state;
  }

  /** The time in the file that is next to be sent. */
  get position(): Time {
    return this.#controls.position;
  }

  /** The file's length, once it has been opened, if it says so. */
  get duration(): Time | undefined {
    const format = this.#reader.output.streamFormat;
    return format?.totalFrames === undefined ? undefined : framesToTime(format.totalFrames, format);
  }

  /** Whether it goes on from the start, without a gap, when it reaches the end. */
  get loop(): boolean {
    return this.#controls.loop;
  }

  set loop(value: boolean) {
    this.#controls.loop = checked(this, 'loop', rules.loop, value);
  }

  /** The volume that it is at, or is on its way to. */
  get gainDb(): number {
    return this.#controls.settings.gainDb;
  }

  set gainDb(value: number) {
    this.#change('gainDb', value);
  }

  get tempo(): number {
    return this.#controls.settings.tempo;
  }

  set tempo(value: number) {
    this.#change('tempo', value);
  }

  get pitch(): number {
    return this.#controls.settings.pitch;
  }

  set pitch(value: number) {
    this.#change('pitch', value);
  }

  get speed(): number {
    return this.#controls.settings.speed;
  }

  set speed(value: number) {
    this.#change('speed', value);
  }

  /** Moves to another volume over `duration`, in a straight line of amplitude. */
  rampTo(gainDb: number, duration: Time): void {
    this.#change('gainDb', gainDb, Time.asSeconds(checked(this, 'the duration', timeRule, duration)));
  }

  /** Plays from the present position, whether it was stopped or paused. */
  play(): void {
    this.#controls.setState('playing');
  }

  /** Fades out and holds its place, losing no frame. It does nothing unless it is playing. */
  pause(): void {
    if (this.state === 'playing') this.#controls.setState('paused');
  }

  /** Plays on, if it is paused. */
  resume(): void {
    if (this.state === 'paused') this.play();
  }

  /** Ends the output, or with `endWhenIdle: false` goes back to the start and waits for {@link play}. */
  stop(): void {
    const again = !this.#endWhenIdle && this.#reader.rewindable;
    this.#controls.setState(again ? 'stopped' : 'ended');
    if (again) this.seek(0n);
  }

  /** Goes on from the nearest frame. A position past the end is the end. */
  seek(position: Time): void {
    const time = checked(this, 'the position', timeRule, position);
    if (this.state === 'ended') return;
    if (!this.#reader.rewindable) {
      const problem = 'It cannot seek, as more of its stream has passed than it can keep.';
      throw new ActionError('NOT_SEEKABLE', {
        problem,
        fix: 'Save the stream, and play the file.',
        path: this.componentPath,
      });
    }
    this.#controls.prepareSeek(time);
    this.#reader.seek(time);
  }

  #change(key: 'gainDb' | keyof Pace, value: number, rampSeconds?: number): void {
    this.#controls.change({ [key]: checked(this, key, rules[key] as OptionRule<number>, value) }, rampSeconds);
  }

  override handleInit(): void {
    this.spec(link('reader', this.#reader).to('controls', this.#controls).toBinOutput());
  }

  override handleChildNotification(notification: unknown): void {
    this.notifyParent(notification);
  }
}
