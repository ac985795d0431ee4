import { Worker } from 'node:worker_threads';
import { joinBytes } from '../../dsp/bytes.js';
import type { CodecRecipe, Sectioning } from './packet-codec.js';

/** What a thread is sent about the encoder with this `id`. */
export type EncoderRequest = { readonly id: number } & (
  | { readonly type: 'open'; readonly recipe: CodecRecipe }
  | { readonly type: 'blocks'; readonly blocks: Uint8Array<ArrayBuffer>; readonly count: number }
  | { readonly type: 'close' }
);

/** The answer to one request with `blocks`. Those of one encoder come in their order. */
export interface EncoderReply {
  readonly id: number;
  readonly packets: Uint8Array[];
}

/** An encoder on another thread. */
export interface RemoteEncoder {
  /** Copies the blocks at once. Resolves to undefined if the thread is gone, or the encoder is closed meanwhile. */
  encode(blocks: readonly Uint8Array[]): Promise<Uint8Array[] | undefined>;
  close(): void;
}

interface Job {
  /** The part of its section that is still to do. */
  load: number;
  readonly waiting: ((packets: Uint8Array[] | undefined) => void)[];
}

/** The thread makes little garbage. By default V8 would still let its young generation grow to 48 MB in a long job. */
const WORKER_OPTIONS = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 3 } };

/** A worker thread that runs encoders. */
export class EncoderThread {
  /** Why it is gone, if it is. */
  failure: unknown;
  readonly #worker = new Worker(new URL('./encoder-main.js', import.meta.url), WORKER_OPTIONS);
  readonly #jobs = new Map<number, Job>();
  #lastId = 0;

  constructor() {
    this.#worker.on('message', ({ id, packets }: EncoderReply) => {
      this.#jobs.get(id)?.waiting.shift()?.(packets);
      this.#releaseIfIdle();
    });
    this.#worker.on('error', (error) => this.#fail(error)).on('exit', () => this.#fail('It has exited.'));
  }

  /** How many sections' worth of work it has left. */
  get load(): number {
    return [...this.#jobs.values()].reduce((sum, { load }) => sum + Math.max(load, 0), 0);
  }

  open({ recipe, length }: Sectioning): RemoteEncoder {
    const id = ++this.#lastId;
    const job: Job = { load: 1, waiting: [] };
    this.#jobs.set(id, job);
    this.#send({ id, type: 'open', recipe });
    return {
      encode: async (blocks) => {
        if (this.failure) return undefined;
        this.#worker.ref();
        this.#send({ id, type: 'blocks', blocks: joinBytes(blocks), count: blocks.length });
        const packets = await new Promise<Uint8Array[] | undefined>((resolve) => job.waiting.push(resolve));
        job.load -= blocks.length / length;
        return packets;
      },
      close: () => {
        this.#send({ id, type: 'close' });
        this.#drop(id);
        this.#releaseIfIdle();
      },
    };
  }

  async end(): Promise<void> {
    this.#fail('It was ended.');
    await this.#worker.terminate();
  }

  #send(request: EncoderRequest): void {
    this.#worker.postMessage(request, request.type === 'blocks' ? [request.blocks.buffer] : []);
  }

  #drop(id: number): void {
    for (const resolve of this.#jobs.get(id)?.waiting ?? []) resolve(undefined);
    this.#jobs.delete(id);
  }

  /** An idle thread must not keep the process alive. One that is being ended must, since that is awaited. */
  #releaseIfIdle(): void {
    if (!this.failure && [...this.#jobs.values()].every(({ waiting }) => waiting.length === 0)) this.#worker.unref();
  }

  #fail(reason: unknown): void {
    this.failure ??= reason;
    for (const id of this.#jobs.keys()) this.#drop(id);
  }
}
