// Makes the sounds of costly clips on other threads, while this one mixes. A thread runs the same code on the same
// file, so the bytes are the same wherever a sound is made. That is also the answer to any failure over there: the
// sound is made again here, which either carries on or throws the real error.

import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import type { PcmFormat } from '../dsp/process.js';
import { MOST_THREADS_BY_DEFAULT } from '../values/threads.js';
import { CLIP_DEFAULTS } from './fields.js';
import type { Frames } from './frames.js';
import type { Placed } from './placement.js';
import type { Recording, RecordingFacts } from './recording.js';

/** About as many as can be stretched in the time that it takes to start a thread. */
const SAMPLES_WORTH_A_THREAD = 2 ** 23;
/** Mixing and writing, as a part of what one costly sound takes. */
const MIXING_LOAD = 0.5;

export interface SoundThreadsOptions {
  readonly cacheBytes: number;
  /** How many threads may make sounds, this one included. Undefined leaves that to the length of the job. */
  readonly threads: number | undefined;
  readonly warn: (code: string, message: string) => void;
}

/** All that a thread needs to make a sound. */
export interface SoundOrder {
  readonly placed: Omit<Placed, 'audio'>;
  readonly recording: RecordingFacts;
  readonly format: PcmFormat;
  readonly skip: number;
}

export function orderFor(
  { audio: _, ...placed }: Placed,
  { read: __, metadataSoFar: ___, ...recording }: Recording,
  format: PcmFormat,
  skip: number,
): SoundOrder {
  // A clip's defaults are in its prototype, which would not be cloned.
  return { placed: { ...placed, clip: { ...CLIP_DEFAULTS, ...placed.clip } }, recording, format, skip };
}

/** What comes back on an order's port. A piece's memory is sent back when it has been used, to be filled again. */
export type SoundReport = Uint8Array<ArrayBuffer> | Parameters<SoundThreadsOptions['warn']> | 'ended';

interface Thread {
  readonly worker: Worker;
  /** One for each sound that it is making. */
  readonly ports: Set<MessagePort>;
}

export class SoundThreads {
  readonly #options: SoundThreadsOptions;
  readonly #threads = new Set<Thread>();
  #unstarted: number;
  #loadHere = MIXING_LOAD;
  #samples = 0;

  constructor(options: SoundThreadsOptions) {
    this.#options = options;
    this.#unstarted = (options.threads ?? Math.min(availableParallelism(), MOST_THREADS_BY_DEFAULT)) - 1;
  }

  /** The order's frames, from the thread that has least to do. `makeHere` must give the same. */
  async *make(order: SoundOrder, makeHere: () => Frames): Frames {
    this.#samples += (order.placed.length - order.skip) * order.recording.format.channels;
    const thread = this.#choose();
    let delivered = thread ? yield* this.#fetch(thread, order) : 0;
    if (delivered === 'all') return;
    this.#loadHere++;
    try {
      for await (const frames of makeHere()) {
        if (frames.length > delivered) yield frames.subarray(delivered);
        delivered = Math.max(delivered - frames.length, 0);
      }
    } finally {
      this.#loadHere--;
    }
  }

  async close(): Promise<void> {
    this.#unstarted = 0;
    await Promise.all([...this.#threads].map(({ worker }) => worker.terminate()));
  }

  #choose(): Thread | undefined {
    const [idlest] = [...this.#threads].sort((a, b) => a.ports.size - b.ports.size);
    // A sound that plays alone would only have the mixing taken off it, which costs less than handing it over.
    const alone = this.#loadHere === MIXING_LOAD;
    const worthwhile = this.#options.threads !== undefined || (!alone && this.#samples >= SAMPLES_WORTH_A_THREAD);
    if (idlest?.ports.size !== 0 && this.#unstarted > 0 && worthwhile) return this.#start();
    return idlest && idlest.ports.size < this.#loadHere ? idlest : undefined;
  }

  #start(): Thread | undefined {
    const { threads, cacheBytes, warn } = this.#options;
    const failed = (error: unknown) => {
      // The result is the same without it, so only one who asked for threads needs to know.
      if (threads) warn('THREAD_FAILED', `A worker thread failed, so its clips are made without it. ${error}`);
    };
    this.#unstarted--;
    try {
      const worker = new Worker(new URL('./sound-main.js', import.meta.url), { execArgv: [], workerData: cacheBytes });
      const thread = { worker, ports: new Set<MessagePort>() };
      this.#threads.add(thread);
      worker.on('error', failed).on('exit', () => {
        this.#threads.delete(thread);
        for (const port of thread.ports) port.close();
      });
      return thread;
    } catch (error) {
      failed(error);
      return undefined;
    }
  }

  /** Returns how many bytes it had given, if the sound broke off. */
  async *#fetch({ worker, ports }: Thread, order: SoundOrder): AsyncGenerator<Uint8Array, number | 'all'> {
    const { port1: port, port2: remote } = new MessageChannel();
    const reports = on(port, 'message', { close: ['close'] }) as AsyncIterable<[SoundReport]>;
    let delivered = 0;
    ports.add(port);
    try {
      worker.postMessage({ order, port: remote }, [remote]);
      for await (const [report] of reports) {
        if (report === 'ended') return 'all';
        if (Array.isArray(report)) this.#options.warn(...report);
        else {
          delivered += report.length;
          yield report;
          port.postMessage(report.buffer, [report.buffer]);
        }
      }
      return delivered;
    } finally {
      ports.delete(port);
      port.close();
    }
  }
}
