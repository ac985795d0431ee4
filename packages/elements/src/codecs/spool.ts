import { open, rm } from 'node:fs/promises';
import { spoolError, spoolPath } from '../io/spool-files.js';
import { type ByteReader, sourceOver } from './byte-reader.js';

const PIECE_BYTES = 2 ** 18;

function failed(error: NodeJS.ErrnoException): never {
  throw spoolError(error);
}

/**
 * Saves the rest of a pipe or a stream to a temporary file, so that its reader can jump about in that rest. Returns the
 * function that removes the file.
 */
export async function spool(reader: ByteReader): Promise<() => Promise<void>> {
  const [path, start] = [await spoolPath(), reader.position];
  const copy = await open(path, 'wx+', 0o600).catch(failed);
  let isOpen = true;
  const remove = async () => {
    isOpen = false;
    await copy.close();
    await rm(path, { force: true });
  };
  try {
    for (let bytes = await reader.readSome(Infinity); bytes.length > 0; bytes = await reader.readSome(Infinity))
      await copy.appendFile(bytes).catch(failed);
  } catch (error) {
    await remove();
    throw error;
  }
  const size = reader.position;
  const readAt = async (position: number, length: number) => {
    const bytes = new Uint8Array(isOpen && position >= start ? Math.max(Math.min(length, size - position), 0) : 0);
    if (bytes.length === 0) return bytes;
    return bytes.subarray(0, (await copy.read(bytes, 0, bytes.length, position - start).catch(failed)).bytesRead);
  };
  reader.switchTo(sourceOver({ size, readAt }, PIECE_BYTES), start);
  return remove;
}
