import type { Monitor } from '../../monitor/monitor.js';
import { RecordThread } from './record-thread.js';

/**
 * The threads that run records. They are started as they are needed, but one ahead of the need, so that a new record
 * seldom waits for its thread to load.
 */
export class ThreadPool {
  readonly #threads = new Set<RecordThread>();
  readonly #most: number;
  readonly #monitor: Monitor;

  constructor(most: number, monitor: Monitor) {
    this.#most = most;
    this.#monitor = monitor;
  }

  /** Starts the first thread, and rejects if that cannot be done. */
  open(): Promise<void> {
    return this.#leastLoaded().ready;
  }

  /** Calls `place` with the thread that has the fewest records, for it to add one. */
  assign<Result>(place: (thread: RecordThread) => Result): Result {
    const result = place(this.#leastLoaded());
    this.#keepSpare();
    return result;
  }

  /** To be called once there are no records. */
  async close(): Promise<void> {
    await Promise.all([...this.#threads].map((thread) => thread.close()));
  }

  #leastLoaded(): RecordThread {
    this.#keepSpare();
    return [...this.#threads].reduce((best, thread) => (thread.load < best.load ? thread : best));
  }

  #keepSpare(): void {
    if (this.#threads.size >= this.#most || [...this.#threads].some(({ load }) => load === 0)) return;
    const thread = new RecordThread(this.#monitor, (wasReady) => {
      this.#threads.delete(thread);
      // One that could not even load is tried again only by the next record, or this would never end.
      if (wasReady) this.#keepSpare();
    });
    this.#threads.add(thread);
  }
}
