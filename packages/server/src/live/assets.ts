// Where sounds may come from. A request names an asset, and must not be able to make the service read anything else.

import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { DrumheadError, Time } from '@drumhead/core';
import { confined, existingFolder } from '../confine.js';
import { quoted, refusal } from '../errors.js';
import type { ServeSettings } from './options.js';

const MOST_REDIRECTS = 5;

/** An asset that is allowed, but has not been touched yet. */
export interface Asset {
  /** For messages. It leaves out a URL's query, which may hold a secret. */
  readonly name: string;
  /**
   * Is called for each reading from the start. It gives the path of the file once that is whole, and is then not called
   * again. Until then it may give the bytes as they arrive. The signal aborts when that one reading is dropped.
   */
  open(signal: AbortSignal): Promise<string | AsyncIterable<Uint8Array>>;
  /** Is called once, when the sound is gone. An asset that was never opened holds nothing. */
  release(): Promise<void>;
}

export class Assets {
  readonly #settings: ServeSettings;
  readonly #root: string | undefined;
  readonly #downloads: string;

  private constructor(settings: ServeSettings, root: string | undefined, downloads: string) {
    this.#settings = settings;
    this.#root = root;
    this.#downloads = downloads;
  }

  static async open(settings: ServeSettings): Promise<Assets> {
    const root =
      settings.assets === undefined ? undefined : await existingFolder(settings.assets, 'that of the assets');
    return new Assets(
      settings,
      root,
      settings.allowedHosts.length > 0 ? await mkdtemp(join(tmpdir(), 'drumhead-assets-')) : '',
    );
  }

  /** Rejects, without touching it, if the asset is not allowed. */
  async admit(assetUrl: string): Promise<Asset> {
    const url = /^[a-z][a-z\d+.-]+:/i.test(assetUrl) && URL.canParse(assetUrl) ? new URL(assetUrl) : undefined;
    if (url && url.protocol !== 'file:') return this.#remote(url);
    if (assetUrl === '' || /\p{Cc}/u.test(assetUrl) || url?.host || /%2f|%00/i.test(url?.pathname ?? ''))
      throw refusal('INVALID_REQUEST', `${quoted(assetUrl)} is not the path or the URL of an asset.`);
    if (!this.#root)
      throw refusal(
        'ASSET_FORBIDDEN',
        'This service plays no files of its own.',
        'Its operator can name a folder with --assets.',
      );
    const path = await confined(this.#root, url ? fileURLToPath(url) : assetUrl, 'the folder of assets');
    const open = async () => {
      const stats = await stat(path).catch(() => undefined);
      if (!stats?.isFile()) throw refusal('ASSET_NOT_FOUND', `There is no asset ${quoted(assetUrl)}.`);
      return path;
    };
    return { name: assetUrl, open, release: async () => {} };
  }

  async close(): Promise<void> {
    if (this.#downloads) await rm(this.#downloads, { recursive: true, force: true });
  }

  #remote(url: URL): Asset {
    this.#allow(url);
    const [name, path] = [`${url.origin}${url.pathname}`, join(this.#downloads, randomUUID())];
    const { fetchTimeout } = this.#settings;
    const fetch = async (signal: AbortSignal) => {
      const timeout = AbortSignal.timeout(Math.ceil(Time.asMilliseconds(fetchTimeout)));
      await this.#download(url, path, name, AbortSignal.any([signal, timeout])).catch((error) => {
        if (error instanceof DrumheadError) throw error;
        if (timeout.aborted)
          throw refusal('FETCH_TIMEOUT', `${quoted(name)} took more than ${Time.pretty(fetchTimeout)} to fetch.`);
        throw refusal(
          'FETCH_FAILED',
          `${quoted(name)} could not be fetched: ${error.cause?.code ?? error.code ?? 'the transfer failed'}.`,
        );
      });
    };
    const released = new AbortController();
    let fetching: Promise<void> | undefined;
    return {
      name,
      open() {
        fetching ??= fetch(released.signal);
        return fetching.then(() => path);
      },
      async release() {
        released.abort();
        await fetching?.catch(() => {});
        await rm(path, { force: true });
      },
    };
  }

  #allow({ protocol, host, username, password }: URL): void {
    const listed =
      /^https?:$/.test(protocol) &&
      this.#settings.allowedHosts.some((each) => new URL(`${protocol}//${each}`).host === host);
    if (!listed) {
      const problem = `This service fetches nothing from ${quoted(`${protocol}//${host}`)}.`;
      throw refusal('ASSET_FORBIDDEN', problem, 'Its operator can allow an HTTP host with --allow-host.');
    }
    if (username || password) throw refusal('INVALID_REQUEST', "An asset's URL cannot hold a name and a password.");
  }

  async #download(first: URL, path: string, name: string, signal: AbortSignal): Promise<void> {
    const { maxAssetBytes } = this.#settings;
    const response = await this.#follow(first, name, signal);
    async function* bounded() {
      let size = 0;
      for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
        size += chunk.length;
        if (size > maxAssetBytes)
          throw refusal('LIMIT_REACHED', `${quoted(name)} is larger than ${maxAssetBytes} bytes.`);
        yield chunk;
      }
    }
    await pipeline(bounded, createWriteStream(path));
  }

  async #follow(first: URL, name: string, signal: AbortSignal): Promise<Response> {
    for (let [url, redirects] = [first, 0]; redirects <= MOST_REDIRECTS; redirects++) {
      const response = await fetch(url, { redirect: 'manual', signal });
      if (response.ok) return response;
      await response.body?.cancel();
      const { status, headers } = response;
      const location = status < 400 && headers.get('location');
      if (!location)
        throw refusal(
          status === 404 || status === 410 ? 'ASSET_NOT_FOUND' : 'FETCH_FAILED',
          `${quoted(name)} gave HTTP status ${status}.`,
        );
      url = new URL(location, url);
      this.#allow(url);
    }
    throw refusal('FETCH_FAILED', `${quoted(name)} redirects more than ${MOST_REDIRECTS} times.`);
  }
}
