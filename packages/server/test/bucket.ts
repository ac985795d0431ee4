import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { listening } from '../../../test/support/processes.js';

const digest = (algorithm, bytes, encoding) => createHash(algorithm).update(bytes).digest(encoding);

export const refuse = (response, status, code = 'Refused') =>
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>Not &quot;you&#34;.</Message></Error>`);

/**
 * A stand-in for S3 with one bucket. It checks the hashes of bodies, but not signatures.
 * If `fault(request, response)` returns anything, it has dealt with the request.
 */
export async function bucket(fault = undefined) {
  const state = { objects: new Map(), open: new Map(), requests: [], fault };
  const server = createServer(async (incoming, response) => {
    const { method, headers } = incoming;
    const { pathname, searchParams: query } = new URL(incoming.url, 'http://store');
    const [key, uploadId] = [decodeURIComponent(pathname).replace(/^\/\w+\//, ''), query.get('uploadId')];
    const chunks = await incoming.toArray().catch(() => undefined);
    if (!chunks) return;
    const body = Buffer.concat(chunks);
    const request = {
      method,
      key,
      headers,
      part: Number(query.get('partNumber')),
      joins: method === 'POST' && !!uploadId,
    };
    state.requests.push(request);
    if (await state.fault?.(request, response)) return;
    const md5 = digest('md5', body, 'base64');
    if (headers['x-amz-content-sha256'] !== digest('sha256', body, 'hex') || (headers['content-md5'] ?? md5) !== md5)
      return refuse(response, 400, 'BadDigest');
    const parts = state.open.get(uploadId);
    if (uploadId && !parts) return refuse(response, 404, 'NoSuchUpload');

    if (query.has('uploads')) {
      state.open.set(`a+b/&${state.requests.length}`, new Map());
      return response.end(`<UploadId>a+b/&amp;${state.requests.length}</UploadId>`);
    }
    if (method === 'PUT') {
      if (parts) parts.set(`${request.part} "${md5}"`, body);
      else state.objects.set(key, body);
      return response.writeHead(200, { etag: `"${md5}"` }).end();
    }
    state.open.delete(uploadId);
    if (method === 'DELETE') return response.writeHead(204).end();
    const listed = [...String(body).matchAll(/<PartNumber>(\d+)<\/PartNumber><ETag>(.*?)</g)];
    state.objects.set(key, Buffer.concat(listed.map(([, number, etag]) => parts.get(`${number} ${etag}`))));
    response.end('<CompleteMultipartUploadResult/>');
  });
  const endpoint = `http://${await listening(server)}`;
  return Object.assign(state, {
    endpoint,
    access: { url: `${endpoint}/calls`, accessKey: 'key', secretKey: 'secret' },
  });
}
