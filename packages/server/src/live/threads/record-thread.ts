import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { type Failure, failureOf, refusal } from '../../errors.js';
import type { Monitor } from '../../monitor/monitor.js';
import type { FromThread, RecordSettings, ToThread } from './messages.js';

/** A thread that misses this many of its reports in a row, one each second, is stuck and is ended. */
const MOST_MISSED_REPORTS = 30;

/** With V8's usual 48 MB, dead buffers wait so long to be freed that they set off a collection of the whole heap. */
const LIMITS = { maxYoungGenerationSizeMb: 12 };

/** Starts the workers. Tests put another function here, as a worker cannot load TypeScript. */
export const workers = {
  start: (): Worker =>
    new Worker(new URL('./record-main.js', import.meta.url), { execArgv: [], resourceLimits: LIMITS }),
};

/** The main thread's handle on a thread that runs records. */
export class RecordThread {
  /** Resolves once it has loaded, and rejects if it dies first. Records that it is given before then wait for that. */
  readonly ready: Promise<void>;
  /** For each of its records, what to call if it dies. */
  readonly #records = new Map<MessagePort, (failure: Failure) => void>();
  readonly #worker = workers.start();
  #closing = false;

  /** `onDeath` is called before its records hear of it. It is told whether the thread ever got ready. */
  constructor(monitor: Monitor, onDeath: (wasReady: boolean) => void) {
    let [missed, wasReady] = [0, false];
    let cause: string | undefined;
    // Ticks are counted rather than time, so that a pause of the whole process is not held against the thread.
    const watchdog = setInterval(() => {
      if (++missed <= MOST_MISSED_REPORTS) return;
      cause = `it did not respond for ${MOST_MISSED_REPORTS} s`;
      void this.#worker.terminate();
    }, 1000).unref();
    this.ready = new Promise((resolve, reject) => {
      this.#worker.on('message', ({ delaySeconds }: FromThread) => {
        if (wasReady) monitor.observeThreadDelay(delaySeconds);
        [missed, wasReady] = [0, true];
        resolve();
      });
      this.#worker.on('error', (error) => {
        cause = failureOf(error).message;
      });
      this.#worker.on('exit', (status) => {
        clearInterval(watchdog);
        const error = refusal('WORKER_DIED', `A thread for records has died (${cause ?? `exit status ${status}`}).`);
        const failure = failureOf(error);
        reject(error);
        if (this.#closing) return;
        monitor.warn('thread.died', failure.message, { records: this.load });
        onDeath(wasReady);
        for (const fail of [...this.#records.values()]) fail(failure);
      });
    });
    this.ready.catch(() => {}); // It may have no record that waits for it.
  }

  /** How many records it has. */
  get load(): number {
    return this.#records.size;
  }

  /** Starts a record, and returns its channel. The record counts as this thread's until `release`. */
  run(settings: RecordSettings, onDeath: (failure: Failure) => void): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.#records.set(port1, onDeath);
    this.#worker.postMessage({ ...settings, port: port2 } satisfies ToThread, [port2]);
    return port1;
  }

  release(port: MessagePort): void {
    this.#records.delete(port);
    port.close();
  }

  /** To be called once it has no records. */
  async close(): Promise<void> {
    this.#closing = true;
    await this.#worker.terminate();
  }
}
