import {
  EndOfSegment,
  type EndOfStreamDetails,
  Filter,
  type InputPad,
  MarkReached,
  type MediaBuffer,
  type OutputPad,
  option,
  PlaybackMark,
  readOptions,
  type StreamEvent,
  Time,
} from '@drumhead/core';
import { DoublesInput } from '../audio/doubles-input.js';
import { DoublesOutput } from '../audio/doubles-output.js';
import { type RawAudio, rawAudio } from '../audio/raw-audio.js';
import { type DuckTiming, USUAL_DUCK_TIMING } from '../dsp/effects/duck-envelope.js';
import { DuckedGain, Ducking } from '../dsp/mix/ducking.js';
import type { PcmFormat } from '../dsp/process.js';
import { checked } from './effect.js';

/** Options of a {@link Ducker}. */
export interface DuckerOptions {
  /** How far the level drops: -12 and 12 mean the same. By default 12 dB. */
  readonly duckDb?: number | undefined;
  /** The side chain sounds when a sample is above this. By default -45. */
  readonly thresholdDb?: number | undefined;
  /** How long going down takes. By default 30 ms. */
  readonly attack?: Time | undefined;
  /** How long it stays down after the side chain has gone quiet. By default 350 ms. */
  readonly hold?: Time | undefined;
  /** How long coming back takes. By default 400 ms. */
  readonly release?: Time | undefined;
}

const BLOCK_FRAMES = 4096;
const span = (key: 'attack' | 'hold' | 'release') =>
  option.time({ min: 0n }).default(Time.seconds(USUAL_DUCK_TIMING[key]));
const rules = {
  duckDb: option.number({ min: -120, max: 120 }).default(-12),
  thresholdDb: option.number({ min: -120, max: 0 }).default(USUAL_DUCK_TIMING.thresholdDb),
  attack: span('attack'),
  hold: span('hold'),
  release: span('release'),
};

/**
 * Turns its input down while its side chain sounds, as music under a voice. The two are read in step from their
 * starts. A side chain that has ended, or is not linked, counts as silence.
 */
export class Ducker extends Filter {
  readonly input = this.inputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'bytes' });
  readonly sideChain = this.inputPad({
    accepts: rawAudio(),
    flowControl: 'manual',
    demandUnit: 'bytes',
    availability: 'onRequest',
    maxInstances: 1,
  });
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #sender = new DoublesOutput(this, this.output);
  readonly #main = new DoublesInput(this, this.input);
  readonly #gain: DuckedGain;
  /** Events of the main input, each to be passed on once that many frames have been sent. */
  #events: { readonly event: StreamEvent; readonly after: number }[] = [];
  #sent = 0;
  #key: { readonly input: DoublesInput; shape?: PcmFormat } | undefined;
  #duckDb: number;
  #timing: DuckTiming;
  #running: { readonly format: PcmFormat; readonly ducking: Ducking } | undefined;

  constructor(options?: DuckerOptions) {
    super();
    const { duckDb, thresholdDb, attack, hold, release } = readOptions('Ducker', options, rules);
    this.#duckDb = duckDb;
    this.#gain = new DuckedGain(duckDb);
    this.#timing = {
      thresholdDb,
      attack: Time.asSeconds(attack),
      hold: Time.asSeconds(hold),
      release: Time.asSeconds(release),
    };
  }

  get duckDb(): number {
    return this.#duckDb;
  }

  set duckDb(value: number) {
    this.#duckDb = checked(this, 'duckDb', rules.duckDb, value);
    this.#gain.change(this.#duckDb, this.#running?.format.sampleRate ?? 0);
  }

  get thresholdDb(): number {
    return this.#timing.thresholdDb;
  }

  set thresholdDb(value: number) {
    this.#timing = { ...this.#timing, thresholdDb: checked(this, 'thresholdDb', rules.thresholdDb, value) };
  }

  override handleInit(): void {
    this.resourceGuard.register(() => {
      this.#main.clear();
      this.#key?.input.clear();
    });
  }

  override handlePadAdded(pad: InputPad): void {
    this.#key?.input.clear();
    this.#key = { input: new DoublesInput(this, pad) };
    if (this.output.ended) pad.demand(Infinity);
  }

  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    this.#inputOf(pad)?.setFormat(format);
    if (pad === this.input && !this.#running) {
      this.#running = { format, ducking: new Ducking(format.sampleRate) };
      this.#sender.start(format, format.totalFrames);
    }
    this.#advance();
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    this.#inputOf(pad)?.write(buffer);
    this.#advance();
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    if (pad.direction === 'output') {
      this.input.sendEvent(event);
      return;
    }
    if (EndOfSegment.is(event)) this.#inputOf(pad)?.finish();
    if (pad !== this.input) {
      if (PlaybackMark.is(event)) pad.sendEvent(MarkReached({ source: event.source, serial: event.serial }));
    } else if (event.async || this.output.ended) this.output.sendEvent(event);
    else this.#events.push({ event, after: this.#sent + this.#main.frames });
    this.#advance();
  }

  override handleFlush(pad: InputPad): void {
    this.#inputOf(pad)?.clear();
    if (pad === this.input) {
      this.#events = [];
      this.output.flush();
    }
    this.#advance();
  }

  override handleEndOfStream(pad: InputPad, { reason }: EndOfStreamDetails): void {
    if (reason === 'terminated') return;
    this.#inputOf(pad)?.finish();
    this.#advance();
  }

  override handleDemand(): void {
    this.#advance();
  }

  override handleStopRequest(): void {}

  #inputOf(pad: InputPad): DoublesInput | undefined {
    return this.output.ended ? undefined : pad === this.input ? this.#main : this.#key?.input;
  }

  #advance(): void {
    const [main, key] = [this.#main, this.#key];
    if (this.output.ended) return;
    const keyFrames = () => (key && !key.input.pad.ended ? key.input.frames : Infinity);
    this.#passEvents();
    while (this.#running && this.output.room > 0 && Math.min(main.frames, keyFrames()) > 0) {
      const untilEvent = (this.#events[0]?.after ?? Infinity) - this.#sent;
      this.#duck(Math.min(main.frames, keyFrames(), untilEvent, BLOCK_FRAMES), this.#running);
      this.#passEvents();
    }
    if (main.pad.ended && main.frames === 0) {
      this.#sender.end();
      // Whatever else the side chain feeds must not be held up by it.
      if (key && !key.input.pad.ended) key.input.pad.demand(Infinity);
    } else if (this.#running && this.output.room > 0) {
      const { format } = this.#running;
      main.request(BLOCK_FRAMES, format);
      if (key?.input.format) key.shape ??= { ...key.input.format, sampleRate: format.sampleRate };
      if (key?.shape) key.input.request(BLOCK_FRAMES, key.shape);
    }
  }

  #passEvents(): void {
    for (; this.#events[0]?.after <= this.#sent; this.#events.shift()) this.output.sendEvent(this.#events[0].event);
  }

  #duck(frames: number, { format, ducking }: { format: PcmFormat; ducking: Ducking }): void {
    const keyChannels = this.#key?.shape?.channels ?? 1;
    ducking.follow(this.#key?.input.samples.take(frames * keyChannels) ?? [], keyChannels, frames, this.#timing);
    const samples = this.#main.samples.take(frames * format.channels);
    ducking.apply(samples, format.channels, this.#gain);
    this.#sender.send(samples);
    this.#sent += frames;
  }
}
