// One attempt to put a file into a bucket: in one request, or in parts if it is large.

import type { FileHandle } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { type S3Client, S3Error, type S3Request, textIn } from './s3-client.js';

/** All that an upload holds in memory, and what is hashed between two turns of the event loop. */
const CHUNK_BYTES = 256 * 1024;
const PART_BYTES = 16 * 2 ** 20;
const MOST_PARTS = 10_000;
/** Among thousands of parts one may well meet a passing error, which should not cost all the others. */
const PART_RETRY_DELAYS_MS = [100, 400];
/** An abort follows a failure, for which the caller has waited long enough. */
const LONGEST_ABORT_MS = 5000;

/** A multipart upload that was begun. The store keeps its parts until it is completed or aborted. */
export interface Multipart {
  readonly key: string;
  readonly uploadId: string;
}

export interface Put {
  readonly file: FileHandle;
  readonly key: string;
  readonly contentType: string;
  readonly timeoutMs: number;
  readonly signal: AbortSignal | undefined;
  /** Is told of a multipart upload before its first part is sent. The caller aborts it if the attempt fails. */
  readonly onMultipart: (multipart: Multipart) => Promise<void>;
}

const notS3 = () => new Error('the reply is not that of an S3 store');

const mayPass = (error: unknown) =>
  error instanceof S3Error ? error.status >= 500 : ['ECONNRESET', 'EPIPE'].includes(Object(error).code);

async function* chunksOf(file: FileHandle, start: number, end: number): AsyncIterable<Uint8Array> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let at = start; at < end; ) {
    const { bytesRead } = await file.read(buffer, 0, Math.min(CHUNK_BYTES, end - at), at);
    if (bytesRead === 0) throw new Error('the file has become shorter');
    yield buffer.subarray(0, bytesRead);
    at += bytesRead;
  }
}

/** Resolves to the ETag. Any web server may answer with 200, and the file is deleted on the strength of this. */
async function putBytes(client: S3Client, request: Omit<S3Request, 'method'>): Promise<string> {
  const { etag } = (await client.send({ ...request, method: 'PUT' })).headers;
  if (!etag) throw notS3();
  return etag;
}

async function putPart(client: S3Client, request: Omit<S3Request, 'method'>): Promise<string> {
  for (const delayMs of PART_RETRY_DELAYS_MS) {
    try {
      return await putBytes(client, request);
    } catch (error) {
      if (!mayPass(error)) throw error;
      await sleep(delayMs);
    }
  }
  return putBytes(client, request);
}

/** Resolves to the number of bytes, once the store has confirmed the object. */
export async function putFile(client: S3Client, { file, contentType, onMultipart, ...target }: Put): Promise<number> {
  const { size } = await file.stat();
  if (size <= PART_BYTES) {
    await putBytes(client, { ...target, contentType, body: () => chunksOf(file, 0, size) });
    return size;
  }

  const begun = await client.send({ ...target, method: 'POST', query: { uploads: '' }, contentType });
  const uploadId = textIn(begun.text, 'UploadId');
  if (!uploadId) throw notS3();
  await onMultipart({ key: target.key, uploadId });

  const partBytes = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
  let parts = '';
  for (let [number, start] = [1, 0]; start < size; number++, start += partBytes) {
    const etag = await putPart(client, {
      ...target,
      query: { partNumber: String(number), uploadId },
      body: () => chunksOf(file, start, Math.min(start + partBytes, size)),
    });
    const escaped = etag.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
    parts += `<Part><PartNumber>${number}</PartNumber><ETag>${escaped}</ETag></Part>`;
  }
  if ((await file.stat()).size !== size) throw new Error('the file is still being written');

  const list = `<CompleteMultipartUpload xmlns="http://s3.amazonaws.com/doc/2006-03-01/">${parts}</CompleteMultipartUpload>`;
  const joined = await client.send({
    ...target,
    method: 'POST',
    query: { uploadId },
    contentType: 'application/xml',
    body: () => [Buffer.from(list)],
  });
  if (!joined.text.includes('<CompleteMultipartUploadResult')) throw notS3();
  return size;
}

/** Makes the store drop the parts. An upload that it no longer knows counts as aborted. */
export async function abortMultipart(client: S3Client, { key, uploadId }: Multipart, timeoutMs: number): Promise<void> {
  await client
    .send({ method: 'DELETE', key, query: { uploadId }, timeoutMs: Math.min(timeoutMs, LONGEST_ABORT_MS) })
    .catch((error) => {
      if (!(error instanceof S3Error && error.status === 404)) throw error;
    });
}
