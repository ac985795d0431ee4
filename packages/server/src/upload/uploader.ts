// One attempt to move a marked record to the bucket, with what it changes in the folder and says in the log.

import { open, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Time } from '@drumhead/core';
import { failureOf } from '../errors.js';
import { RECORD_FORMATS } from '../live/formats.js';
import type { Monitor } from '../monitor/monitor.js';
import { destinationOf } from './destination.js';
import type { Markers, Note } from './markers.js';
import { abortMultipart, type Multipart, putFile } from './put-file.js';
import { type S3Access, S3Client } from './s3-client.js';

export interface UploadSettings {
  readonly directory: string;
  readonly upload: S3Access & { readonly url: string };
  /** The pattern of the keys. By default a key is the file's name. */
  readonly objectName?: string | undefined;
  readonly uploadTimeout: Time;
  readonly monitor: Monitor;
}

/** Why an upload failed, as part of a sentence. The message of a system's error would show our paths and addresses. */
export const reasonOf = (error: unknown): string => Object(error).code ?? failureOf(error).message;

const stemIn = (name: string) => name.split('.')[0];

const contentTypeOf = (name: string) =>
  Object.entries(RECORD_FORMATS).find(([format]) => extname(name) === `.${format}`)?.[1].mimeType ??
  'application/octet-stream';

export class Uploader {
  readonly #settings: UploadSettings;
  readonly #markers: Markers;
  /** The latest attempt for each key that has one running. */
  readonly #attempts = new Map<string, Promise<string>>();

  constructor(settings: UploadSettings, markers: Markers) {
    this.#settings = settings;
    this.#markers = markers;
  }

  /**
   * Resolves to where the record is now. Attempts for one key run in turn, so that an earlier record cannot land on a
   * later one. If one fails, those that wait for it fail with it, so that none waits through several timeouts.
   */
  upload(name: string, note: Note, signal?: AbortSignal): Promise<string> {
    const attempt = Promise.all([this.#attempts.get(note.key), this.#divertEarlier(name, note)])
      // A later record may have changed the key in the meantime.
      .then(() => this.#markers.read(this.#markers.own(name)).catch(() => undefined))
      .then((latest) => this.#move(name, latest ?? note, signal))
      .finally(() => this.#attempts.get(note.key) === attempt && this.#attempts.delete(note.key));
    this.#attempts.set(note.key, attempt);
    return attempt;
  }

  /** An earlier record that is still pending for the same key would replace this one. It gets its file's name instead. */
  async #divertEarlier(name: string, { bucket, key, time }: Note): Promise<void> {
    for (const marker of await this.#markers.list()) {
      if (marker.name === name || stemIn(marker.name) !== stemIn(name)) continue;
      const other = await this.#markers.read(marker).catch(() => undefined);
      if (other?.bucket === bucket && other.key === key && other.time < time)
        await this.#markers.amend(marker, { key: other.prefix + marker.name }).catch(() => {}); // It is done by now.
    }
  }

  async #move(name: string, note: Note, signal: AbortSignal | undefined): Promise<string> {
    const { directory, monitor } = this.#settings;
    const [path, place, began] = [join(directory, name), `s3://${note.bucket}/${note.key}`, performance.now()];
    const bytes = await this.#put(name, note, signal);
    const seconds = Math.round(performance.now() - began) / 1000;
    const fields = { record: note.record, file: name };
    monitor.count('uploads.done');
    monitor.count('uploaded_bytes', bytes);
    monitor.info('upload.finished', `"${name}" is uploaded${note.keepFile ? ', and also stays on disk' : ''}.`, {
      ...fields,
      place,
      bytes,
      seconds,
    });
    try {
      if (!note.keepFile) await rm(path, { force: true });
      await this.#markers.remove(this.#markers.own(name));
    } catch (error) {
      monitor.warn('upload.warning', `"${name}" is uploaded, but cannot be deleted (${reasonOf(error)}).`, fields);
    }
    return place;
  }

  async #put(name: string, note: Note, signal: AbortSignal | undefined): Promise<number> {
    const { directory, upload, uploadTimeout, monitor } = this.#settings;
    const client = new S3Client(destinationOf(upload).base, upload);
    const timeoutMs = Time.asMilliseconds(uploadTimeout);
    // The marker names a multipart upload while that is open, so that a later attempt can abort it after a crash.
    let multipart: Multipart | null | undefined = note.multipart;
    const setMultipart = async (value: Multipart | null) => {
      multipart = value;
      await this.#markers.amend(this.#markers.own(name), { multipart }).catch(() => {}); // A full disk must not stop it.
    };
    const abort = async () => {
      if (!multipart) return;
      await abortMultipart(client, multipart, timeoutMs).then(
        () => setMultipart(null),
        (error) =>
          monitor.warn('upload.warning', `The store may still hold parts of "${name}": ${reasonOf(error)}.`, {
            record: note.record,
            file: name,
            uploadId: multipart?.uploadId,
          }),
      );
    };
    try {
      await abort();
      const file = await open(join(directory, name));
      const put = { file, key: note.key, contentType: contentTypeOf(name), timeoutMs, signal };
      return await putFile(client, { ...put, onMultipart: setMultipart }).finally(() => file.close());
    } catch (error) {
      if (multipart !== note.multipart) await abort();
      throw error;
    } finally {
      client.close();
    }
  }
}
