// The records that a service has to upload: its own, and those that another has left in the folder.

import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { quoted, refusal } from '../errors.js';
import { type Destination, destinationOf, keyOf } from './destination.js';
import { type Marker, Markers, type Note } from './markers.js';
import { S3Error } from './s3-client.js';
import { reasonOf, Uploader, type UploadSettings } from './uploader.js';

/** First attempts are not limited, as a `Stop` waits for each. */
const MOST_RETRIES_AT_ONCE = 2;

const TIMING = {
  firstRetryMs: 1000,
  longestRetryMs: 60_000,
  /** How often a service touches its markers, and looks for others that it can take over. */
  patrolMs: 3000,
  longestSilenceMs: 20_000,
};

/** The wait doubles with each failure. Up to a quarter is taken off at random, so that retries do not come together. */
export const retryDelayMs = (failures: number, { firstRetryMs, longestRetryMs }: typeof TIMING, random: number) =>
  Math.min(firstRetryMs * 2 ** (failures - 1), longestRetryMs) * (1 - random / 4);

interface Pending {
  readonly record: string;
  failures: number;
  timer?: NodeJS.Timeout;
}

export class Uploads {
  readonly #settings: UploadSettings;
  readonly #timing: typeof TIMING;
  readonly #destination: Destination;
  readonly #markers: Markers;
  readonly #uploader: Uploader;
  /** These four hold the names of files. */
  readonly #recording = new Map<string, Note>();
  readonly #pending = new Map<string, Pending>();
  readonly #due = new Set<string>();
  readonly #warnedOf = new Set<string>();
  readonly #retries = new Set<Promise<void>>();
  readonly #closing = new AbortController();
  #patrolling: Promise<void> = Promise.resolve();
  #patrolTimer: NodeJS.Timeout | undefined;

  private constructor(settings: UploadSettings, timing: typeof TIMING, markers: Markers) {
    this.#settings = settings;
    this.#timing = timing;
    this.#destination = destinationOf(settings.upload);
    this.#markers = markers;
    this.#uploader = new Uploader(settings, markers);
    settings.monitor.gauge('uploads_pending', () => this.#pending.size);
  }

  static async open(settings: UploadSettings, timing = TIMING): Promise<Uploads> {
    const uploads = new Uploads(settings, timing, await Markers.open(settings.directory));
    uploads.#patrolAfter(0);
    return uploads;
  }

  /** Marks a record whose file is about to be made. */
  async expect(name: string, record: string): Promise<void> {
    const { bucket, prefix } = this.#destination;
    const key = keyOf(this.#destination, this.#settings.objectName ?? '{name}', record, name);
    const note = { record, bucket, prefix, key, time: Date.now(), finished: false };
    this.#recording.set(name, note);
    await this.#markers.write(this.#markers.own(name), note);
  }

  /** Gives up on a record, whose file stays. */
  async forget(name: string): Promise<void> {
    await this.#markers.remove(this.#markers.own(name)).catch(() => {}); // At worst another service uploads it.
    this.#recording.delete(name);
    this.#pending.delete(name);
  }

  /** Makes the first attempt for a record that is finished, and resolves to where it is now. */
  async upload(name: string): Promise<string> {
    const expected = this.#recording.get(name);
    if (!expected) throw new Error(`"${name}" was not marked for upload.`);
    const [note, pending] = [
      { ...expected, time: Date.now(), finished: true },
      { record: expected.record, failures: 0 },
    ];
    this.#recording.delete(name);
    this.#pending.set(name, pending);
    // On a full disk the marker stays as it is, and the upload is needed all the more.
    await this.#markers.write(this.#markers.own(name), note).catch(() => {});
    try {
      const place = await this.#uploader.upload(name, note);
      this.#pending.delete(name);
      return place;
    } catch (error) {
      throw await this.#failed(name, pending, error);
    }
  }

  /** Breaks off the retries, and leaves their records to the next service. First attempts must have ended. */
  async close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#patrolTimer);
    await this.#patrolling;
    await Promise.all(this.#retries);
    for (const [name, { record, timer }] of this.#pending) {
      clearTimeout(timer);
      await this.#markers.release(this.#markers.own(name)).catch(() => {}); // It is then taken over a little later.
      const message = `"${name}" stays on disk, to be uploaded at the next start.`;
      this.#settings.monitor.warn('upload.postponed', message, { record, file: name });
    }
    this.#pending.clear();
  }

  /** Logs a failed attempt and plans the next. Returns the error for whoever waits for it. */
  async #failed(name: string, pending: Pending, error: unknown): Promise<Error> {
    const { directory, monitor } = this.#settings;
    const fields = { record: pending.record, file: name, attempt: ++pending.failures };
    monitor.count('uploads.failed');
    const path = join(directory, name);
    if (await stat(path).then(() => false, isMissing)) {
      await this.forget(name);
      const problem = `"${name}" cannot be uploaded, as it is no longer in the folder of records.`;
      monitor.warn('upload.dropped', problem, fields);
      return refusal('FILE_NOT_FOUND', problem);
    }
    const delayMs = retryDelayMs(pending.failures, this.#timing, Math.random());
    pending.timer = setTimeout(() => this.#makeDue(name), delayMs).unref();
    monitor.warn('upload.failed', `"${name}" stays on disk, as its upload failed: ${reasonOf(error)}`, {
      ...fields,
      detail: error instanceof S3Error ? error.detail : undefined,
      retrySeconds: Math.round(delayMs) / 1000,
    });
    return refusal(
      'UPLOAD_FAILED',
      `The upload of record ${quoted(pending.record)} failed: ${reasonOf(error)}.`,
      `Its audio is in the service's folder of records, as "${name}", and the upload will be tried again.`,
    );
  }

  #makeDue(name: string): void {
    this.#due.add(name);
    this.#startRetries();
  }

  #startRetries(): void {
    for (const name of this.#due) {
      if (this.#retries.size >= MOST_RETRIES_AT_ONCE || this.#closing.signal.aborted) return;
      this.#due.delete(name);
      const retry = this.#retry(name).finally(() => {
        this.#retries.delete(retry);
        this.#startRetries();
      });
      this.#retries.add(retry);
    }
  }

  async #retry(name: string): Promise<void> {
    const [pending, { signal }] = [this.#pending.get(name), this.#closing];
    if (!pending) return;
    try {
      // If the marker has gone, another service has taken the record over, or the operator has deleted it.
      const note = await this.#markers.read(this.#markers.own(name)).catch((error) => {
        if (!isMissing(error)) throw error;
      });
      if (note) await this.#uploader.upload(name, note, signal);
      this.#pending.delete(name);
    } catch (error) {
      if (!signal.aborted) await this.#failed(name, pending, error);
    }
  }

  #patrolAfter(delayMs: number): void {
    if (this.#closing.signal.aborted) return;
    this.#patrolTimer = setTimeout(() => {
      this.#patrolling = this.#patrol().then(() => this.#patrolAfter(this.#timing.patrolMs));
    }, delayMs).unref();
  }

  /** Whatever fails here is tried again in the next round. Mostly it is a marker that has just gone. */
  async #patrol(): Promise<void> {
    for (const marker of await this.#markers.list().catch(() => [])) {
      const isOwn = marker.owner === this.#markers.own(marker.name).owner;
      await (isOwn ? this.#markers.touch(marker) : this.#adopt(marker)).catch((error) => {
        if (!isMissing(error)) this.#warnOnce(marker, `its marker cannot be used (${reasonOf(error)})`);
      });
    }
  }

  /** Takes over another service's record, if that service has gone and the record is meant for our bucket. */
  async #adopt(marker: Marker): Promise<void> {
    const { directory, monitor } = this.#settings;
    const { name } = marker;
    if (this.#recording.has(name) || this.#pending.has(name)) return;
    const owner = await this.#markers.ownerState(marker, this.#timing.longestSilenceMs);
    if (owner === 'alive') return;
    const note = await this.#markers.read(marker);
    const isEmpty = await stat(join(directory, name)).then(({ size }) => size === 0, isMissing);
    // Its service died before it wrote any audio, or just after the upload.
    if (isEmpty && !note?.multipart) return this.#markers.remove(marker);
    if (!note) return this.#warnOnce(marker, 'its marker is damaged');
    if (note.bucket !== this.#destination.bucket || note.prefix !== this.#destination.prefix)
      return this.#warnOnce(marker, `it is meant for ${quoted(`s3://${note.bucket}/${note.prefix}`)}`);

    if (!note.finished && owner === 'silent') await this.#markers.amend(marker, { keepFile: true });
    await this.#markers.takeOver(marker);
    this.#pending.set(name, { record: note.record, failures: 0 });
    const fields = { record: note.record, file: name, finished: note.finished };
    if (note.finished) monitor.info('upload.resumed', `"${name}" is still to be uploaded.`, fields);
    else monitor.warn('upload.resumed', `"${name}" was never finished, and is uploaded as far as it got.`, fields);
    this.#makeDue(name);
  }

  #warnOnce({ name }: Marker, reason: string): void {
    if (this.#warnedOf.has(name)) return;
    this.#warnedOf.add(name);
    this.#settings.monitor.warn('upload.skipped', `"${name}" is not uploaded, as ${reason}.`, { file: name });
  }
}

const isMissing = (error: unknown) => Object(error).code === 'ENOENT';
