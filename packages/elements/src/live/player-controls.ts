import {
  Discontinuity,
  type EndOfStreamDetails,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  type StreamEvent,
  type Time,
} from '@drumhead/core';
import { warnOfClamping } from '../audio/process-filter.js';
import { frameBytes, framesToTime, type RawAudio, rawAudio, toRawAudio } from '../audio/raw-audio.js';
import { StampedOutput } from '../audio/stamped-output.js';
import { Playhead, type PlayheadSettings } from '../dsp/playhead.js';
import { EndOfFile, FilePosition } from './player-reader.js';

/** `'stopped'` is at the start, and waits for `play`. `'ended'` is for good: the output has ended. */
export type PlayerState = 'playing' | 'paused' | 'stopped' | 'ended';

/** What a {@link Player} tells its parent: it has played its file to the end. */
export interface PlayerNotification {
  readonly type: 'finished';
}

/** The part of a player that answers its controls. It makes a few milliseconds at a time, only when they are asked for. */
export class PlayerControls extends Filter {
  readonly input = this.inputPad({
    accepts: rawAudio(),
    flowControl: 'manual',
    demandUnit: 'bytes',
    targetQueueSize: 2 ** 18,
  });
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  state: PlayerState = 'stopped';
  loop = false;
  #settings: PlayheadSettings;
  readonly #sender = new StampedOutput(this.output);
  readonly #allocate = (length: number) => this.output.allocate(length);
  readonly #bufferSeconds: number;
  readonly #onFinished: () => void;
  #playhead: Playhead | undefined;
  /** Where it is to go on from, until the frames from there have come. */
  #target: Time | undefined = 0n;

  constructor(settings: PlayheadSettings, bufferSeconds: number, onFinished: () => void) {
    super();
    this.#settings = settings;
    this.#bufferSeconds = bufferSeconds;
    this.#onFinished = onFinished;
  }

  get settings(): PlayheadSettings {
    return this.#settings;
  }

  get position(): Time {
    return this.#target ?? (this.#playhead ? framesToTime(this.#playhead.position, this.#playhead.format) : 0n);
  }

  change(changes: Partial<PlayheadSettings>, rampSeconds?: number): void {
    this.#settings = { ...this.#settings, ...changes };
    if (this.#live) this.#playhead?.change(this.#settings, rampSeconds);
  }

  setState(state: PlayerState): void {
    const [was, live] = [this.state, this.#live];
    if (was === 'ended' || was === state) return;
    this.state = state;
    if (!live) return;
    if (was === 'playing') this.#fadeOut();
    if (state === 'ended') this.#end();
    else if (state === 'playing') this.#break();
    this.#advance();
  }

  /** Lets go of what it holds, as the reader is about to go on from elsewhere. */
  prepareSeek(position: Time): void {
    this.#target = position;
    if (!this.#live) return;
    if (this.state === 'playing') this.#fadeOut();
    this.#playhead?.clear();
    this.#break();
  }

  get #live(): boolean {
    return this.playback === 'playing' && !this.output.ended;
  }

  #fadeOut(): void {
    if (this.#playhead) this.#sender.send(this.#playhead.fadeOut());
  }

  #end(): void {
    warnOfClamping(this, this.#playhead?.clamped ?? 0);
    this.output.end();
  }

  #break(): void {
    if (this.output.started) this.output.sendEvent(Discontinuity());
  }

  override handleInit(): void {
    this.resourceGuard.register(() => this.#playhead?.close());
  }

  override handlePlaying(): void {
    if (this.state === 'ended') this.#end();
  }

  override handleStreamFormat(_pad: InputPad, format: RawAudio): void {
    if (!this.#live) return;
    this.#playhead = new Playhead(format, this.#settings, this.#bufferSeconds);
    this.#sender.sendFormat(toRawAudio(format));
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    const playhead = this.#playhead;
    if (pad !== this.input || !playhead || playhead.finished || !this.#live) return;
    if (FilePosition.is(event)) {
      playhead.cue(event.frame);
      this.#target = undefined;
    }
    if (EndOfFile.is(event) && (event.last || !this.loop)) playhead.finish();
    this.#advance();
  }

  override handleBuffer(_pad: InputPad, { payload }: MediaBuffer): void {
    if (this.#live && this.#target === undefined) this.#playhead?.write(payload);
    this.#advance();
  }

  override handleDemand(): void {
    this.#advance();
  }

  /** It goes no further: what was sent before has been faded out, and is to be heard. */
  override handleFlush(): void {
    this.#advance();
  }

  override handleStopRequest(): void {
    this.setState('ended');
  }

  override handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): void {
    if (reason === 'ended') this.setState('ended');
  }

  #advance(): void {
    const playhead = this.#playhead;
    const wanted = () => this.#live && this.state === 'playing' && this.output.room > 0;
    if (!playhead) return;
    while (wanted() && playhead.ready) this.#sender.send(playhead.take(this.#allocate));
    if (this.#live && this.state === 'playing' && playhead.drained) {
      this.notifyParent({ type: 'finished' });
      this.#onFinished();
    } else if (!this.input.ended && this.playback === 'playing') {
      this.input.demand(wanted() && !playhead.finished ? playhead.takeFrames * frameBytes(playhead.format) : 0);
    }
  }
}
