import { randomBytes } from 'node:crypto';
import { access, constants, mkdir, rm, writeFile } from 'node:fs/promises';
import http, { type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';
import { basename, join } from 'node:path';
import { failureOf, quoted, refusal } from '../errors.js';
import { RECORD_FORMATS } from './formats.js';
import type { ServeSettings, UploadOptions } from './options.js';

const LONGEST_STEM_BYTES = 180;
/** An upload that has moved nothing for this long has failed. */
const QUIET_MS = 30_000;

/** An id as the start of a file's name. Whatever could mean something to a file system or a shell is escaped. */
export function stemOf(id: string): string {
  const escaped = (character: string) =>
    [...Buffer.from(character)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
  const characters = [...id.replace(/^-|[^\p{L}\p{N}_-]/gu, escaped)];
  while (Buffer.byteLength(characters.join('')) > LONGEST_STEM_BYTES) characters.pop();
  return characters.join('');
}

/** Where records are written, and where they go when they are finished. */
export class Store {
  readonly #settings: ServeSettings;

  private constructor(settings: ServeSettings) {
    this.#settings = settings;
  }

  static async open(settings: ServeSettings): Promise<Store> {
    const { directory } = settings;
    await mkdir(directory, { recursive: true })
      .then(() => access(directory, constants.W_OK))
      .catch(({ code }) => {
        throw refusal(
          'ACCESS_DENIED',
          `Records cannot be written to ${quoted(directory)} (${code}).`,
          'Name another folder.',
        );
      });
    return new Store(settings);
  }

  /** Makes an empty file, with a name that no other record has: here, in the bucket, or on another machine. */
  async reserve(id: string): Promise<string> {
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
    const path = join(
      this.#settings.directory,
      `${stemOf(id)}.${time}.${randomBytes(4).toString('hex')}.${this.#settings.format}`,
    );
    await writeFile(path, '', { flag: 'wx' }).catch(({ code }) => {
      throw refusal(code === 'ENOSPC' ? 'DISK_FULL' : 'FILE_FAILED', `The record's file cannot be made (${code}).`);
    });
    return path;
  }

  /** Moves a finished record to the bucket, if there is one. Returns where it is. */
  async keep(path: string): Promise<string> {
    const { upload, logger } = this.#settings;
    if (!upload) return basename(path);
    try {
      const place = await this.#upload(path, upload);
      await rm(path, { force: true });
      return place;
    } catch (error) {
      logger.warn(
        `${quoted(basename(path))} stays on disk, as its upload failed: ${failureOf(error).message || Object(error).code}`,
      );
      return basename(path);
    }
  }

  async #upload(path: string, { url, ...access }: UploadOptions): Promise<string> {
    const { Client } = await import('minio');
    const { protocol, hostname, port, pathname } = new URL(url);
    const [bucket, ...prefix] = decodeURIComponent(pathname).split('/').filter(Boolean);
    const key = [...prefix, basename(path)].join('/');
    const useSSL = protocol === 'https:';
    const request = (options: RequestOptions, onResponse: (response: IncomingMessage) => void) => {
      const outgoing = (useSSL ? https : http).request({ ...options, timeout: QUIET_MS }, onResponse);
      return outgoing.on('timeout', () => outgoing.destroy(new Error('the store has stopped responding')));
    };
    const transport = { request: request as typeof http.request };
    const client = new Client({
      ...access,
      endPoint: hostname,
      ...(port && { port: Number(port) }),
      useSSL,
      transport,
    });
    const { format } = this.#settings;
    await client.fPutObject(bucket, key, path, { 'Content-Type': RECORD_FORMATS[format].mimeType });
    return `s3://${bucket}/${key}`;
  }
}
