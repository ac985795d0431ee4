import {
  type ChildExit,
  type CrashGroupReport,
  DebugFilter,
  link,
  type MediaBuffer,
  Pipeline,
  Time,
} from '@drumhead/core';
import { FileSink, LiveAudioMixer, type LiveMixerNotification, timeToFrames } from '@drumhead/elements';
import { type Failure, quoted, refusal } from '../errors.js';
import type { Asset } from './assets.js';
import { RECORD_FORMATS } from './formats.js';
import type { ServeSettings } from './options.js';
import { Sound, type SoundEvent } from './sound.js';

/** What a record tells its listeners. */
export type News =
  | {
      readonly audio: {
        readonly samples: Uint8Array;
        readonly frame: number;
        readonly sampleRate: number;
        readonly channels: number;
      };
    }
  | { readonly failure: Failure & { readonly evtId: string } };

const SHAPE = { sampleRate: 48_000, channels: 2 };
const LATENCY = Time.milliseconds(100);
const [QUIETEST_DB, LOUDEST_DB] = [-120, 60];

/** One record: a live mix that is written to a file, with a player in a crash group for each sound. */
export class Recording extends Pipeline {
  readonly listeners = new Set<(news: News) => void>();
  readonly #id: string;
  readonly #settings: ServeSettings;
  readonly #mixer = new LiveAudioMixer({ streamFormat: { sampleFormat: 's16le', ...SHAPE }, latency: LATENCY });
  /** By the name of the player's group, which is also the id of its input. */
  readonly #sounds = new Map<string, Sound>();
  #count = 0;
  #ending = false;

  constructor(id: string, path: string, settings: ServeSettings) {
    super({ name: 'record' });
    this.#id = id;
    this.#settings = settings;
    const handleBuffer = ({ payload, pts = 0n }: MediaBuffer) =>
      this.#tell({ audio: { samples: payload, frame: timeToFrames(pts, SHAPE), ...SHAPE } });
    this.spec(
      link('mixer', this.#mixer)
        .to('tap', new DebugFilter({ handleBuffer }))
        .to('encoder', RECORD_FORMATS[settings.format].encoder())
        .to('file', new FileSink({ path, atomic: false })),
    );
  }

  /** Throws at the limit. Otherwise it resolves once the sound plays, or to its failure. */
  play(event: SoundEvent, asset: Asset): Promise<Failure | undefined> {
    const { maxSounds } = this.#settings;
    const sounding = [...this.#sounds.values()].filter(({ stopped }) => !stopped);
    const replaced = sounding.find(
      ({ evtId, assetUrl }) => evtId === event.evtId && (evtId !== '' || assetUrl === event.assetUrl),
    );
    if (this.#ending) throw refusal('UNKNOWN_RECORD', `Record ${quoted(this.#id)} has been stopped.`);
    if (!replaced && sounding.length >= maxSounds)
      throw refusal(
        'LIMIT_REACHED',
        `Record ${quoted(this.#id)} has ${maxSounds} sounds, which is the most.`,
        'Stop one first.',
      );
    replaced?.stop();
    const [name, sound] = [`sound ${++this.#count}`, new Sound(event, asset)];
    this.#sounds.set(name, sound);
    adjust(sound, { ...event, type: 'VOLUME' });
    adjust(sound, { ...event, type: 'SEEK' });
    return this.#load(name, sound);
  }

  /** Returns whether the event was for any sound. */
  control(event: SoundEvent): boolean {
    const sounding = [...this.#sounds.values()].filter(({ stopped }) => !stopped);
    const named = sounding.filter(({ evtId }) => evtId !== '' && evtId === event.evtId);
    const found = named.length > 0 ? named : sounding.filter(({ assetUrl }) => assetUrl === event.assetUrl);
    for (const sound of found) adjust(sound, event);
    return found.length > 0;
  }

  /** Fades out what is playing, and finishes the file. */
  finish(): void {
    this.#ending = true;
    this.stop().catch(() => {}); // A failure is in `done`.
  }

  async #load(name: string, sound: Sound): Promise<Failure | undefined> {
    try {
      await sound.load();
      if (sound.stopped || this.#ending || this.signal.aborted) this.#forget(name);
      else this.spec(link(sound.player).viaIn('input', { id: name }).to(this.#mixer), { crashGroup: name });
    } catch (error) {
      if (!sound.stopped) return this.#fail(name, sound, error);
      this.#forget(name);
    }
  }

  #fail(name: string, sound: Sound, error: unknown): Failure {
    const failure = sound.failure(error);
    this.#forget(name);
    this.#settings.logger.warn(`Record ${quoted(this.#id)}: ${failure.message}`);
    this.#tell({ failure: { ...failure, evtId: sound.evtId } });
    return failure;
  }

  #forget(name: string): void {
    this.#sounds
      .get(name)
      ?.release()
      .catch(() => {}); // What is left goes with the service's folder.
    this.#sounds.delete(name);
  }

  #tell(news: News): void {
    for (const listener of this.listeners) listener(news);
  }

  override handleInit(): void {
    this.resourceGuard.register(() => Promise.all([...this.#sounds.values()].map((sound) => sound.release())));
    this.startTimeout('limit', this.#settings.maxDuration);
  }

  override handleTick(): void {
    this.#settings.logger.warn(
      `Record ${quoted(this.#id)} is stopped, as it has run for ${Time.pretty(this.#settings.maxDuration)}.`,
    );
    this.finish();
  }

  override handleChildNotification({ type, id }: LiveMixerNotification, child: string): void {
    const sound = child === 'mixer' && type === 'finished' ? this.#sounds.get(String(id)) : undefined;
    if (sound?.player.state === 'ended' && !this.#ending) void this.removeChildren(sound.player);
  }

  override handleChildTerminated(_child: string, { reason, group }: ChildExit): void {
    if (reason === 'normal' && group) this.#forget(group);
  }

  override handleCrashGroupDown(name: string, { error }: CrashGroupReport): void {
    const sound = this.#sounds.get(name);
    if (sound) this.#fail(name, sound, error);
  }
}

function adjust(sound: Sound, { type, volumeDeltaDb, seekPositionSec }: SoundEvent): void {
  const { player } = sound;
  if (type === 'PAUSE') player.pause();
  else if (type === 'RESUME') player.resume();
  else if (type === 'STOP') sound.stop();
  else if (type === 'SEEK') player.seek(Time.seconds(seekPositionSec));
  else if (type === 'VOLUME')
    player.gainDb = Math.min(Math.max(player.gainDb + volumeDeltaDb, QUIETEST_DB), LOUDEST_DB);
}
