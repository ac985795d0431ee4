import {
  ActionError,
  Discontinuity,
  EndOfSegment,
  type EndOfStreamDetails,
  Filter,
  type InputPad,
  LinkError,
  type MediaBuffer,
  OptionError,
  type OptionsOf,
  type OutputPad,
  option,
  type PadId,
  PlaybackMark,
  readOptions,
  type StreamEvent,
  Time,
} from '@drumhead/core';
import { warnOfClamping } from '../audio/process-filter.js';
import { checkFormat, framesToTime, type RawAudio, rawAudio, timeToFrames, toRawAudio } from '../audio/raw-audio.js';
import { mayRecycle } from '../audio/recycling.js';
import { StampedOutput } from '../audio/stamped-output.js';
import type { Arrival } from '../dsp/mix/playout.js';
import { SincTable } from '../dsp/sinc-table.js';
import { checked } from '../effects/effect.js';
import { checkSettings, chooseFormat, statedFormat } from '../mix/options.js';
import { PacketLoss } from '../packets/packet-loss.js';
import { CatchUp, LEAST_STALL } from './catch-up.js';
import { LiveInput, type LivePad } from './live-input.js';
import { LiveMix } from './live-mix.js';
import { MixClock } from './mix-clock.js';
import {
  type LiveAudioMixerOptions,
  type LiveInputOptions,
  type LiveInputSettings,
  type LiveTrack,
  latencyRule,
  liveRules,
  readLiveInputOptions,
  USUAL_LATENCY,
} from './options.js';

const MOST_READ_AHEAD_SECONDS = 5;

const messageRules = { type: option.oneOf(['startMixing', 'scheduleEos']), latency: latencyRule.optional() };

/**
 * Sends one block of the mix on each tick of the pipeline's clock. An input that has nothing counts as silence.
 * Only after a stall of the process does it give its inputs a short time to deliver what they had.
 * It starts with the first buffer on any input, or at once if it has a full format and no inputs.
 */
export class LiveAudioMixer extends Filter {
  readonly input = this.inputPad({
    accepts: rawAudio(),
    availability: 'onRequest',
    flowControl: 'manual',
    demandUnit: 'buffers',
    targetQueueSize: 1,
    toiletCapacity: 1000,
    options: (given: LiveInputOptions): LiveInputSettings => readLiveInputOptions(given, this.#settings.latency),
  });
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'push' });
  readonly #settings: OptionsOf<typeof liveRules>;
  readonly #stamped = new StampedOutput(this.output);
  /** Those that are linked. The mix keeps one for longer if it still has audio. */
  readonly #inputs = new Map<InputPad, LiveInput>();
  readonly #catchUp = new CatchUp<LiveInput>();
  #mix: LiveMix | undefined;
  #latency: Time;
  /** It is `'waiting'` for the first latency to pass, and `'holding'` a block for an input after a stall. */
  #phase: 'idle' | 'asked' | 'waiting' | 'mixing' | 'holding' = 'idle';
  #ending: 'scheduled' | 'stopping' | undefined;
  #clock: MixClock | undefined;

  constructor(options?: LiveAudioMixerOptions) {
    super();
    this.#settings = checkSettings(readOptions('LiveAudioMixer', options, liveRules));
    this.#latency = this.#settings.latency ?? USUAL_LATENCY;
    if (this.#settings.latency === null && !statedFormat(this.#settings)) {
      const problem = 'LiveAudioMixer: with latency null, it needs a full streamFormat.';
      throw new OptionError('INVALID_OPTION', { problem, fix: 'State its sampleFormat, sampleRate and channels.' });
    }
  }

  /** How much has been mixed so far. It advances together with the `played` of each input that has audio. */
  get position(): Time {
    return this.#mix ? framesToTime(this.#mix.bus.position, this.#mix.bus.format) : 0n;
  }

  /** The controls and the counts of the input with this id. */
  track(id: PadId): LiveTrack {
    const pad = this.input.get(id);
    const input = pad && this.#inputs.get(pad);
    if (input) return input;
    throw new ActionError('UNKNOWN_PAD', {
      problem: `It has no input with the id ${JSON.stringify(id)}.`,
      fix: "Link one with .viaIn('input', { id }), and wait until its source plays. The link's options set its first levels.",
      path: this.componentPath || undefined,
    });
  }

  /** Starts without waiting for a buffer. The first block comes after `latency`, by default its own, and one block. */
  startMixing(latency?: Time): void {
    const given = checked(this, 'latency', messageRules.latency, latency);
    if (this.#phase !== 'idle' || !(this.#mix || statedFormat(this.#settings))) {
      const reason = this.#phase === 'idle' ? 'it has no format yet' : 'it has started';
      this.warn('START_IGNORED', `startMixing is ignored, as ${reason}.`);
      return;
    }
    this.#latency = given ?? this.#latency;
    this.#phase = 'asked';
    if (this.playback === 'playing') this.#start();
  }

  /** Has the output end once all inputs have ended and been played out. Otherwise it goes on with silence. */
  scheduleEos(): void {
    this.#ending ??= 'scheduled';
    if (this.playback === 'playing') this.#endIfUnused();
  }

  override handleParentNotification(notification: unknown): void {
    const { type, latency } = readOptions('A notification to LiveAudioMixer', notification, messageRules);
    if (type === 'startMixing') this.startMixing(latency);
    else this.scheduleEos();
  }

  override handleInit(): void {
    this.resourceGuard.register(SincTable.keepRecent());
    this.resourceGuard.register(() => this.#mix?.close());
  }

  override handlePlaying(): void {
    if (statedFormat(this.#settings)) this.#open();
    if (this.#phase === 'asked' || (this.#mix && this.input.size === 0 && this.#settings.latency !== null))
      this.#start();
    this.#endIfUnused();
  }

  override handlePadAdded(pad: LivePad): void {
    if (this.#ending === 'scheduled' && this.playback === 'playing' && this.#allEnded) {
      const problem = `Input ${pad.id} was linked after scheduleEos, when all others had ended.`;
      throw new LinkError('INPUT_AFTER_END', { problem, fix: 'Call scheduleEos after the last input is linked.' });
    }
    const input = new LiveInput(this, pad);
    this.#inputs.set(pad, input);
    if (this.#mix) this.#admit(input, this.#mix);
  }

  override handlePadRemoved(pad: InputPad): void {
    const input = this.#inputs.get(pad);
    input?.marks.close();
    if (input) this.#catchUp.forget(input);
    this.#inputs.delete(pad);
  }

  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    checkFormat(format, `${pad.name}:${pad.id}`);
    this.#inputs.get(pad)?.setFormat(format);
    if (!this.#mix && [...this.#inputs.values()].every((input) => input.format || input.ended)) this.#open();
  }

  override handleStartOfStream(pad: InputPad): void {
    const starts = this.#phase === 'idle' && this.#settings.latency !== null;
    if (starts) this.#start();
    const input = this.#inputs.get(pad);
    if (!input) return;
    // Inputs that are ready together start on the same frame, although they are handled one after the other.
    const atStart = starts || (!input.realtime && this.#seconds < LEAST_STALL);
    input.firstArrival = atStart ? { earliest: 0, latest: 0 } : this.#arrival;
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    const input = this.#inputs.get(pad);
    if (input) this.#review(input, input.write(buffer, this.#arrival));
    if (mayRecycle(this, LiveAudioMixer)) pad.recycle(buffer.payload);
  }

  /** Events go no further, since nothing says what one would mean for the other inputs. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    const input = pad.direction === 'input' ? this.#inputs.get(pad) : undefined;
    if (PlaybackMark.is(event)) input?.mark(event);
    else if (EndOfSegment.is(event)) input?.endSegment();
    else if (Discontinuity.is(event)) input?.expectBreak();
    else if (PacketLoss.is(event)) input?.expectConcealment();
  }

  override handleFlush(pad: InputPad): void {
    const input = this.#inputs.get(pad);
    input?.handleFlush();
    if (input) this.#review(input);
  }

  override handleEndOfStream(pad: InputPad, { reason }: EndOfStreamDetails): void {
    if (reason === 'terminated') return;
    const input = this.#inputs.get(pad);
    input?.end();
    if (input) this.#review(input);
    this.#endIfUnused();
  }

  override handleStopRequest(): void {
    this.#ending = 'stopping';
    if (this.#phase === 'idle' && [...this.input].some(({ started }) => started)) this.#start();
    this.#endIfUnused();
  }

  override handleTick(): void {
    const mix = this.#mix ?? this.#open();
    if (this.#phase === 'waiting') this.#keepTicking(mix);
    else this.#sendOrHold(mix);
  }

  #keepTicking({ blockFrames, bus }: LiveMix): void {
    this.#phase = 'mixing';
    this.setTimerInterval('block', Time.fraction(Time.seconds(blockFrames), bus.format.sampleRate), { catchUp: true });
  }

  /** Sends the block that is due, unless a stall has kept an input from delivering its part of it. */
  #sendOrHold(mix: LiveMix): void {
    const wait = this.#catchUp.nextWait(mix.inputs, this.#seconds, this.#due, Time.asSeconds(this.#latency));
    if (wait > 0) {
      this.#phase = 'holding';
      this.setTimerInterval('block', null);
      this.startTimeout('hold', Time.seconds(wait));
    } else {
      if (this.#phase === 'holding') this.#keepTicking(mix);
      this.#stamped.send(mix.nextBlock());
      mix.answerMarks();
      this.#catchUp.noteBlock(this.#seconds);
    }
    const reach = this.#reach;
    for (const input of mix.inputs) input.request(reach);
    if (wait === 0 && this.#ending && mix.drained && this.#allEnded) this.#end();
  }

  /** An input has delivered that many seconds, or has changed otherwise. */
  #review(input: LiveInput, seconds = 0): void {
    input.request(this.#reach);
    if (!this.#catchUp.noteDelivery(input, seconds) || !this.#mix) return;
    this.stopTimer('hold');
    this.#sendOrHold(this.#mix);
  }

  /** The time since it started. */
  get #seconds(): number {
    return this.#clock?.seconds ?? 0;
  }

  /** When the next block is due, in those seconds. */
  get #due(): number {
    const mix = this.#mix;
    return Time.asSeconds(this.#latency) + (mix ? (mix.sent + mix.blockFrames) / mix.bus.format.sampleRate : 0);
  }

  /** Where in the mix a buffer belongs that comes now, in seconds. If a block is overdue, it may have come by then. */
  get #arrival(): Arrival {
    const [mix, now, due] = [this.#mix, this.#seconds, this.#due];
    const heldBack = mix ? (mix.bus.position - mix.sent) / mix.bus.format.sampleRate : 0;
    return { earliest: (now - due > LEAST_STALL ? due : now) + heldBack, latest: now + heldBack };
  }

  /**
   * How many frames to hold of an input that waits for demand. The first block also fills the limiter. After a stall
   * the overdue blocks are asked for as well, so that all inputs make up for it at the same time.
   */
  get #reach(): number {
    if (!this.#mix) return 0;
    const { bus, blockFrames } = this.#mix;
    const { sampleRate } = bus.format;
    const usual = Math.max((Number(this.#latency) * sampleRate) / 1e9, blockFrames * (bus.position === 0 ? 2 : 1));
    if (!this.#catchUp.active) return usual;
    return usual + blockFrames + Math.min(Math.max(this.#seconds - this.#due, 0), MOST_READ_AHEAD_SECONDS) * sampleRate;
  }

  get #allEnded(): boolean {
    for (const { ended } of this.#inputs.values()) if (!ended) return false;
    return true;
  }

  #open(): LiveMix {
    const { streamFormat, clipping, blockDuration } = this.#settings;
    const formats = [...this.#inputs.values()].flatMap(({ format }) => format ?? []);
    const format = chooseFormat(formats, streamFormat, clipping);
    const mix = new LiveMix(format, clipping, Math.max(timeToFrames(blockDuration, format), 1));
    this.#mix = mix;
    this.#stamped.sendFormat(toRawAudio(format));
    for (const input of this.#inputs.values()) this.#admit(input, mix);
    return mix;
  }

  #admit(input: LiveInput, mix: LiveMix): void {
    input.join(mix.bus, () => this.#latency, mix.blockFrames);
    mix.inputs.add(input);
    input.request(this.#reach);
  }

  #start(): void {
    this.#phase = 'waiting';
    this.#clock = new MixClock(this);
    this.startTimer('block', this.#latency || 1n);
  }

  /** A mixer that never started has no tick on which to end. */
  #endIfUnused(): void {
    if (!this.#ending || this.#phase !== 'idle' || !this.#allEnded || this.output.ended) return;
    if (![...(this.#mix?.inputs ?? [])].some(({ held }) => held > 0)) this.output.end();
    else if (this.#ending === 'stopping') this.#start();
  }

  #end(): void {
    this.stopTimer('block');
    warnOfClamping(this, this.#mix?.bus.port.clamped ?? 0);
    this.output.end();
  }
}
