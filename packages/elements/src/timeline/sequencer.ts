import { DrumheadError, type OptionsOf, type OutputPad, option, readOptions, Source, type Time } from '@drumhead/core';
import { warnOfClamping } from '../audio/process-filter.js';
import {
  frameBytes,
  framesToTime,
  type PartialRawAudio,
  rawAudio,
  timeToFrames,
  toRawAudio,
} from '../audio/raw-audio.js';
import { StampedOutput } from '../audio/stamped-output.js';
import { Gatherer } from '../dsp/bytes.js';
import { gainOf } from '../dsp/level.js';
import type { Bus, Clipping } from '../dsp/mix/bus.js';
import { divisorOf, Mix } from '../dsp/mix/mix.js';
import { SincTable } from '../dsp/sinc-table.js';
import { checkSettings, chooseFormat, mixerRules } from '../mix/options.js';
import { threadsRule } from '../values/threads.js';
import { checkClip, checkClips } from './check.js';
import type { CheckedClip } from './fields.js';
import { findCuts } from './find-cuts.js';
import { Library, USUAL_CACHE_BYTES } from './library.js';
import { type Placed, place } from './placement.js';
import { Playback } from './playback.js';
import type { MixContext } from './sound.js';
import type { Clip } from './timeline.js';

/** Options of a {@link Sequencer}. */
export interface SequencerOptions {
  /** What it starts with. A file among these that cannot be read fails its setup. */
  readonly clips?: readonly Clip[] | undefined;
  /** The output's format. What it leaves out is chosen as by a mixer, among the clips that it has at the start. */
  readonly streamFormat?: PartialRawAudio | undefined;
  /** `false` keeps it sending silence after the last clip, and loops going, until it is stopped. */
  readonly endWhenIdle?: boolean | undefined;
  /** `'average'` divides by the number of clips that it has at the start. By default `'sum'`. */
  readonly combine?: 'sum' | 'average' | undefined;
  /** The level of the whole mix, before clipping. */
  readonly gainDb?: number | undefined;
  /** By default `'limit'`. */
  readonly clipping?: Clipping | undefined;
  /** By default 2048. */
  readonly framesPerBuffer?: number | undefined;
  /** How much decoded audio it keeps. Sounds of up to an eighth of this are kept; others stream. By default 32 MiB. */
  readonly cacheBytes?: number | undefined;
  /** How many threads may decode, stretch and resample the clips that stream, its own included. By default 1. */
  readonly threads?: number | undefined;
}

const rules = {
  clips: option.custom<unknown>('a list of clips', () => true).default([]),
  streamFormat: mixerRules.streamFormat,
  endWhenIdle: option.boolean().default(true),
  combine: option.oneOf(['sum', 'average']).default('sum'),
  gainDb: option.number({ min: -1000, max: 1000 }).default(0),
  clipping: mixerRules.clipping,
  framesPerBuffer: mixerRules.framesPerBuffer,
  cacheBytes: option.integer({ min: 0 }).default(USUAL_CACHE_BYTES),
  threads: threadsRule.default(1),
};

/** A long buffer is mixed in rounds of this size, which stay in the processor's cache. */
const ROUND_SAMPLES = 16_384;
/** It is cut short after this many rounds of one clip, so that the event loop gets its turn. */
const MOST_WORK = 64;

/** Clips whose files have been looked at. */
export interface PreparedClips {
  readonly context: MixContext;
  readonly placed: readonly Placed[];
}

/** A sequencer for clips that its caller has prepared, and whose library the caller closes. */
export let sequencerFor: (prepared: PreparedClips, options: SequencerOptions) => Sequencer;

/**
 * Plays clips, each from its exact frame, as fast as its output is taken. It works ahead by what the links after it
 * hold, so where a change must be heard at once, keep those short.
 */
export class Sequencer extends Source {
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #options: OptionsOf<typeof rules>;
  readonly #stamped = new StampedOutput(this.output);
  /** Clips by their ids: those that are yet to be looked at, and those that the playback has. */
  readonly #arrivals = new Map<number, CheckedClip>();
  readonly #placed = new Map<number, Placed>();
  readonly #cancelled: Placed[] = [];
  readonly #initialCount: number;
  #lastId: number;
  #prepared: PreparedClips | undefined;
  #engine: { readonly context: MixContext; readonly playback: Playback; readonly bus: Bus } | undefined;
  #seekTo: Time | undefined;
  /** Where the next buffer is gathered. */
  #memory: Uint8Array | undefined;

  static {
    sequencerFor = (prepared, options) => {
      const sequencer = new Sequencer({ ...options, streamFormat: prepared.context.format });
      sequencer.#prepared = prepared;
      return sequencer;
    };
  }

  constructor(options?: SequencerOptions) {
    super();
    this.#options = checkSettings(readOptions('Sequencer', options, rules));
    for (const [id, clip] of checkClips(this.#options.clips).entries()) this.#arrivals.set(id, clip);
    this.#initialCount = this.#arrivals.size;
    this.#lastId = this.#initialCount - 1;
  }

  /** How far it has mixed. Setting it flushes the output, and goes on from there, with the clips that sound there. */
  get position(): Time {
    return this.#seekTo ?? (this.#engine ? framesToTime(this.#engine.playback.position, this.#engine.bus.format) : 0n);
  }

  set position(time: Time) {
    this.#seekTo = option.time({ min: 0n }).check(time, `${this.componentPath || 'Sequencer'}: position`);
    if (this.playback === 'playing' && !this.output.ended) this.output.flush();
  }

  /** How many clips are sounding or yet to start. */
  get pendingClips(): number {
    return this.#arrivals.size + (this.#engine?.playback.pending ?? 0);
  }

  /**
   * Adds a clip, and returns an id for {@link cancel}; the option `clips` have the ids from 0. Without an `at` it starts
   * at the present position. If its file cannot be read, it is dropped with the warning `CLIP_FAILED`.
   */
  schedule(clip: Clip): number {
    const checked = checkClip(clip);
    this.#arrivals.set(++this.#lastId, clip.at === undefined ? Object.assign(checked, { at: this.position }) : checked);
    if (this.output.ended)
      this.warn('CLIP_FAILED', 'A clip was scheduled after the output had ended. Pass endWhenIdle: false.');
    return this.#lastId;
  }

  /**
   * Forgets a clip, which fades out in 5 ms if it is sounding. Returns whether there was one. A clip that has played is
   * remembered until it is cancelled, in case the position is set back.
   */
  cancel(id: number): boolean {
    const placed = this.#placed.get(id);
    if (placed) this.#cancelled.push(placed);
    return this.#placed.delete(id) || this.#arrivals.delete(id);
  }

  override async handleSetup(): Promise<void> {
    const { combine, gainDb, clipping, endWhenIdle } = this.#options;
    const { context, placed } = this.#prepared ?? (await this.#prepare());
    const level = { combine, tracks: Math.max(placed.length, 1), gain: gainOf(gainDb) };
    const reach = clipping === 'compress' ? reachOf(placed) / divisorOf(level) : undefined;
    const mix = new Mix({ ...level, format: context.format, clipping, reach });
    const { bus } = mix;
    const playback = new Playback(context, mix, placed, !endWhenIdle);
    this.#engine = { context, playback, bus };
    this.resourceGuard.register(SincTable.keepRecent());
    this.resourceGuard.register(() => playback.close().finally(() => bus.close()));
  }

  async #prepare(): Promise<PreparedClips> {
    const { cacheBytes, threads, streamFormat, clipping } = this.#options;
    const library = new Library({
      cacheBytes,
      threads,
      signal: this.signal,
      warn: (code, message) => this.warn(code, message),
    });
    this.resourceGuard.register(() => library.close());
    const initial = [...this.#arrivals].filter(([id]) => id < this.#initialCount);
    const initialClips = initial.map(([, clip]) => clip);
    await library.inspect(initialClips);
    // Those scheduled before the start have a say in the format too. Their faults are reported when they are admitted.
    await library.inspect([...this.#arrivals.values()].slice(initial.length)).catch(() => {});
    const context = {
      library,
      format: chooseFormat(
        library.recordings.map(({ format }) => format),
        streamFormat,
        clipping,
      ),
    };
    await findCuts(initialClips, context, { signal: this.signal });
    for (const [id, clip] of initial) if (this.#arrivals.delete(id)) this.#placed.set(id, place(clip, context));
    return { context, placed: [...this.#placed.values()] };
  }

  override handlePlaying(): void {
    if (!this.#engine) return;
    const { playback, bus } = this.#engine;
    const known = playback.end < Infinity && this.#arrivals.size === 0 && this.#seekTo === undefined;
    this.#stamped.sendFormat(toRawAudio(bus.format, known ? playback.end : undefined));
  }

  override async handleDemand(pad: OutputPad): Promise<void> {
    if (!this.#engine) return;
    const { context, playback, bus } = this.#engine;
    await this.#applyChanges(context, playback, bus);
    const { framesPerBuffer } = this.#options;
    const roundFrames = Math.ceil(ROUND_SAMPLES / bus.format.channels);
    this.#memory ??= pad.allocate(framesPerBuffer * frameBytes(bus.format));
    const mixed = new Gatherer(this.#memory);
    for (let left = framesPerBuffer, work = 0; left > 0 && work < MOST_WORK; ) {
      const frames = await playback.prepare(Math.min(left, roundFrames));
      // Whatever changed during that wait is applied first.
      if (this.#seekTo !== undefined || this.#arrivals.size > 0) break;
      if (frames === 0) {
        this.#send(mixed.take());
        this.#stamped.send(bus.takeRest());
        warnOfClamping(this, bus.port.clamped);
        return pad.end();
      }
      const unchanged = playback.takeUnchanged(left);
      if (!unchanged) playback.mix(frames);
      mixed.add(unchanged ?? bus.take(true));
      left -= unchanged ? unchanged.length / frameBytes(bus.format) : roundFrames;
      work += playback.sounding;
      await playback.retire();
    }
    if (this.#seekTo === undefined) this.#send(mixed.take());
    pad.redemand();
  }

  /** Only memory that was filled can be recycled, so frames that fall short of that are copied out. */
  #send(frames: Uint8Array): void {
    if (frames.length === this.#memory?.length) {
      this.#memory = undefined;
      this.#stamped.send(frames);
    } else this.#stamped.sendCopy(frames);
  }

  async #applyChanges(context: MixContext, playback: Playback, bus: Bus): Promise<void> {
    for (const placed of this.#cancelled.splice(0)) playback.remove(placed);
    const seekTo = this.#seekTo;
    if (seekTo !== undefined) {
      const position = timeToFrames(seekTo, bus.format);
      await playback.seek(position);
      bus.discard();
      this.#stamped.shift(framesToTime(position, bus.format) - this.#stamped.time);
      if (this.#seekTo === seekTo) this.#seekTo = undefined;
    }
    for (const [id, clip] of this.#arrivals) {
      try {
        await context.library.inspect([clip]);
        await findCuts([clip], context, { signal: this.signal });
        const placed = place(clip, context);
        if (!this.#arrivals.has(id)) continue;
        this.#placed.set(id, placed);
        playback.add(placed);
      } catch (error) {
        if (!(error instanceof DrumheadError)) throw error;
        this.warn('CLIP_FAILED', `Clip ${id} is left out. ${error.message}`);
      }
      this.#arrivals.delete(id);
    }
  }
}

/** The largest total that the clips can make: the most gain that is ever sounding at once. */
function reachOf(placed: readonly Placed[]): number {
  const changes = placed.flatMap(({ clip, start, length }) => [
    { at: start, by: gainOf(clip.gainDb) },
    { at: start + length, by: -gainOf(clip.gainDb) },
  ]);
  let [sounding, most] = [0, 0];
  for (const { by } of changes.sort((a, b) => a.at - b.at || a.by - b.by)) {
    sounding += by;
    most = Math.max(most, sounding);
  }
  return most;
}
