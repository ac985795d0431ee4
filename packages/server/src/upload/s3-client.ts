// Signed requests to an S3-compatible store. aws4 only signs: it opens no connection, and is given its credentials.
// So the one host that is ever contacted is the operator's, and a redirect is a failure.

import { createHash } from 'node:crypto';
import http, { type IncomingHttpHeaders, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { urlToHttpOptions } from 'node:url';
import aws4 from 'aws4';
import { percentEscaped } from './destination.js';

const LONGEST_REPLY_BYTES = 65_536;
/** Joining many parts can take a store minutes, during which it sends spaces. It gets this many timeouts for that. */
const TIMEOUTS_FOR_JOINING = 10;

export interface S3Access {
  readonly accessKey: string;
  readonly secretKey: string;
  readonly sessionToken?: string | undefined;
  readonly region: string;
}

export interface S3Request {
  readonly method: 'PUT' | 'POST' | 'DELETE';
  readonly key: string;
  readonly query?: Record<string, string>;
  readonly contentType?: string;
  /** Is called twice, to hash and to send. A chunk need only last until the next is asked for. */
  readonly body?: () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** How long the store may take over one chunk, or over its reply. */
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

export interface S3Reply {
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
}

/** The store has answered, but not with success. */
export class S3Error extends Error {
  readonly status: number;
  /** The store's own sentence. It is for the operator alone, as it may name accounts. */
  readonly detail: string | undefined;

  constructor(status: number, reply: string) {
    // The rest of a reply may repeat the request, with its session token.
    const code = /^[\w.]{1,64}$/.exec(textIn(reply, 'Code') ?? '');
    super(`the store answered with HTTP status ${status}${code ? ` (${code[0]})` : ''}`);
    this.status = status;
    this.detail = textIn(reply, 'Message');
  }
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The text of the first XML element with this name. */
export const textIn = (xml: string, element: string): string | undefined =>
  new RegExp(`<${element}>([^<]*)</${element}>`)
    .exec(xml)?.[1]
    .replace(/&(?:#(\d+|x[\da-f]+)|(amp|lt|gt|quot|apos));/gi, (whole, number, name) =>
      number ? String.fromCharCode(Number(`0${number}`)) : (ENTITIES[name] ?? whole),
    );

/** As signatures require it: all but letters, digits, `-._~` and the slashes, with digits in upper case. */
const encodeKey = (key: string) => key.replace(/[^\w.~/-]+/g, (text) => percentEscaped(text).toUpperCase());

/** The headers by which the store knows that a body has arrived whole. */
async function describeBody({ body, signal }: S3Request): Promise<OutgoingHttpHeaders> {
  const [sha256, md5] = [createHash('sha256'), createHash('md5')];
  let length = 0;
  for await (const chunk of body?.() ?? []) {
    signal?.throwIfAborted();
    sha256.update(chunk);
    md5.update(chunk);
    length += chunk.length;
  }
  return {
    'content-length': length,
    'x-amz-content-sha256': sha256.digest('hex'),
    // A bucket that locks its objects requires this one.
    ...(body && { 'content-md5': md5.digest('base64') }),
  };
}

export class S3Client {
  readonly #base: URL;
  readonly #access: S3Access;
  readonly #transport: typeof http | typeof https;
  readonly #agent: http.Agent;

  constructor(base: URL, access: S3Access) {
    this.#base = base;
    this.#access = access;
    this.#transport = base.protocol === 'https:' ? https : http;
    this.#agent = new this.#transport.Agent({ keepAlive: true });
  }

  /** Rejects unless the store answers with success. */
  async send(request: S3Request): Promise<S3Reply> {
    const { method, key, query, contentType } = request;
    const { accessKey: accessKeyId, secretKey: secretAccessKey, sessionToken, region } = this.#access;
    const { path, headers } = aws4.sign(
      {
        service: 's3',
        region,
        method,
        host: this.#base.host,
        path: `${this.#base.pathname}${encodeKey(key)}${query ? `?${new URLSearchParams(query)}` : ''}`,
        headers: { ...(await describeBody(request)), ...(contentType && { 'content-type': contentType }) },
      },
      { accessKeyId, secretAccessKey, sessionToken },
    );
    return this.#exchange({ ...urlToHttpOptions(this.#base), method, path, headers }, request);
  }

  close(): void {
    this.#agent.destroy();
  }

  async #exchange(options: http.RequestOptions, { body, query, timeoutMs, signal }: S3Request): Promise<S3Reply> {
    const outgoing = this.#transport.request({ ...options, agent: this.#agent, signal });
    // Whatever goes wrong destroys the request, which ends both the writing and the reading.
    let cause: unknown;
    const fail = (error: Error) => {
      cause ??= error;
      outgoing.destroy(error);
    };
    const timer = setTimeout(() => fail(new Error('the store has stopped responding')), timeoutMs);
    const answered = new Promise<IncomingMessage>((resolve, reject) =>
      outgoing.on('response', resolve).on('error', reject),
    );

    const write = async () => {
      for await (const chunk of body?.() ?? []) {
        await new Promise((resolve) => outgoing.write(chunk, resolve));
        if (outgoing.destroyed) return;
        timer.refresh();
      }
      outgoing.end();
    };
    const read = async () => {
      const incoming = await answered;
      const isJoining = options.method === 'POST' && query?.uploadId !== undefined;
      const patientUntil = isJoining ? performance.now() + TIMEOUTS_FOR_JOINING * timeoutMs : 0;
      let text = '';
      for await (const chunk of incoming.setEncoding('utf8')) {
        text = (text + chunk).trimStart();
        if (text.length > LONGEST_REPLY_BYTES) break;
        if (performance.now() < patientUntil) timer.refresh();
      }
      const { statusCode = 0, headers } = incoming;
      // A store that fails while it joins parts has sent status 200 already.
      if (statusCode >= 300 || /<Error[\s>]/.test(text)) throw new S3Error(statusCode, text);
      return { headers, text };
    };

    // A refusal may come before the whole body is sent, so reading does not wait for writing.
    write().catch(fail);
    try {
      return await read();
    } catch (error) {
      throw cause ?? error;
    } finally {
      clearTimeout(timer);
      if (!outgoing.writableEnded) outgoing.destroy();
    }
  }
}
