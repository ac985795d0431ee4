// Where a file's bytes come from when it is decoded outside any pipeline.

import { bytesOf } from '../audio/frame-input.js';
import { InputFile } from '../io/input-file.js';
import type { ByteSource } from './byte-reader.js';

interface OpenSource extends ByteSource {
  readonly size?: number | undefined;
  close(): Promise<unknown> | undefined;
}

const CHUNK_BYTES = 2 ** 18;
/** Beyond this many at once, files are opened anew for each read, and read in smaller pieces. */
const MOST_OPEN_FILES = 64;
let openFiles = 0;

function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

export function streamSource(stream: AsyncIterable<Uint8Array>, signal: AbortSignal | undefined): OpenSource {
  const chunks = stream[Symbol.asyncIterator]();
  return {
    next: () => unlessAborted(chunks.next(), signal).then(({ done, value }) => (done ? undefined : bytesOf(value))),
    // Not awaited: it queues behind a read that may never end.
    close: () => void chunks.return?.().catch(() => {}),
  };
}

export async function fileSource(path: string, signal: AbortSignal | undefined, lends: boolean): Promise<OpenSource> {
  const opening = InputFile.open(path);
  const file = await unlessAborted(opening, signal).catch((error) => {
    opening.then((late) => late.close()).catch(() => {});
    throw error;
  });
  const { size } = file;
  if (size === undefined)
    return {
      next: () => unlessAborted(file.read(CHUNK_BYTES), signal),
      close: () => void file.close().catch(() => {}),
    };

  const held = openFiles < MOST_OPEN_FILES;
  const chunkBytes = !held ? CHUNK_BYTES / 8 : openFiles < MOST_OPEN_FILES / 4 && lends ? 2 * CHUNK_BYTES : CHUNK_BYTES;
  if (held) openFiles++;
  else await file.close();
  /** The pieces that have been lent, the oldest first. */
  const lent: Uint8Array[] = [];
  const readAt = async (position: number) => {
    const reading = held ? file : await InputFile.open(path);
    reading.position = position;
    // The first piece is small, as often only the header is wanted.
    const bytes = reading.read(position > 0 ? chunkBytes : CHUNK_BYTES / 8, lent.length > 2 ? lent.shift() : undefined);
    return bytes.finally(() => held || reading.close());
  };
  let position = 0;
  /** The read that follows the last one, started early so that it runs beside the work on that. */
  let ahead: { readonly position: number; readonly bytes: Promise<Uint8Array | undefined> } | undefined;
  const next = async (lending = false) => {
    signal?.throwIfAborted();
    await ahead?.bytes.catch(() => {});
    const early = position === 0;
    const bytes = await (ahead?.position === position ? ahead.bytes : readAt(position));
    if (bytes && lending) lent.push(bytes);
    else lent.length = 0;
    position += bytes?.length ?? 0;
    ahead = held && !early && position < size ? { position, bytes: readAt(position) } : undefined;
    ahead?.bytes.catch(() => {}); // It is thrown when it is asked for.
    return bytes;
  };
  return {
    size,
    next: () => next(),
    ...(lends && { lend: () => next(true) }),
    skip(count) {
      const skipped = Math.max(Math.min(count, size - position), 0);
      position += skipped;
      return skipped;
    },
    close() {
      if (held) openFiles--;
      return file.close();
    },
  };
}
