import { once } from 'node:events';
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { DrumheadError, Time } from '@drumhead/core';
import { quoted, refusal } from '../errors.js';
import type { AllowedHosts } from './allowed-hosts.js';

const MOST_REDIRECTS = 5;
const NOT_MODIFIED = 304;

/** None of these is asked for, but a store sends an object in the form that it was given. */
const DECOMPRESSORS = new Map<unknown, () => Transform>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** A URL for a message. It leaves out the query, which may hold a secret. */
export const nameOf = ({ origin, pathname }: URL): string => `${origin}${pathname}`;

/** What tells one version of a file from another. */
export interface Version {
  /** Where the redirects led. The other two say nothing of a file at any other place. */
  readonly place: string;
  readonly etag: string | undefined;
  readonly lastModified: string | undefined;
}

export interface Reply {
  /** Undefined if it is not stated beforehand. */
  readonly length: number | undefined;
  /** Undefined if the file may not be kept, or if a change to it could not be noticed. */
  readonly version: Version | undefined;
  /** The next bytes, or undefined at the end. A body that is cut short rejects. */
  next(): Promise<Uint8Array | undefined>;
  close(): void;
}

export interface GetOptions {
  readonly hosts: AllowedHosts;
  /** The longest wait for the reply, and for each piece of its body. */
  readonly timeout: Time;
  readonly signal: AbortSignal;
  /** A version that the caller has already. */
  readonly known?: Version | undefined;
}

function versionOf(url: URL, { etag, 'last-modified': lastModified, ...headers }: IncomingHttpHeaders) {
  const mayKeep = (etag || lastModified) && !/\bno-store\b/i.test(headers['cache-control'] ?? '');
  return mayKeep ? { place: nameOf(url), etag, lastModified } : undefined;
}

/** Some radio servers state a huge length for a stream that has none. */
function lengthOf(headers: IncomingHttpHeaders): number | undefined {
  const isRadio = Object.keys(headers).some((name) => name.startsWith('icy-'));
  return isRadio || !headers['content-length'] ? undefined : Number(headers['content-length']);
}

function conditionsFor(url: URL, known: Version | undefined): Record<string, string> {
  if (known?.place !== nameOf(url)) return {};
  return known.etag ? { 'if-none-match': known.etag } : { 'if-modified-since': known.lastModified as string };
}

/** Fetches a URL through its redirects, each of which must be allowed too. Undefined if the known version still holds. */
export async function get(first: URL, { hosts, timeout, signal, known }: GetOptions): Promise<Reply | undefined> {
  const name = quoted(nameOf(first));
  /** Gives up on a wait that lasts too long, by destroying the stream that it is for. */
  const patiently = async <Result>(waiting: Promise<Result>, stream: { destroy(error: Error): void }) => {
    const stalled = () => stream.destroy(refusal('FETCH_TIMEOUT', `${name} sent nothing for ${Time.pretty(timeout)}.`));
    const timer = setTimeout(stalled, Time.asMilliseconds(timeout));
    try {
      return await waiting;
    } catch (error) {
      if (error instanceof DrumheadError) throw error;
      throw refusal('FETCH_FAILED', `${name} could not be fetched: ${Object(error).code ?? 'the transfer failed'}.`);
    } finally {
      clearTimeout(timer);
    }
  };

  for (let [url, redirects] = [first, 0]; redirects <= MOST_REDIRECTS; redirects++) {
    hosts.check(url);
    const conditions = conditionsFor(url, known);
    const request = (url.protocol === 'https:' ? https : http).get(url, {
      // A connection of its own, since one from a pool would have been made without this lookup.
      agent: false,
      lookup: hosts.lookupFor(url),
      headers: { accept: '*/*', 'user-agent': 'drumhead', ...conditions },
      signal,
    });
    // Once there is a response, its stream reports the failure too.
    request.on('error', () => {});
    const [response] = (await patiently(once(request, 'response'), request)) as [IncomingMessage];
    const { statusCode: status = 0, headers } = response;
    if (status >= 200 && status < 300) {
      const decompress = DECOMPRESSORS.get(headers['content-encoding']);
      const body: Readable = decompress ? pipeline(response, decompress(), () => {}) : response;
      const chunks = body.on('error', () => {})[Symbol.asyncIterator]();
      return {
        length: decompress ? undefined : lengthOf(headers),
        version: versionOf(url, headers),
        next: async () => (await patiently(chunks.next(), body)).value,
        close: () => body.destroy(),
      };
    }
    response.destroy();
    if (status === NOT_MODIFIED && Object.keys(conditions).length > 0) return undefined;
    if (status >= 400 || !headers.location || !URL.canParse(headers.location, url)) {
      const code = status === 404 || status === 410 ? 'ASSET_NOT_FOUND' : 'FETCH_FAILED';
      throw refusal(code, `${name} gave HTTP status ${status}.`);
    }
    url = new URL(headers.location, url);
  }
  throw refusal('FETCH_FAILED', `${name} redirects more than ${MOST_REDIRECTS} times.`);
}
