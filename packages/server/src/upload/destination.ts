// Where an upload goes: the bucket's address, and the key of each record.

import { refusal } from '../errors.js';

const LONGEST_KEY_BYTES = 1024;
const PLACEHOLDER = /\{(id|name)\}/g;
/** What could lead out of the prefix or steer a terminal, and a `%` that would be mistaken for an escape. */
const UNSAFE_IN_ID = /[/\\\p{Cc}]|^\.+|\.{2,}|%(?=[\da-f]{2})/gu;

/** Every byte of a text as `%` and two digits. */
export const percentEscaped = (text: string): string => Buffer.from(text).toString('hex').replace(/../g, '%$&');

/** A bucket, and the place in it under which the records go. */
export interface Destination {
  /** What a key is appended to in a request, such as `https://s3.example.com/bucket/`. */
  readonly base: URL;
  readonly bucket: string;
  /** Empty, or ends with a slash. */
  readonly prefix: string;
}

/** Whether it is an HTTP URL with a bucket, and with no user's name or password. */
export function isBucketUrl(url: unknown): url is string {
  if (typeof url !== 'string' || !/^https?:\/\/[^/@]+\/[^/]/.test(url)) return false;
  try {
    return destinationOf({ url, region: 'any' }).bucket !== undefined;
  } catch {
    return false;
  }
}

export function destinationOf({ url, region }: { readonly url: string; readonly region: string }): Destination {
  const { protocol, host, pathname } = new URL(url);
  const [bucket, ...folders] = decodeURIComponent(pathname).split('/').filter(Boolean);
  const prefix = folders.map((folder) => `${folder}/`).join('');
  // Amazon's general address only redirects for most regions. Its certificates do not cover a bucket with a dot.
  const isAmazon = host === 's3.amazonaws.com';
  const endpoint = isAmazon ? `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}` : host;
  const base =
    isAmazon && !bucket.includes('.') ? `${bucket}.${endpoint}` : `${endpoint}/${encodeURIComponent(bucket)}`;
  return { base: new URL(`${protocol}//${base}/`), bucket, prefix };
}

/** Whether a pattern has a placeholder, no other braces, and no part of a path that a store would resolve or refuse. */
export function isObjectName(pattern: unknown): boolean {
  if (typeof pattern !== 'string') return false;
  const filled = pattern.replace(PLACEHOLDER, 'x');
  return filled !== pattern && !/[{}\\\p{Cc}]|(^|\/)\.{0,2}(\/|$)/u.test(filled);
}

/** The key of a record with this id, whose file has this name. */
export function keyOf({ prefix }: Destination, pattern: string, id: string, name: string): string {
  const safeId = id.replace(UNSAFE_IN_ID, percentEscaped);
  const key = prefix + pattern.replace(PLACEHOLDER, (_, which) => (which === 'id' ? safeId : name));
  if (Buffer.byteLength(key) <= LONGEST_KEY_BYTES) return key;
  const problem = `The record's key in the bucket would be longer than ${LONGEST_KEY_BYTES} bytes.`;
  throw refusal('INVALID_REQUEST', problem, 'Choose a shorter id.');
}
