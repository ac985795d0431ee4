import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { type Failure, failureOf, quoted, refusal } from '../errors.js';
import { Assets } from './assets.js';
import type { SoundEvent } from './events.js';
import type { ServeSettings } from './options.js';
import { LiveRecord, type Outcome } from './record.js';
import type { RecordNews, RecordSummary } from './reports.js';
import { Store } from './store.js';
import { ThreadPool } from './threads/thread-pool.js';

const LONGEST_ID = 256;
/** How many of the records that ended without being stopped are remembered. */
const MOST_REMEMBERED = 1000;

/** A record that has got as far as having a file. */
interface Entry {
  readonly record: LiveRecord;
  /** Resolves to where its file is, once that is whole and kept. Otherwise it rejects, and says where the audio is. */
  readonly kept: Promise<string>;
}

/** A record that ended without being stopped. Its `failure` is undefined if it reached its longest duration. */
interface Ended extends Pick<Entry, 'kept'> {
  readonly startedAt: Date;
  readonly file: string;
  readonly failure: Failure | undefined;
}

/** All the records of a service, by their ids. It knows nothing of gRPC. */
export class Studio {
  readonly #settings: ServeSettings;
  readonly #store: Store;
  readonly #assets: Assets;
  readonly #threads: ThreadPool;
  /** Those that are running or starting, and have not been stopped. */
  readonly #records = new Map<string, Promise<Entry>>();
  /** Those whose files are still open, whether or not they have been stopped. */
  readonly #live = new Set<LiveRecord>();
  /** The oldest come first. */
  readonly #ended = new Map<string, Ended>();
  /** Also of those that have been stopped, and are still being finished. */
  readonly #unfinished = new Set<Promise<unknown>>();
  #closed = false;

  private constructor(settings: ServeSettings, store: Store, assets: Assets) {
    const { threads = availableParallelism(), maxRecords, monitor } = settings;
    this.#settings = settings;
    this.#store = store;
    this.#assets = assets;
    this.#threads = new ThreadPool(Math.min(threads, maxRecords), monitor);
    monitor.gauge('records', () => this.#live.size);
    monitor.gauge('sounds', () => [...this.#live].reduce((sum, { sounds }) => sum + sounds.length, 0));
  }

  static async open(settings: ServeSettings): Promise<Studio> {
    const store = await Store.open(settings);
    const assets = await Assets.open(settings).catch(async (error) => {
      await store.close();
      throw error;
    });
    const studio = new Studio(settings, store, assets);
    await studio.#threads.open().catch(async (error) => {
      await studio.close();
      throw error;
    });
    return studio;
  }

  /** Returns the name of its file, once it records. */
  async start(id: string): Promise<string> {
    const { maxRecords } = this.#settings;
    if (id === '' || id.length > LONGEST_ID)
      throw refusal('INVALID_REQUEST', `A record's id must have 1 to ${LONGEST_ID} characters.`);
    if (this.#closed) throw refusal('SHUTTING_DOWN', 'The service is shutting down.');
    if (this.#records.has(id)) throw refusal('RECORD_EXISTS', `Record ${quoted(id)} is running.`, 'Stop it first.');
    if (this.#records.size >= maxRecords)
      throw refusal('LIMIT_REACHED', `${maxRecords} records are running, which is the most.`);

    const release = () => this.#records.get(id) === running && this.#records.delete(id);
    const running = this.#store.reserve(id).then((path) => this.#run(id, path, release));
    const finished = running
      .then(({ kept }) => kept)
      .catch(release)
      .finally(() => this.#unfinished.delete(finished));
    this.#records.set(id, running);
    this.#ended.delete(id);
    this.#unfinished.add(finished);
    return basename((await running).record.path);
  }

  /** `release` frees the id, and returns false if a `stop` has done so already. */
  async #run(id: string, path: string, release: () => boolean): Promise<Entry> {
    const file = basename(path);
    const record = this.#threads.assign((thread) => new LiveRecord(id, path, thread, this.#settings));
    this.#live.add(record);
    const kept = record.ended.then((failure) => {
      this.#live.delete(record);
      if (release()) this.#remember(id, { file, startedAt: record.startedAt, kept, failure });
      return failure ? this.#salvage(record, failure) : this.#keep(record);
    });
    kept.catch(() => {}); // It has been logged, and `stop` may never ask.
    if (!(await record.started)) await kept;
    this.#settings.monitor.info('record.started', `Record ${quoted(id)} has started, as ${file}`, { record: id, file });
    return { record, kept };
  }

  /** The store logs an upload that fails, and tries it again. */
  async #keep({ id, path }: LiveRecord): Promise<string> {
    const { monitor } = this.#settings;
    const log = (place: string) =>
      monitor.info('record.finished', `Record ${quoted(id)} is finished: ${place}`, {
        record: id,
        file: basename(path),
      });
    monitor.count('records_ended.finished');
    const place = await this.#store.keep(path).catch((error) => {
      log(basename(path));
      throw error;
    });
    log(place);
    return place;
  }

  /** Keeps what was written of a record that has failed, and rejects with what happened and where that is. */
  async #salvage({ id, path }: LiveRecord, { code, message }: Failure): Promise<never> {
    const { monitor } = this.#settings;
    const [file, problem] = [basename(path), `Record ${quoted(id)} has failed. ${message}`];
    monitor.count('records_ended.failed');
    monitor.warn('record.failed', `${problem} Its file ${file} stays as far as it got.`, { record: id, file, code });
    const { size } = await stat(path).catch(() => ({ size: 0 }));
    if (size === 0) {
      await this.#store.leave(path);
      throw refusal(code, `${problem} No audio reached its file, ${file}.`);
    }
    const whereabouts = await this.#store.keep(path).then(
      (place) => `Its audio up to then is in ${place}.`,
      (error) => `Its audio up to then is in ${file}. ${failureOf(error).message}`,
    );
    throw refusal(code, `${problem} ${whereabouts}`);
  }

  #remember(id: string, ended: Ended): void {
    this.#ended.set(id, ended);
    const [oldest] = this.#ended.keys();
    if (this.#ended.size > MOST_REMEMBERED) this.#ended.delete(oldest);
  }

  /** Returns where its file is. The id is free again at once. */
  async stop(id: string): Promise<string> {
    const ended = this.#ended.get(id);
    if (ended) {
      const problem = `Record ${quoted(id)} was stopped at its longest duration, and is in ${await ended.kept}.`;
      throw refusal('UNKNOWN_RECORD', problem);
    }
    const running = this.#find(id);
    this.#records.delete(id);
    const { record, kept } = await running;
    record.finish();
    return kept;
  }

  /** Rejects if the event is refused. */
  async apply(event: SoundEvent): Promise<Outcome> {
    const { record } = await this.#find(event.recordId);
    return record.apply(event, event.type === 'PLAY' ? await this.#assets.admit(event.assetUrl) : undefined);
  }

  /** Resolves when the record has ended, or the signal has aborted. */
  async listen(id: string, listener: (news: RecordNews) => void, signal: AbortSignal): Promise<void> {
    await (await this.#find(id)).record.listen(listener, signal);
  }

  /** The records that are running, and then those that are remembered, each in the order in which they came. */
  async list(): Promise<RecordSummary[]> {
    const entries = await Promise.all([...this.#records.values()].map((running) => running.catch(() => undefined)));
    const running = entries
      .filter((entry) => entry !== undefined)
      .filter(({ record }) => this.#live.has(record))
      .map(({ record }) => ({
        recordId: record.id,
        state: 'RUNNING' as const,
        file: basename(record.path),
        startedAt: record.startedAt.toISOString(),
        sounds: record.sounds.map(({ evtId, asset, volumeDb }) => ({ evtId, asset: asset.name, volumeDb })),
        failure: '',
      }));
    const ended = [...this.#ended].map(([recordId, { file, startedAt, failure }]) => ({
      recordId,
      state: failure ? ('FAILED' as const) : ('EXPIRED' as const),
      file,
      startedAt: startedAt.toISOString(),
      sounds: [],
      failure: failure?.message ?? '',
    }));
    return [...running, ...ended];
  }

  /** Finishes every record. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#records.keys()].map((id) => this.stop(id)));
    await Promise.all(this.#unfinished);
    await Promise.all([this.#threads.close(), this.#assets.close(), this.#store.close()]);
  }

  #find(id: string): Promise<Entry> {
    const [running, ended] = [this.#records.get(id), this.#ended.get(id)];
    if (running) return running;
    if (!ended) throw refusal('UNKNOWN_RECORD', `No record ${quoted(id)} is running.`, 'Start it first.');
    const how = ended.failure ? `has failed. ${ended.failure.message}` : 'was stopped at its longest duration.';
    throw refusal('UNKNOWN_RECORD', `Record ${quoted(id)} ${how}`, 'The call Stop says where its audio is.');
  }
}
