// One reading of an asset, which the main thread owns, by a sound on another thread. The main thread first says whether
// there is a file to open. If not, it answers each request with the next chunk. Either side ends it by closing the port.

import type { MessagePort } from 'node:worker_threads';
import { type Failure, failureOf, refusal } from '../../errors.js';
import type { Asset } from '../assets.js';

/** An answer with nothing in it means first that chunks will follow, and later that they have ended. */
interface Answer {
  readonly path?: string;
  readonly chunk?: Uint8Array;
  readonly failure?: Failure;
}

/** Resolves to the next message, or to undefined if the port closes first. */
function nextMessage<Message>(port: MessagePort, closed: AbortSignal): Promise<Message | undefined> {
  return new Promise((resolve) => {
    const settle = (message?: Message) => {
      port.off('message', settle).off('close', onClose);
      resolve(message);
    };
    const onClose = () => settle();
    if (closed.aborted) settle();
    else port.on('message', settle).on('close', onClose);
  });
}

function closingOf(port: MessagePort): AbortSignal {
  const controller = new AbortController();
  port.once('close', () => controller.abort());
  return controller.signal;
}

/** The main thread's side. It never rejects, as a failure is the reader's to report. */
export async function lendAsset(asset: Pick<Asset, 'open'>, port: MessagePort): Promise<void> {
  const closed = closingOf(port);
  const answer = (message: Answer) => {
    port.postMessage(message);
    return nextMessage<'more'>(port, closed);
  };
  try {
    const source = await asset.open(closed);
    if (typeof source === 'string') return port.postMessage({ path: source } satisfies Answer);
    // Even if the reader has left, the stream is begun, as only that lets it clean up.
    await answer({});
    // A view would take all of its memory along.
    for await (const chunk of source) if (!(await answer({ chunk: new Uint8Array(chunk) }))) return;
    port.postMessage({} satisfies Answer);
  } catch (error) {
    port.postMessage({ failure: failureOf(error) } satisfies Answer);
  }
}

/** The sound's side. It gives the path of a file that is whole, or else the asset's bytes as they arrive. */
export async function borrowAsset(port: MessagePort, signal: AbortSignal): Promise<string | AsyncIterable<Uint8Array>> {
  const closed = closingOf(port);
  const close = () => {
    signal.removeEventListener('abort', close);
    port.close();
  };
  const receive = async () => {
    const answer = await nextMessage<Answer>(port, closed);
    if (answer && !answer.failure) return answer;
    close();
    throw answer?.failure ? refusal(answer.failure.code, answer.failure.message) : signal.reason;
  };
  async function* chunks() {
    try {
      for (;;) {
        port.postMessage('more');
        const { chunk } = await receive();
        if (!chunk) return;
        yield chunk;
      }
    } finally {
      close();
    }
  }
  signal.addEventListener('abort', close);
  if (signal.aborted) close();
  const { path } = await receive();
  if (path === undefined) return chunks();
  close();
  return path;
}
