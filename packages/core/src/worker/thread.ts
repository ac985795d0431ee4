import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { FromHost, ToHost } from '../remote/index.js';
import { messageOf } from '../values/wording.js';
import { type Batch, unpackBatch } from './payloads.js';
import { exitWithProcess } from './process-exit.js';

/** One of the children on a thread. */
export interface ThreadClient {
  receive(message: FromHost): void;
  onThreadDied(how: string, cause: unknown): void;
}

/** A thread has nothing left that could wake it, except another batch. It has had this many. */
export interface IdleReport {
  readonly batches: number;
}

const namedThreads = new WeakMap<object, Map<string, Thread>>();

/**
 * The entry is found by the package's name, which holds wherever a bundler puts this module. It is imported from a
 * data URL, so that the thread can inherit the flags of the process: a file would refuse `--input-type`.
 */
function startWorker(): Worker {
  const index = pathToFileURL(createRequire(import.meta.url).resolve('@drumhead/core/worker'));
  const source = `import ${JSON.stringify(new URL('./worker-main.js', index))};`;
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`));
}

/**
 * A worker, which lasts from its first client to its last. It keeps the process alive unless it is idle, so that a
 * pipeline which is stuck still ends in a `StallError`.
 */
export class Thread {
  readonly #worker = startWorker();
  readonly #clients = new Map<number, ThreadClient>();
  #lastChild = 0;
  #batches = 0;
  #over = false;
  #forget = () => {};

  /** The pipeline's thread of this name, or without one a new thread. */
  static for(pipeline: object, name: string | undefined): Thread {
    if (name === undefined) return new Thread();
    const threads = namedThreads.get(pipeline) ?? new Map<string, Thread>();
    const thread = threads.get(name) ?? new Thread();
    namedThreads.set(pipeline, threads.set(name, thread));
    thread.#forget = () => threads.delete(name);
    return thread;
  }

  private constructor() {
    const fail = (error: unknown) => this.#die(`failed: ${messageOf(error)}`, error);
    this.#worker
      .on('message', (message: Batch<FromHost> | IdleReport) => this.#receive(message))
      .on('messageerror', fail)
      .on('error', fail)
      .on('exit', (status) => this.#die(`exited with status ${status}.`, undefined));
    exitWithProcess(this.#worker);
  }

  /** Returns the number that marks the client's batches. */
  add(client: ThreadClient): number {
    this.#clients.set(++this.#lastChild, client);
    return this.#lastChild;
  }

  /** For the last client, resolves when the thread is gone. */
  async remove(child: number): Promise<void> {
    this.#clients.delete(child);
    if (this.#clients.size > 0) return;
    this.#end();
    await this.#worker.terminate();
  }

  post(batch: Batch<ToHost>): void {
    if (this.#over) return;
    this.#worker.postMessage(batch, [batch.bytes]);
    this.#batches++;
    this.#worker.ref();
  }

  #receive(message: Batch<FromHost> | IdleReport): void {
    if (this.#over) return;
    if ('child' in message) {
      this.#worker.ref();
      for (const each of unpackBatch(message)) this.#clients.get(message.child)?.receive(each);
    } else if (message.batches === this.#batches) {
      this.#worker.unref();
    }
  }

  #die(how: string, cause: unknown): void {
    if (this.#over) return;
    this.#end();
    for (const client of this.#clients.values()) client.onThreadDied(how, cause);
  }

  /** From now on, its name means a new thread. */
  #end(): void {
    if (!this.#over) this.#forget();
    this.#over = true;
  }
}
