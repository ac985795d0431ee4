import { option, readOptions, Time } from '@drumhead/core';
import { AssertionError, describe } from './describe.js';
import { checkPatternKeys, matches } from './pattern.js';
import { DEFAULT_TIMEOUT, resolvesWithin } from './real-time.js';

/** Options of every assertion and refutation. */
export interface WaitOptions {
  /** By default 2 s. On virtual time, this much of it is allowed to pass. */
  readonly timeout?: Time;
}

/** What an assertion looks for. */
export interface Query<Record, Value> {
  /** Completes "Expected …". */
  readonly what: string;
  /** The value to compare with the pattern, in a list of one, if this is the right kind of record. */
  readonly pick: (record: Record) => [Value] | false;
  readonly pattern: unknown;
  /** Throws if nothing could have matched. */
  readonly check?: () => void;
}

/** How time passes for a recorder, and what it adds to a failure. */
export interface Surroundings {
  /** Lets virtual time pass until `enough` or for `timeout`. Left out on real time. */
  readonly advanceUntil?: ((enough: () => boolean, timeout: Time) => Promise<void>) | undefined;
  /** Throws if there is a better explanation than a missing record. */
  readonly check?: () => void;
  readonly explain?: () => string;
}

const MOST_SHOWN = 12;

/** Keeps what happened. Each record can be claimed by one assertion. */
export class Recorder<Record> {
  readonly all: Record[] = [];
  readonly #unclaimed = new Set<Record>();
  readonly #watchers = new Set<(record: Record | undefined) => void>();
  readonly #surroundings: Surroundings;
  #closed = false;

  constructor(surroundings: Surroundings = {}) {
    this.#surroundings = surroundings;
  }

  add(record: Record): void {
    this.all.push(record);
    this.#unclaimed.add(record);
    for (const watch of this.#watchers) if (this.#unclaimed.has(record)) watch(record);
  }

  /** Nothing more will be added. */
  close(): void {
    this.#closed = true;
    for (const watch of this.#watchers) watch(undefined);
  }

  async assert<Value>(query: Query<Record, Value>, options?: WaitOptions): Promise<Value> {
    const timeout = timeoutOf(options);
    const found = await this.#claim(query, timeout, true);
    if (found) return found[0];
    this.#surroundings.check?.();
    query.check?.();
    const when = this.#closed ? 'before the pipeline ended' : `within ${Time.pretty(timeout)}`;
    const state = this.#closed ? undefined : this.#surroundings.explain?.();
    const lines = [`Expected ${phrase(query)} ${when}.`, this.#arrivals(query), state && `At present:\n${state}`];
    throw new AssertionError(lines.filter(Boolean).join('\n'));
  }

  async refute<Value>(query: Query<Record, Value>, options?: WaitOptions): Promise<void> {
    const found = await this.#claim(query, timeoutOf(options), false);
    if (found) throw new AssertionError(`Did not expect ${phrase(query)}, but there was one: ${describe(found[0])}`);
    this.#surroundings.check?.();
    query.check?.();
    checkPatternKeys(query.pattern, () => this.all.flatMap((record) => query.pick(record) || []));
  }

  /** On virtual time, only a `hopeful` search goes on to wait on real time too, for whatever I/O may bring. */
  async #claim<Value>(query: Query<Record, Value>, timeout: Time, hopeful: boolean): Promise<[Value] | undefined> {
    const take = (record: Record) => {
      const picked = query.pick(record);
      const fits = picked && (query.pattern === undefined || matches(picked[0], query.pattern));
      return fits && this.#unclaimed.delete(record) ? picked : undefined;
    };
    let found: [Value] | undefined;
    for (const record of this.#unclaimed) {
      found = take(record);
      if (found) return found;
    }
    if (this.#closed) return undefined;

    let watch: (record: Record | undefined) => void = () => {};
    const over = new Promise<void>((resolve, reject) => {
      watch = (record) => {
        try {
          found = record && take(record);
          if (record && !found) return;
          resolve();
        } catch (error) {
          reject(error);
        }
        this.#watchers.delete(watch);
      };
    });
    this.#watchers.add(watch);
    try {
      const { advanceUntil } = this.#surroundings;
      if (advanceUntil) {
        const advancing = advanceUntil(() => !this.#watchers.has(watch), timeout);
        await Promise.race([over, advancing]);
        // The driver ends a pipeline that is endless, and then says why.
        if (!found) await advancing;
      }
      if (!advanceUntil || hopeful) await resolvesWithin(timeout, over);
      return found;
    } finally {
      this.#watchers.delete(watch);
    }
  }

  #arrivals<Value>({ pick }: Query<Record, Value>): string {
    const alike = this.all.filter((record) => pick(record));
    const records = alike.length > 0 ? alike : this.all;
    if (records.length === 0) return 'Nothing arrived.';
    const line = (record: Record) =>
      `  ${describe((pick(record) || [record])[0])}${this.#unclaimed.has(record) ? '' : '  (claimed by an earlier assertion)'}`;
    const half = MOST_SHOWN / 2;
    const lines =
      records.length <= MOST_SHOWN
        ? records.map(line)
        : [
            ...records.slice(0, half).map(line),
            `  … ${records.length - MOST_SHOWN} more …`,
            ...records.slice(-half).map(line),
          ];
    return [alike.length > 0 ? 'These arrived:' : 'None of that kind arrived, but these did:', ...lines].join('\n');
  }
}

function phrase({ what, pattern }: { what: string; pattern: unknown }): string {
  return pattern === undefined ? what : `${what} matching ${describe(pattern)}`;
}

const waitRules = { timeout: option.time({ min: 0n }).default(DEFAULT_TIMEOUT) };

function timeoutOf(options: WaitOptions | undefined): Time {
  return readOptions('An assertion', options, waitRules).timeout;
}
