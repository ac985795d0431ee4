// The worker threads that encode sections. All the encoders of a thread share them, so their number does not grow with
// the number of streams. They are started when a section needs one, and ended with the last encoder that has used them.

import { availableParallelism } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { type Component, Time } from '@drumhead/core';
import { framesToTime } from '../../audio/raw-audio.js';
import { MOST_THREADS_BY_DEFAULT } from '../../values/threads.js';
import { EncoderThread, type RemoteEncoder } from './encoder-thread.js';
import type { PacketCodec } from './packet-codec.js';

/** A stream that arrives at less than this many times its own pace counts as live. */
const BULK_PACE = 2n;
/** A thread is started only if this many sections' worth of the stream remains for the others to do meanwhile. */
const SECTIONS_WORTH_A_THREAD = 0.5;

/** What an encoder of long files can be told about threads. */
export interface EncoderThreadOptions {
  /**
   * How many threads may encode, its own included. It makes no difference to the bytes. By default one for each core,
   * up to 8, if the audio is over about 20 s long and comes faster than live. On a worker thread, and on virtual time,
   * the default is 1.
   */
  readonly threads?: number | undefined;
}

/** What an encoder knows about its stream. */
export interface ThreadPlan extends EncoderThreadOptions {
  readonly codec: PacketCodec;
  /** How long the stream is likely to be, if that is known. */
  readonly expectedSeconds: number | undefined;
}

type Owner = Pick<Component, 'now' | 'warn'>;

let pool: EncoderThread[] = [];
const users = new Set<EncoderThreads>();

/** Whether its pipeline reads the host's clock, and not a time source that a test has put in its place. */
function isOnRealTime(owner: Owner): boolean {
  const [before, now, after] = [Time.monotonic(), owner.now(), Time.monotonic()];
  return before <= now && now <= after;
}

/** Decides where each section of one stream is encoded. */
export class EncoderThreads {
  /** How many threads it may use, this one included. */
  readonly count: number;
  readonly #owner: Owner;
  readonly #plan: ThreadPlan;
  readonly #used = new Set<EncoderThread>();
  /** When it last placed a section, and how many blocks had come by then. */
  #last: { readonly time: Time; readonly received: number };
  #failed = false;

  constructor(owner: Owner, plan: ThreadPlan) {
    // Whoever put an encoder on a worker is already sharing out the cores. Virtual time would not wait for a thread.
    const usesAllCores = isMainThread && isOnRealTime(owner);
    this.count = plan.threads ?? (usesAllCores ? Math.min(availableParallelism(), MOST_THREADS_BY_DEFAULT) : 1);
    this.#owner = owner;
    this.#plan = plan;
    this.#last = { time: owner.now(), received: 0 };
  }

  /**
   * Opens an encoder for the section that begins at the block `first`, unless the section is better done on this thread.
   * `received` is how many blocks the stream has had.
   */
  place(first: number, received: number): RemoteEncoder | undefined {
    const { codec, threads } = this.#plan;
    this.#checkThreads();
    if (!codec.sections || this.#failed || (this.#isLive(received) && threads === undefined)) return undefined;
    const thread = this.#choose(this.#sectionsAfter(first, received, codec.sections.length));
    if (!thread) return undefined;
    users.add(this);
    this.#used.add(thread);
    return thread.open(codec.sections);
  }

  async close(): Promise<void> {
    this.#checkThreads();
    if (users.delete(this) && users.size === 0) await Promise.all(pool.splice(0).map((thread) => thread.end()));
  }

  /** Judges by the blocks that have come since it was last asked. */
  #isLive(received: number): boolean {
    const [last, { format, packetFrames }] = [this.#last, this.#plan.codec];
    this.#last = { time: this.#owner.now(), received };
    return BULK_PACE * (this.#last.time - last.time) > framesToTime((received - last.received) * packetFrames, format);
  }

  /** How many sections are likely to follow this one. A stream of unknown length counts as long from its second section on. */
  #sectionsAfter(first: number, received: number, length: number): number {
    const { codec, expectedSeconds = 0 } = this.#plan;
    const expected = (expectedSeconds * codec.format.sampleRate) / codec.packetFrames;
    if (expected + 1 < received) return first === 0 ? 0 : Infinity;
    return (expected - first) / length - 1;
  }

  /**
   * This thread takes a section when every other has enough work to last until that is done, or, near the end, more than
   * would be left for this one.
   */
  #choose(sectionsAfter: number): EncoderThread | undefined {
    pool = pool.filter(({ failure }) => !failure);
    const allowed = pool.slice(0, this.count - 1);
    const [idlest] = allowed.sort((a, b) => a.load - b.load);
    const mayStart = allowed.length < this.count - 1 && sectionsAfter >= SECTIONS_WORTH_A_THREAD;
    if (mayStart && idlest?.load !== 0) return this.#start();
    return idlest && idlest.load < Math.min(sectionsAfter, 1) ? idlest : undefined;
  }

  #start(): EncoderThread | undefined {
    try {
      pool.push(new EncoderThread());
      return pool.at(-1);
    } catch (error) {
      this.#giveUp(error);
      return undefined;
    }
  }

  #checkThreads(): void {
    const failed = [...this.#used].find(({ failure }) => failure);
    if (failed && !this.#failed) this.#giveUp(failed.failure);
  }

  #giveUp(reason: unknown): void {
    this.#failed = true;
    // The result is the same without it, so only one who asked for threads needs to know.
    if (this.#plan.threads)
      this.#owner.warn('THREAD_FAILED', `A worker thread failed, so encoding goes on without it. ${reason}`);
  }
}
