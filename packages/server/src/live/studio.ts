import { basename } from 'node:path';
import { type Failure, failureOf, quoted, refusal } from '../errors.js';
import { Assets } from './assets.js';
import type { ServeSettings } from './options.js';
import { type News, Recording } from './recording.js';
import type { SoundEvent } from './sound.js';
import { Store } from './store.js';

const LONGEST_ID = 256;
const MOST_LISTENERS = 32;
const LATEST_SEEK_SECONDS = 36_000_000;

interface Running {
  readonly recording: Recording;
  /** Resolves to where its file is, once that is whole. */
  readonly kept: Promise<string>;
}

/** What became of an event: it was `ignored`, or it started a sound, whose `failure` is known a little later. */
export interface Outcome {
  readonly ignored: boolean;
  readonly failure?: Promise<Failure | undefined>;
}

/** All the records of a service, by their ids. It knows nothing of gRPC. */
export class Studio {
  readonly #settings: ServeSettings;
  readonly #store: Store;
  readonly #assets: Assets;
  readonly #records = new Map<string, Promise<Running>>();
  /** Also of those that have been stopped, and are still being finished. */
  readonly #unfinished = new Set<Promise<unknown>>();
  #closed = false;

  private constructor(settings: ServeSettings, store: Store, assets: Assets) {
    this.#settings = settings;
    this.#store = store;
    this.#assets = assets;
  }

  static async open(settings: ServeSettings): Promise<Studio> {
    return new Studio(settings, await Store.open(settings), await Assets.open(settings));
  }

  /** Returns the name of its file. */
  async start(id: string): Promise<string> {
    const { maxRecords } = this.#settings;
    if (id === '' || id.length > LONGEST_ID)
      throw refusal('INVALID_REQUEST', `A record's id must have 1 to ${LONGEST_ID} characters.`);
    if (this.#closed) throw refusal('SHUTTING_DOWN', 'The service is shutting down.');
    if (this.#records.has(id)) throw refusal('RECORD_EXISTS', `Record ${quoted(id)} is running.`, 'Stop it first.');
    if (this.#records.size >= maxRecords)
      throw refusal('LIMIT_REACHED', `${maxRecords} records are running, which is the most.`);

    const reserved = this.#store.reserve(id);
    const running = reserved.then((path) => this.#run(id, path, release));
    const release = () => this.#records.get(id) === running && this.#records.delete(id);
    const finished = running
      .then(({ kept }) => kept)
      .catch(release)
      .finally(() => this.#unfinished.delete(finished));
    this.#records.set(id, running);
    this.#unfinished.add(finished);
    await running;
    return basename(await reserved);
  }

  #run(id: string, path: string, release: () => void): Running {
    const { logger } = this.#settings;
    const recording = new Recording(id, path, this.#settings);
    const done = recording.start({
      logger: { warn: (message) => logger.warn(`Record ${quoted(id)}: ${message}`) },
    }).done;
    logger.info(`Record ${quoted(id)} has started, as ${basename(path)}`);
    const kept = done.finally(release).then(() => this.#store.keep(path));
    kept.then(
      (place) => logger.info(`Record ${quoted(id)} is finished: ${place}`),
      (error) =>
        logger.warn(
          `Record ${quoted(id)} has failed, and its file stays as far as it got. ${failureOf(error).message}`,
        ),
    );
    return { recording, kept };
  }

  /** Returns where its file is. The id is free again at once. */
  async stop(id: string): Promise<string> {
    const running = this.#find(id);
    this.#records.delete(id);
    const { recording, kept } = await running;
    recording.finish();
    return kept;
  }

  /** Rejects if the event is refused. */
  async apply(event: SoundEvent): Promise<Outcome> {
    const { type, volumeDeltaDb, seekPositionSec } = event;
    const { recording } = await this.#find(event.recordId);
    if (typeof type === 'number' || type === 'OTHER' || type === 'UNSPECIFIED') return { ignored: true };
    if ((type === 'PLAY' || type === 'VOLUME') && Number.isNaN(volumeDeltaDb))
      throw refusal('INVALID_REQUEST', 'volumeDeltaDb is not a number.');
    if ((type === 'PLAY' || type === 'SEEK') && !(seekPositionSec >= 0 && seekPositionSec <= LATEST_SEEK_SECONDS))
      throw refusal(
        'INVALID_REQUEST',
        `seekPositionSec must be from 0 to ${LATEST_SEEK_SECONDS}, but is ${seekPositionSec}.`,
      );
    if (type !== 'PLAY') return { ignored: !recording.control(event) };
    return { ignored: false, failure: recording.play(event, await this.#assets.admit(event.assetUrl)) };
  }

  /** Resolves when the record has ended, or the signal has aborted. */
  async listen(id: string, listener: (news: News) => void, signal: AbortSignal): Promise<void> {
    const { recording } = await this.#find(id);
    const { listeners } = recording;
    if (listeners.size >= MOST_LISTENERS)
      throw refusal('LIMIT_REACHED', `Record ${quoted(id)} has ${MOST_LISTENERS} listeners, which is the most.`);
    if (signal.aborted) return;
    listeners.add(listener);
    await new Promise((resolve, reject) => {
      signal.addEventListener('abort', resolve);
      recording.done.then(resolve, reject);
    }).finally(() => listeners.delete(listener));
  }

  /** Finishes every record. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#records.keys()].map((id) => this.stop(id)));
    await Promise.all(this.#unfinished);
    await this.#store.close();
    await this.#assets.close();
  }

  #find(id: string): Promise<Running> {
    const running = this.#records.get(id);
    if (running) return running;
    throw refusal('UNKNOWN_RECORD', `No record ${quoted(id)} is running.`, 'Start it first.');
  }
}
