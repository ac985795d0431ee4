import { basename } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import { Time } from '@drumhead/core';
import { type Failure, quoted, refusal } from '../errors.js';
import type { LogFields } from '../monitor/log.js';
import type { Asset } from './assets.js';
import { type Change, COMPAT_RULES, type EventRules, type SoundEvent, STANDARD_RULES } from './events.js';
import type { ServeSettings } from './options.js';
import type { RecordNews } from './reports.js';
import { Sound } from './sound.js';
import { lendAsset } from './threads/asset-channel.js';
import { type Controls, type FromRecord, RECORD_SHAPE, type SoundNews, type ToRecord } from './threads/messages.js';
import type { RecordThread } from './threads/record-thread.js';

/** What became of an event: it was `ignored`, or it started a sound, whose `failure` is known a little later. */
export interface Outcome {
  readonly ignored: boolean;
  readonly failure?: Promise<Failure | undefined> | undefined;
}

const MOST_LISTENERS = 32;
/** After this many events, the next waits for the thread, so that a flood of them cannot crowd out the mixing. */
const EVENTS_BETWEEN_PINGS = 16;

/** The main thread's side of a record. It decides what events mean, and has the record's thread carry that out. */
export class LiveRecord {
  readonly id: string;
  readonly path: string;
  readonly startedAt = new Date();
  /** Resolves to true once it records, or to false if it has failed before that. */
  readonly started: Promise<boolean>;
  /** Resolves once its file is closed and its assets are released, to its failure if it had one. */
  readonly ended: Promise<Failure | undefined>;
  readonly #settings: ServeSettings;
  readonly #rules: EventRules;
  readonly #thread: RecordThread;
  readonly #port: MessagePort;
  readonly #sounds = new Map<number, Sound>();
  readonly #listeners = new Set<(news: RecordNews) => void>();
  /** What waits for each ping that has not been answered. */
  readonly #pings: (() => void)[] = [];
  #onStarted: (started: boolean) => void = () => {};
  #onEnded: (failure: Promise<Failure | undefined>) => void = () => {};
  #phase: 'running' | 'finishing' | 'ended' = 'running';
  #soundCount = 0;
  #eventCount = 0;

  constructor(id: string, path: string, thread: RecordThread, settings: ServeSettings) {
    const { format, maxDuration, compat } = settings;
    this.id = id;
    this.path = path;
    this.#settings = settings;
    this.#rules = compat ? COMPAT_RULES : STANDARD_RULES;
    this.#thread = thread;
    this.started = new Promise((resolve) => {
      this.#onStarted = resolve;
    });
    this.ended = new Promise((resolve) => {
      this.#onEnded = resolve;
    });
    this.#port = thread.run({ path, format, maxDuration }, (failure) => this.#end(failure));
    this.#port.on('message', (message: FromRecord) => this.#receive(message));
  }

  /** The sounds that are loading, playing or paused. */
  get sounds(): Sound[] {
    return [...this.#sounds.values()].filter(({ over }) => !over);
  }

  /** Applies an event, or rejects if it is refused. A `PLAY` comes with its asset. */
  async apply(event: SoundEvent, asset?: Asset): Promise<Outcome> {
    if (++this.#eventCount % EVENTS_BETWEEN_PINGS === 0) await this.#ping();
    if (this.#phase !== 'running') throw refusal('UNKNOWN_RECORD', `Record ${quoted(this.id)} has been stopped.`);
    const { sounds } = this;
    const { maxSounds } = this.#settings;
    const { changes, start } = this.#rules.decide(event, sounds);
    // The only sound that a start changes is the one that it replaces.
    if (start && sounds.length - changes.length >= maxSounds) {
      const problem = `Record ${quoted(this.id)} has ${maxSounds} sounds, which is the most.`;
      throw refusal('LIMIT_REACHED', problem, 'Stop one first.');
    }
    for (const [sound, change] of changes) this.#change('control', sound, change);
    if (!start || !asset) return { ignored: changes.length === 0 };
    const sound = new Sound(++this.#soundCount, event, asset, this.#settings.maxAssetBytes);
    this.#sounds.set(sound.number, sound);
    this.#change('play', sound, start);
    return { ignored: false, failure: sound.loaded };
  }

  /** Resolves when the record has ended or the signal has aborted, and rejects if the record fails. */
  async listen(listener: (news: RecordNews) => void, signal: AbortSignal): Promise<void> {
    if (this.#listeners.size >= MOST_LISTENERS)
      throw refusal('LIMIT_REACHED', `Record ${quoted(this.id)} has ${MOST_LISTENERS} listeners, which is the most.`);
    if (signal.aborted) return;
    this.#listeners.add(listener);
    this.#send({ type: 'sendAudio', wanted: true });
    const failure = await new Promise<Failure | undefined>((resolve) => {
      signal.addEventListener('abort', () => resolve(undefined));
      void this.ended.then(resolve);
    });
    this.#listeners.delete(listener);
    this.#send({ type: 'sendAudio', wanted: this.#listeners.size > 0 });
    if (failure) throw refusal(failure.code, failure.message);
  }

  /** Fades out what is playing, and finishes the file. */
  finish(): void {
    if (this.#phase !== 'running') return;
    this.#phase = 'finishing';
    this.#send({ type: 'finish' });
  }

  #change(type: 'play' | 'control', sound: Sound, { volumeDb, ...others }: Change): void {
    const controls: Controls = { ...others, gainDb: volumeDb === undefined ? undefined : this.#rules.gainDb(volumeDb) };
    sound.volumeDb = volumeDb ?? sound.volumeDb;
    sound.over ||= controls.state === 'stopped';
    this.#send({ type, sound: sound.number, controls });
  }

  #send(message: ToRecord): void {
    this.#port.postMessage(message);
  }

  async #ping(): Promise<void> {
    if (this.#phase === 'ended') return;
    this.#send({ type: 'ping' });
    await new Promise<void>((resolve) => this.#pings.push(resolve));
  }

  #receive(message: FromRecord): void {
    if ('sound' in message) this.#receiveOfSound(message);
    else if (message.type === 'audio')
      this.#tell({ audio: { samples: message.samples, frame: message.frame, ...RECORD_SHAPE } });
    else if (message.type === 'pong') this.#pings.shift()?.();
    else if (message.type === 'started') this.#onStarted(true);
    else if (message.type === 'warning') this.#warn('record.warning', message.message);
    else if (message.type === 'ended') this.#end(message.failure);
    else this.#expire();
  }

  #receiveOfSound(news: SoundNews): void {
    const sound = this.#sounds.get(news.sound);
    if (!sound) return;
    if (news.type === 'read') void lendAsset(sound, news.port);
    else if (news.type === 'loaded') sound.noteLoaded();
    else if (news.type === 'hole') this.#reportHole(sound, news.at, news.length);
    else if (news.type === 'gone') this.#forget(sound, news.failure);
    else sound.over = true;
  }

  #reportHole({ evtId, asset }: Sound, at: Time, length: Time): void {
    const { monitor } = this.#settings;
    const [seconds, atSeconds] = [length, at].map((time) => Number(Time.asSeconds(time).toFixed(6)));
    monitor.count('underruns');
    monitor.count('underrun_seconds', seconds);
    this.#warn(
      'record.hole',
      `${quoted(asset.name)} was late, so ${seconds.toFixed(3)} s of silence stand in for it, near ${atSeconds.toFixed(1)} s.`,
      { sound: evtId, asset: asset.name, seconds, atSeconds },
    );
  }

  #forget(sound: Sound, cause: Failure | undefined): void {
    // Nobody wants a sound any more that has been stopped, so it cannot fail.
    const failure = cause && !sound.over ? sound.reword(cause) : undefined;
    this.#sounds.delete(sound.number);
    void sound.release(failure);
    if (!failure) return;
    const { evtId, asset } = sound;
    this.#settings.monitor.count('sounds_failed');
    this.#warn('sound.failed', failure.message, { sound: evtId, asset: asset.name, code: failure.code });
    this.#tell({ failure: { ...failure, evtId } });
  }

  #expire(): void {
    const { monitor, maxDuration } = this.#settings;
    this.#phase = 'finishing';
    const message = `Record ${quoted(this.id)} is stopped, as it has run for ${Time.pretty(maxDuration)}.`;
    monitor.warn('record.expired', message, { record: this.id });
  }

  #end(cause: Failure | undefined): void {
    const message = cause?.message.replaceAll(this.path, () => basename(this.path)) ?? '';
    const releases = [...this.#sounds.values()].map((sound) => sound.release());
    this.#phase = 'ended';
    this.#thread.release(this.#port);
    this.#sounds.clear();
    for (const resolve of this.#pings.splice(0)) resolve();
    this.#onEnded(Promise.all(releases).then(() => cause && { code: cause.code, message }));
    this.#onStarted(false);
  }

  #warn(event: string, message: string, fields?: LogFields): void {
    this.#settings.monitor.warn(event, `Record ${quoted(this.id)}: ${message}`, { record: this.id, ...fields });
  }

  #tell(news: RecordNews): void {
    for (const listener of this.#listeners) listener(news);
  }
}
