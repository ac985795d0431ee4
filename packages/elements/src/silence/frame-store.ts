import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FileError } from '../errors.js';
import { temporaryName } from '../io/temporary-files.js';

const PAGE_BYTES = 2 ** 16;
/** The oldest pages beyond these 8 MiB go to a temporary file. */
const MOST_PAGES = 128;

/** Pages in a temporary file, first in and first out. */
class PageFile {
  readonly #path = join(tmpdir(), temporaryName());
  readonly #descriptor = openSync(this.#path, 'wx+', 0o600);
  #bytesRead = 0;

  write(page: Uint8Array): void {
    writeFileSync(this.#descriptor, page);
  }

  read(page: Uint8Array): void {
    this.#bytesRead += readSync(this.#descriptor, page, 0, page.length, this.#bytesRead);
  }

  close(): void {
    closeSync(this.#descriptor);
    rmSync(this.#path, { force: true });
  }
}

function storeError(cause: NodeJS.ErrnoException): FileError {
  return new FileError(cause.code === 'ENOSPC' ? 'DISK_FULL' : 'FILE_FAILED', {
    problem: `A long pause has to wait in the temporary folder, which cannot be written to (${cause.code}).`,
    fix: 'Set TMPDIR to another folder, or give a maxPause.',
    cause,
  });
}

/** Frames that wait to be sent or discarded, in bounded memory. They are known by their positions in the stream. */
export class FrameStore {
  /** The position after the newest frame. */
  end = 0;
  readonly #frameBytes: number;
  readonly #pageFrames: number;
  /** The pages in memory by their numbers, from the oldest. */
  readonly #pages = new Map<number, Uint8Array>();
  /** The numbers of the pages in the file, as runs. A page that is neither there nor in memory holds only zeros. */
  readonly #saved: { first: number; last: number }[] = [];
  #file: PageFile | undefined;
  /** The page that was read from the file last. */
  #loaded: { readonly number: number; readonly page: Uint8Array } | undefined;

  constructor(frameBytes: number) {
    this.#frameBytes = frameBytes;
    this.#pageFrames = Math.ceil(PAGE_BYTES / frameBytes);
  }

  append(frames: Uint8Array): void {
    for (let rest = frames; rest.length > 0; ) {
      const number = Math.floor(this.end / this.#pageFrames);
      const page = this.#pages.get(number) ?? this.#addPage(number);
      const offset = (this.end % this.#pageFrames) * this.#frameBytes;
      const part = rest.subarray(0, page.length - offset);
      page.set(part, offset);
      this.end += part.length / this.#frameBytes;
      rest = rest.subarray(part.length);
    }
  }

  /** A copy of the frames at `from`, up to `to` or the end of their page. No earlier frame can be read afterwards. */
  take(from: number, to: number): Uint8Array {
    const number = Math.floor(from / this.#pageFrames);
    const page = this.#pages.get(number) ?? this.#load(number);
    const origin = number * this.#pageFrames;
    this.discard(0, from);
    return page.slice((from - origin) * this.#frameBytes, (to - origin) * this.#frameBytes);
  }

  /** Frees the memory of frames that will not be read. */
  discard(from: number, to: number): void {
    for (const number of this.#pages.keys()) {
      if ((number + 1) * this.#pageFrames > to) return;
      if (number * this.#pageFrames >= from) this.#pages.delete(number);
    }
  }

  /** Removes the temporary file, if there is one. */
  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  #blankPage(): Uint8Array {
    return new Uint8Array(this.#pageFrames * this.#frameBytes);
  }

  #addPage(number: number): Uint8Array {
    const page = this.#blankPage();
    if (this.#pages.size === MOST_PAGES) {
      const [[oldestNumber, oldest]] = this.#pages;
      if (Buffer.compare(oldest, page) !== 0) this.#save(oldestNumber, oldest);
      this.#pages.delete(oldestNumber);
    }
    this.#pages.set(number, page);
    return page;
  }

  #save(number: number, page: Uint8Array): void {
    try {
      this.#file ??= new PageFile();
      this.#file.write(page);
    } catch (error) {
      throw storeError(error as NodeJS.ErrnoException);
    }
    const run = this.#saved.at(-1);
    if (run?.last === number - 1) run.last = number;
    else this.#saved.push({ first: number, last: number });
  }

  #load(number: number): Uint8Array {
    if (this.#loaded?.number === number) return this.#loaded.page;
    const page = this.#blankPage();
    for (let [run] = this.#saved; run?.first <= number; [run] = this.#saved) {
      this.#file?.read(page);
      if (run.first < number) page.fill(0);
      if (run.first++ === run.last) this.#saved.shift();
    }
    if (this.#saved.length === 0) this.close();
    this.#loaded = { number, page };
    return page;
  }
}
