// Where sounds may come from. A request names an asset, and must not be able to make the service read anything else.

import { setMaxListeners } from 'node:events';
import { rm, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { confined, existingFolder } from '../confine.js';
import { quoted, refusal } from '../errors.js';
import { AllowedHosts } from '../http/allowed-hosts.js';
import { get, nameOf, type Reply, type Version } from '../http/get.js';
import { DownloadCache, type Lease } from './downloads/cache.js';
import { makeDownloadFolder } from './downloads/folder.js';
import type { ServeSettings } from './options.js';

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
  readonly #folder: string;
  readonly #hosts: AllowedHosts;
  readonly #cache: DownloadCache;
  readonly #closing = new AbortController();

  private constructor(settings: ServeSettings, root: string | undefined, folder: string) {
    this.#settings = settings;
    this.#root = root;
    this.#folder = folder;
    this.#hosts = new AllowedHosts(settings.allowedHosts);
    this.#cache = new DownloadCache({ ...settings, folder, fetch: (url, known) => this.#fetch(url, known) });
    setMaxListeners(0, this.#closing.signal);
  }

  static async open(settings: ServeSettings): Promise<Assets> {
    const root =
      settings.assets === undefined ? undefined : await existingFolder(settings.assets, 'that of the assets');
    return new Assets(settings, root, settings.allowedHosts.length > 0 ? await makeDownloadFolder() : '');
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
    this.#closing.abort();
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #remote(url: URL): Asset {
    this.#hosts.check(url);
    let leasing: Promise<Lease> | undefined;
    const releaseOf = (lease: Promise<Lease> | undefined) => lease?.then(({ release }) => release()).catch(() => {});
    let isReleased = false;
    const open = async (signal: AbortSignal): Promise<string | AsyncIterable<Uint8Array>> => {
      if (isReleased) throw refusal('FETCH_FAILED', 'The sound is gone.');
      leasing ??= this.#cache.lease(url);
      const mine = leasing;
      const { download } = await mine;
      if (download.isReadable) return download.state === 'whole' ? download.path : download.read(signal);
      // Its start is all that was stored, so it is fetched again. A live stream then gives what plays now.
      if (leasing === mine) {
        leasing = undefined;
        void releaseOf(mine);
      }
      return open(signal);
    };
    // A request that has no reply yet is not waited for, as other sounds may share it.
    const release = async () => {
      isReleased = true;
      void releaseOf(leasing);
      leasing = undefined;
    };
    return { name: nameOf(url), open, release };
  }

  async #fetch(url: URL, known: Version | undefined): Promise<Reply | undefined> {
    const { fetchTimeout: timeout, maxAssetBytes, monitor } = this.#settings;
    const reply = await get(url, { hosts: this.#hosts, timeout, signal: this.#closing.signal, known });
    if ((reply?.length ?? 0) > maxAssetBytes) {
      reply?.close();
      throw refusal('LIMIT_REACHED', `${quoted(nameOf(url))} is larger than ${maxAssetBytes} bytes.`);
    }
    const next = async () => {
      const chunk = await reply?.next();
      monitor.count('fetched_bytes', chunk?.length ?? 0);
      return chunk;
    };
    return reply && { ...reply, next };
  }
}
