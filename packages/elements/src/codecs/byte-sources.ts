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

/** With `largeReads`, a file that has to be opened for each read is still read in large pieces. */
export async function fileSource(
  path: string,
  signal: AbortSignal | undefined,
  lends: boolean,
  largeReads = false,
): Promise<OpenSource> {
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
  const usualBytes = openFiles < MOST_OPEN_FILES / 4 && lends ? 2 * CHUNK_BYTES : CHUNK_BYTES;
  const chunkBytes = held || largeReads ? usualBytes : CHUNK_BYTES / 8;
  if (held) openFiles++;
  else await file.close();
  /** The pieces that have been lent, the oldest first. */
  const lent: Uint8Array[] = [];
  const readAt = async (position: number, length: number, spare?: Uint8Array) => {
    signal?.throwIfAborted();
    const reading = held ? file : await InputFile.open(path);
    return reading.readAt(position, length, spare).finally(() => held || reading.close());
  };
  const readChunk = (at: number) => readAt(at, chunkBytes, lent.length > 2 ? lent.shift() : undefined);
  let position = 0;
  /** The first piece at any place is small, as often only a header is wanted. */
  let isFirst = true;
  /** The read that follows the last one, started early so that it runs beside the work on that. */
  let ahead: { readonly position: number; readonly bytes: Promise<Uint8Array> } | undefined;
  const next = async (lending = false) => {
    signal?.throwIfAborted();
    await ahead?.bytes.catch(() => {});
    const early = ahead?.position === position ? ahead.bytes : undefined;
    const bytes = await (early ?? (isFirst ? readAt(position, CHUNK_BYTES / 8) : readChunk(position)));
    if (bytes.length > 0 && lending) lent.push(bytes);
    else lent.length = 0;
    position += bytes.length;
    ahead = held && !isFirst && position < size ? { position, bytes: readChunk(position) } : undefined;
    ahead?.bytes.catch(() => {}); // It is thrown when it is asked for.
    isFirst = false;
    return bytes.length > 0 ? bytes : undefined;
  };
  return {
    size,
    next: () => next(),
    ...(lends && { lend: () => next(true) }),
    access: {
      size,
      readAt,
      jump(to) {
        [position, isFirst] = [to, true];
      },
    },
    close() {
      if (held) openFiles--;
      return file.close();
    },
  };
}
