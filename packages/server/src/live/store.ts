import { randomBytes } from 'node:crypto';
import { access, constants, mkdir, stat, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { DrumheadError } from '@drumhead/core';
import { quoted, refusal } from '../errors.js';
import { percentEscaped } from '../upload/destination.js';
import { Uploads } from '../upload/uploads.js';
import type { ServeSettings } from './options.js';

const LONGEST_STEM_BYTES = 180;

/** An id as the start of a file's name. Whatever could mean something to a file system or a shell is escaped. */
export function stemOf(id: string): string {
  const characters = [...id.replace(/^-|[^\p{L}\p{N}_-]/gu, percentEscaped)];
  while (Buffer.byteLength(characters.join('')) > LONGEST_STEM_BYTES) characters.pop();
  return characters.join('');
}

/** Where records are written, and where they go when they are finished. */
export class Store {
  readonly #settings: ServeSettings;
  readonly #uploads: Uploads | undefined;

  private constructor(settings: ServeSettings, uploads: Uploads | undefined) {
    this.#settings = settings;
    this.#uploads = uploads;
  }

  static async open(settings: ServeSettings): Promise<Store> {
    const { directory, upload } = settings;
    await mkdir(directory, { recursive: true })
      .then(() => access(directory, constants.W_OK))
      .catch(({ code }) => {
        throw refusal(
          'ACCESS_DENIED',
          `Records cannot be written to ${quoted(directory)} (${code}).`,
          'Name another folder.',
        );
      });
    return new Store(settings, upload && (await Uploads.open({ ...settings, upload })));
  }

  /** Makes an empty file, with a name that no other record has: here, in the bucket, or on another machine. */
  async reserve(id: string): Promise<string> {
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
    const name = `${stemOf(id)}.${time}.${randomBytes(4).toString('hex')}.${this.#settings.format}`;
    const path = join(this.#settings.directory, name);
    try {
      await this.#uploads?.expect(name, id);
      await writeFile(path, '', { flag: 'wx' });
      return path;
    } catch (error) {
      await this.leave(path);
      if (error instanceof DrumheadError) throw error;
      const { code } = Object(error);
      throw refusal(code === 'ENOSPC' ? 'DISK_FULL' : 'FILE_FAILED', `The record's file cannot be made (${code}).`);
    }
  }

  /**
   * Moves a record that has ended to the bucket, if there is one, and returns where it is. If one attempt fails, it
   * rejects with an error that says where the audio is, and goes on trying.
   */
  async keep(path: string): Promise<string> {
    this.#settings.monitor.count('recorded_bytes', (await stat(path).catch(() => undefined))?.size ?? 0);
    return this.#uploads?.upload(basename(path)) ?? basename(path);
  }

  /** Leaves the file of a record where it is, never to be uploaded. */
  async leave(path: string): Promise<void> {
    await this.#uploads?.forget(basename(path));
  }

  /** Stops trying uploads again. Call it once every `keep` has settled. */
  async close(): Promise<void> {
    await this.#uploads?.close();
  }
}
