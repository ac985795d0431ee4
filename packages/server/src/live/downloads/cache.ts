import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { exists } from '../../confine.js';
import type { Reply, Version } from '../../http/get.js';
import { Download } from './download.js';

/** Each file also costs memory and an entry on the disk, so a tiny one counts as this much. */
const LEAST_BYTES = 2 ** 14;

export interface CacheSettings {
  readonly folder: string;
  readonly maxAssetBytes: number;
  readonly cacheBytes: number;
  /** Resolves to undefined if the known version still holds. */
  fetch(url: URL, known: Version | undefined): Promise<Reply | undefined>;
}

/** A download that a sound is using. */
export interface Lease {
  readonly download: Download;
  release(): Promise<void>;
}

interface Entry {
  readonly key: string;
  readonly download: Download;
  users: number;
}

/** Shares downloads between sounds, and keeps finished ones for later. The server is asked each time if they still hold. */
export class DownloadCache {
  readonly #settings: CacheSettings;
  /** The latest download of each URL that others may use. The one that was used longest ago is first. */
  readonly #entries = new Map<string, Entry>();
  /** Requests that have no reply yet. A sound that starts meanwhile waits for that, and makes none of its own. */
  readonly #asking = new Map<string, Promise<Entry>>();

  constructor(settings: CacheSettings) {
    this.#settings = settings;
  }

  async lease(url: URL): Promise<Lease> {
    const key = url.href;
    const answered = this.#asking.has(key) ? await this.#asking.get(key) : undefined;
    const latest = this.#entries.get(key);
    const isFresh = latest && (latest === answered || latest.download.state === 'arriving');
    const entry = isFresh && latest.download.state !== 'failed' ? this.#use(latest) : await this.#askOnce(url);
    return { download: entry.download, release: () => this.#release(entry) };
  }

  #askOnce(url: URL): Promise<Entry> {
    const asking = this.#ask(url).finally(() => this.#asking.get(url.href) === asking && this.#asking.delete(url.href));
    this.#asking.set(url.href, asking);
    return asking;
  }

  async #ask(url: URL): Promise<Entry> {
    const { folder, maxAssetBytes, fetch } = this.#settings;
    const cached = this.#entries.get(url.href);
    // It is in use from now on, so that it is not deleted while the server is being asked about it.
    const held = cached?.download.state === 'whole' ? this.#use(cached) : undefined;
    let reply: Reply | undefined;
    try {
      // A program that cleans the temporary folder may have taken the file.
      reply = await fetch(url, held && (await exists(held.download.path)) ? held.download.version : undefined);
    } catch (error) {
      if (held) await this.#release(held);
      throw error;
    }
    if (!reply) return held as Entry;

    const entry = { key: url.href, download: new Download(reply, join(folder, randomUUID()), maxAssetBytes), users: 1 };
    if (held) void this.#release(held);
    // A reply with no length may be live, so a later sound must not be given its start.
    if (reply.length !== undefined) void this.#enter(entry);
    else void this.#enterIfWhole(entry);
    return entry;
  }

  #use(entry: Entry): Entry {
    entry.users++;
    this.#entries.delete(entry.key);
    this.#entries.set(entry.key, entry);
    return entry;
  }

  async #enter(entry: Entry): Promise<void> {
    const earlier = this.#entries.get(entry.key);
    const removing = earlier && this.#remove(earlier);
    this.#entries.set(entry.key, entry);
    await removing;
    await entry.download.stored;
    await this.#makeRoom();
  }

  async #enterIfWhole(entry: Entry): Promise<void> {
    await entry.download.stored;
    if (entry.download.state === 'whole' && entry.users > 0) await this.#enter(entry);
  }

  async #release(entry: Entry): Promise<void> {
    if (--entry.users > 0) return;
    const { state, version } = entry.download;
    const isKept = state === 'whole' && version && this.#entries.get(entry.key) === entry;
    await (isKept ? this.#makeRoom() : this.#remove(entry));
  }

  /** Its file goes with its last user. What cannot be deleted now goes with the folder. */
  async #remove(entry: Entry): Promise<void> {
    if (this.#entries.get(entry.key) === entry) this.#entries.delete(entry.key);
    if (entry.users === 0) await entry.download.discard().catch(() => {});
  }

  async #makeRoom(): Promise<void> {
    const sizeOf = ({ download }: Entry) => Math.max(download.storedBytes, LEAST_BYTES);
    const entries = [...this.#entries.values()];
    let excess = entries.reduce((sum, entry) => sum + sizeOf(entry), -this.#settings.cacheBytes);
    const unwanted: Entry[] = [];
    for (const entry of entries.filter(({ users }) => users === 0)) {
      if (excess <= 0) break;
      excess -= sizeOf(entry);
      unwanted.push(entry);
    }
    await Promise.all(unwanted.map((entry) => this.#remove(entry)));
  }
}
