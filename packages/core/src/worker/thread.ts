import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Runtime } from '../runtime/runtime.js';
import { messageOf } from '../wording.js';
import { exitWithProcess } from './farewell.js';
import type { Batch, Dormancy, FromHost, ToHost } from './messages.js';
import { unpackBatch } from './payloads.js';

/** One of the children on a thread. */
export interface Tenant {
  hear(messages: readonly FromHost[]): void;
  /** What it waits for while the thread is dormant, and undefined once that is over. */
  onDormancy(waits: string | undefined): void;
  onThreadDied(how: string, cause: unknown): void;
}

const namedThreads = new WeakMap<Runtime, Map<string, Thread>>();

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
 * A worker, which lasts from its first tenant to its last. It keeps the process alive unless it is dormant, so that a
 * pipeline which is stuck still ends in a `StallError`.
 */
export class Thread {
  readonly #worker = startWorker();
  readonly #tenants = new Map<number, Tenant>();
  #lastChild = 0;
  #batches = 0;
  #dormant = false;
  #over = false;
  #forget = () => {};

  /** The pipeline's thread of this name, or without one a new thread. */
  static for(runtime: Runtime, name: string | undefined): Thread {
    if (name === undefined) return new Thread();
    const threads = namedThreads.get(runtime) ?? new Map<string, Thread>();
    const thread = threads.get(name) ?? new Thread();
    namedThreads.set(runtime, threads.set(name, thread));
    thread.#forget = () => threads.delete(name);
    return thread;
  }

  private constructor() {
    const fail = (error: unknown) => this.#die(`failed: ${messageOf(error)}`, error);
    this.#worker
      .on('message', (message: Batch<FromHost> | Dormancy) => this.#hear(message))
      .on('messageerror', fail)
      .on('error', fail)
      .on('exit', (status) => this.#die(`exited with status ${status}.`, undefined));
    exitWithProcess(this.#worker);
  }

  /** Returns the number that marks the tenant's batches. */
  admit(tenant: Tenant): number {
    this.#tenants.set(++this.#lastChild, tenant);
    return this.#lastChild;
  }

  /** For the last tenant, resolves when the thread is gone. */
  async release(child: number): Promise<void> {
    this.#tenants.delete(child);
    if (this.#tenants.size > 0) return;
    this.#end();
    await this.#worker.terminate();
  }

  post(batch: Batch<ToHost>): void {
    if (this.#over) return;
    this.#worker.postMessage(batch, [batch.bytes]);
    this.#batches++;
    this.#setDormancy(undefined);
  }

  #hear(message: Batch<FromHost> | Dormancy): void {
    if (this.#over) return;
    if ('child' in message) {
      this.#setDormancy(undefined);
      this.#tenants.get(message.child)?.hear(unpackBatch(message));
    } else if (message.batches === this.#batches) {
      this.#setDormancy(message);
    }
  }

  #setDormancy(dormancy: Dormancy | undefined): void {
    if (!dormancy && !this.#dormant) return;
    this.#dormant = dormancy !== undefined;
    if (dormancy) this.#worker.unref();
    else this.#worker.ref();
    for (const [child, tenant] of this.#tenants) tenant.onDormancy(dormancy?.waits.get(child));
  }

  #die(how: string, cause: unknown): void {
    if (this.#over) return;
    this.#end();
    for (const tenant of this.#tenants.values()) tenant.onThreadDied(how, cause);
  }

  /** From now on, its name means a new thread. */
  #end(): void {
    if (!this.#over) this.#forget();
    this.#over = true;
  }
}
