// A record that is meant for the bucket has a marker beside it, `.<name>.<owner>.pending`, from before its file is
// made until after its upload. So no crash leaves it unmarked, and a file without a marker is never touched.
//
// Services may share a folder, so the marker's name says which of them owns it. The owner touches it every few
// seconds. Another service takes it over by renaming it, which only one can do, if the owner has released it, is known
// to have died, or has been silent for long.
//
// A marker holds lines of JSON, of which later ones override earlier ones. A line that a crash has cut is skipped.

import { createHash, randomBytes } from 'node:crypto';
import { appendFile, constants, readdir, readFile, readlink, rename, rm, stat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isRunning } from '../processes.js';
import type { Multipart } from './put-file.js';

const MARKER_NAME = /^\.([^.].*)\.([\w-]+)\.pending$/;
const NO_OWNER = 'released';

/** What a marker says. */
export interface Note {
  /** The record's id. */
  readonly record: string;
  readonly bucket: string;
  readonly prefix: string;
  /** With the prefix. */
  readonly key: string;
  /** When the record was finished, or else when it started, in milliseconds since 1970. */
  readonly time: number;
  readonly finished: boolean;
  /** The file stays after its upload, as the service that wrote it may only be suspended, and write more. */
  readonly keepFile?: boolean;
  readonly multipart?: Multipart | null;
}

/** The marker of the record whose file has this name. */
export interface Marker {
  readonly name: string;
  readonly owner: string;
}

/** Is equal for two processes only if each can tell from a process id whether the other is running. */
async function processSpace(): Promise<string> {
  const linux = [readFile('/proc/sys/kernel/random/boot_id', 'utf8'), readlink('/proc/self/ns/pid')];
  const parts = [hostname(), ...(await Promise.all(linux.map((part) => part.catch(() => ''))))];
  return createHash('sha256').update(parts.join()).digest('hex').slice(0, 8);
}

function noteIn(text: string): Note | undefined {
  const note: Partial<Note> = {};
  for (const line of text.split('\n').filter(Boolean)) {
    try {
      Object.assign(note, JSON.parse(line));
    } catch {} // The line was cut.
  }
  const isWhole = [note.record, note.bucket, note.prefix, note.key].every((value) => typeof value === 'string');
  return isWhole ? (note as Note) : undefined;
}

/** The markers in a folder, as one service sees them. */
export class Markers {
  readonly #directory: string;
  readonly #space: string;
  readonly #owner: string;

  private constructor(directory: string, space: string) {
    this.#directory = directory;
    this.#space = space;
    this.#owner = `${space}-${process.pid}-${randomBytes(2).toString('hex')}`;
  }

  static async open(directory: string): Promise<Markers> {
    return new Markers(directory, await processSpace());
  }

  /** The marker that this service has, or would have, for a file. */
  own(name: string): Marker {
    return { name, owner: this.#owner };
  }

  /** Those of every service. */
  async list(): Promise<Marker[]> {
    const matches = (await readdir(this.#directory)).map((file) => MARKER_NAME.exec(file));
    return matches.filter((match) => match !== null).map(([, name, owner]) => ({ name, owner }));
  }

  /** Resolves to undefined if it says nothing that can be used, and rejects if it cannot be read. */
  async read(marker: Marker): Promise<Note | undefined> {
    return noteIn(await readFile(this.#path(marker), 'utf8'));
  }

  /** Makes the marker if there is none. */
  write(marker: Marker, note: Note): Promise<void> {
    return appendFile(this.#path(marker), `\n${JSON.stringify(note)}`);
  }

  /** Rejects if there is no such marker. */
  amend(marker: Marker, change: Partial<Note>): Promise<void> {
    const flag = constants.O_WRONLY | constants.O_APPEND;
    return appendFile(this.#path(marker), `\n${JSON.stringify(change)}`, { flag });
  }

  /** Shows that its owner is alive. */
  touch(marker: Marker): Promise<void> {
    return utimes(this.#path(marker), new Date(), new Date());
  }

  /** `gone` is certain. An owner that is `silent` has probably died, on another machine or in another container. */
  async ownerState(marker: Marker, longestSilenceMs: number): Promise<'alive' | 'silent' | 'gone'> {
    const [space, pid] = marker.owner.split('-');
    if (marker.owner === NO_OWNER || (space === this.#space && !isRunning(Number(pid)))) return 'gone';
    return Date.now() - (await stat(this.#path(marker))).mtimeMs > longestSilenceMs ? 'silent' : 'alive';
  }

  /** Rejects if another service was faster. */
  async takeOver(marker: Marker): Promise<void> {
    await this.touch(marker);
    await rename(this.#path(marker), this.#path(this.own(marker.name)));
  }

  /** Lets any service take it over at once. */
  release(marker: Marker): Promise<void> {
    return rename(this.#path(marker), this.#path({ ...marker, owner: NO_OWNER }));
  }

  remove(marker: Marker): Promise<void> {
    return rm(this.#path(marker), { force: true });
  }

  #path({ name, owner }: Marker): string {
    return join(this.#directory, `.${name}.${owner}.pending`);
  }
}
