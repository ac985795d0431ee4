import { constants, rmSync, type Stats } from 'node:fs';
import { access, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { borrow, descriptorOf, type WriteHandle } from './descriptor.js';
import { fileError, withFileErrors } from './file-errors.js';
import { type Rebuilding, rebuilt } from './rebuild-file.js';
import { clearAbandonedFiles, temporaryName } from './temporary-files.js';

/** Temporary files that exist now. `process.exit()` runs no resource guard, so they are removed on the way out. */
const drafts = new Set<string>();
const removeDrafts = () => {
  for (const path of drafts) rmSync(path, { force: true });
};

const unlessMissing = (error: NodeJS.ErrnoException): undefined => {
  if (error.code !== 'ENOENT') throw error;
};

/** Where a path leads, even through a symlink to a file that does not exist yet. */
export async function destinationOf(path: string): Promise<string> {
  const target = await readlink(path).catch(() => undefined);
  return target === undefined ? path : destinationOf(resolve(await realpath(dirname(path)), target));
}

/** A file that is open for writing. If it is a draft, its target is untouched until it is committed. */
export class OutputFile {
  /** Whether earlier bytes can be written again. */
  readonly seekable: boolean;
  readonly #path: string;
  readonly #handle: WriteHandle;
  /** Whether another file can be renamed into its place. */
  readonly #replaceable: boolean;
  #draft: { readonly path: string; readonly target: string } | undefined;

  private constructor(path: string, handle: WriteHandle, seekable: boolean, replaceable: boolean) {
    this.#replaceable = replaceable;
    this.#path = path;
    this.#handle = handle;
    this.seekable = seekable;
  }

  static open(path: string, atomic: boolean): Promise<OutputFile> {
    return withFileErrors('write', path, async () => {
      const existing = await stat(path).catch(unlessMissing);
      if (existing?.isDirectory() || /[\\/]$/.test(path)) throw fileError('write', path, 'EISDIR');
      const descriptor = existing?.isFile() ? await descriptorOf(path) : undefined;
      if (descriptor !== undefined) {
        const { handle, seekable } = await borrow(descriptor);
        return new OutputFile(path, handle, seekable, false);
      }
      const regular = existing?.isFile() ?? true;
      // A name under /proc may stand for a file that another process has open.
      const replaceable = regular && !resolve(path).startsWith('/proc/');
      return atomic && replaceable
        ? OutputFile.#openDraft(path, existing)
        : new OutputFile(path, await open(path, 'w'), regular, replaceable);
    });
  }

  static async #openDraft(path: string, existing: Stats | undefined): Promise<OutputFile> {
    // A rename would go through where a write is forbidden.
    if (existing) await access(path, constants.W_OK);
    const target = await destinationOf(path);
    await clearAbandonedFiles(dirname(target));
    const draft = join(dirname(target), temporaryName());
    const handle = await open(draft, 'wx', existing?.mode);
    const file = new OutputFile(path, handle, true, true);
    file.#draft = { path: draft, target };
    if (drafts.size === 0) process.on('exit', removeDrafts);
    drafts.add(draft);
    // Not every file system has modes, and that is no reason to fail.
    if (existing) await handle.chmod(existing.mode).catch(() => {});
    return file;
  }

  /** At `position`, or else after what was last appended. */
  write(payloads: readonly Uint8Array[], position?: number): Promise<void> {
    return withFileErrors('write', this.#path, async () => {
      for (let [rest, done] = [payloads, 0]; rest.length > 0; ) {
        const { bytesWritten } = await this.#handle.writev(rest, position === undefined ? undefined : position + done);
        done += bytesWritten;
        rest = withoutFirstBytes(rest, bytesWritten);
      }
    });
  }

  /**
   * Returns a draft that holds the file in its new form, and closes this one. A file that cannot be replaced is returned
   * as it is. The draft is a copy, so that a recording is never left half rebuilt.
   */
  async rebuild(rebuilding: Rebuilding, signal: AbortSignal): Promise<OutputFile> {
    if (!this.#replaceable) return this;
    const path = this.#path;
    const next = await OutputFile.open(path, true);
    try {
      for await (const payloads of rebuilt(this.#draft?.path ?? path, rebuilding)) {
        signal.throwIfAborted();
        await next.write(payloads);
      }
      await this.close();
    } catch (error) {
      await next.close();
      throw error;
    }
    return next;
  }

  commit(): Promise<void> {
    return withFileErrors('write', this.#path, async () => {
      await this.#handle.close();
      if (this.#draft) await rename(this.#draft.path, this.#draft.target);
    });
  }

  /** Closes it, and removes a draft that was not committed. */
  async close(): Promise<void> {
    try {
      await this.#handle.close();
    } finally {
      if (this.#draft) await rm(this.#draft.path, { force: true });
      if (drafts.delete(this.#draft?.path ?? '') && drafts.size === 0) process.off('exit', removeDrafts);
    }
  }
}

function withoutFirstBytes(payloads: readonly Uint8Array[], count: number): Uint8Array[] {
  let left = count;
  return payloads.flatMap((payload) => {
    const rest = payload.subarray(Math.min(left, payload.length));
    left -= payload.length - rest.length;
    return rest.length > 0 ? [rest] : [];
  });
}
