import { ActionError, type Pipeline, type PipelineEvent, Time } from '@drumhead/core';
import { AssertionError } from './describe.js';
import { Flood } from './flood.js';
import { DEFAULT_TIMEOUT, resolvesWithin } from './real-time.js';
import { VirtualTime } from './virtual-time.js';

/** Enough to outlast the default `terminationTimeout`, after which an end gives up on work that looks endless. */
const MOST_WAITS_FOR_WORK = 3;

/** Runs a pipeline up to points at which a test can look at it. */
export class TimeDriver {
  readonly virtual: VirtualTime | undefined;
  readonly #pipeline: Pipeline;
  readonly #ended: Promise<void>;
  /** Those who wait for the pipeline to become idle. */
  readonly #watchers = new Set<(event: PipelineEvent) => void>();
  #running = true;
  #events = 0;

  constructor(pipeline: Pipeline, virtual: boolean) {
    this.#pipeline = pipeline;
    this.virtual = virtual ? new VirtualTime() : undefined;
    const end = () => {
      this.#running = false;
    };
    pipeline.events$.subscribe((event) => {
      this.#events++;
      for (const watch of this.#watchers) watch(event);
    });
    this.#ended = pipeline.done.then(end, end);
  }

  /** Waits until the pipeline is idle. Once there is `enough`, a pipeline that never gets there is no fault. */
  async settle(enough: () => boolean = () => false): Promise<void> {
    let settled = false;
    const idle = this.#pipeline.whenIdle().then(() => {
      settled = true;
    });
    // Most ticks are over within a few microtasks, and setting a timer for each would take far longer than they do.
    for (let turn = 0; turn < 8 && !settled; turn++) await undefined;
    if (settled) return;

    const flood = new Flood();
    let watch: (event: PipelineEvent) => void = () => {};
    const flooded = new Promise<void>((resolve) => {
      watch = (event) => {
        flood.note(event);
        if (flood.excess) resolve();
      };
    });
    const over = Promise.race([idle, flooded]);
    this.#watchers.add(watch);
    try {
      while (!settled && !enough()) {
        flood.noteLinks(this.#pipeline.stats());
        if (flood.excess) throw await this.#endless(flood.excess);
        const before = this.#fingerprint();
        if ((await resolvesWithin(DEFAULT_TIMEOUT, over)) || before !== this.#fingerprint()) continue;
        const hint = 'A callback that waits for time should itself use this.sleep, which virtual time can see.';
        throw this.#stuck(
          `The pipeline did not become idle, and nothing moved for ${Time.pretty(DEFAULT_TIMEOUT)}. ${hint}`,
        );
      }
    } finally {
      this.#watchers.delete(watch);
    }
  }

  /** Terminates the pipeline, or it would go on filling the memory after the test has failed. */
  async #endless(excess: string): Promise<AssertionError> {
    await this.#pipeline.terminate({ force: true });
    return new AssertionError(
      `The pipeline did not become idle: ${excess} with no pause, so it was terminated. A source seems to be endless. ` +
        'Give it an end, or use a TestingSink with autodemand: false. For a stream that is just long, await done.',
    );
  }

  async advance(duration: Time, enough: () => boolean = () => false): Promise<void> {
    const { virtual } = this;
    if (!virtual) {
      const fix = 'Start it with virtualTime: true.';
      throw new ActionError('NOT_VIRTUAL', {
        problem: 'This pipeline runs on real time, which cannot be advanced.',
        fix,
      });
    }
    const end = virtual.now() + duration;
    do await this.settle(enough);
    while (!enough() && virtual.ringNext(end));
    if (!enough()) virtual.moveTo(end);
  }

  async finish(limit: Time): Promise<void> {
    const { virtual } = this;
    const end = (virtual?.now() ?? 0n) + limit;
    let waitsForWork = 0;
    while (this.#running) {
      await this.settle();
      if (virtual?.ringNext(end)) continue;
      const before = this.#fingerprint();
      if ((await resolvesWithin(DEFAULT_TIMEOUT, this.#ended)) || before !== this.#fingerprint()) continue;
      const awaitsWork = this.#pipeline.holds().some(({ reason }) => reason === 'backgroundWork');
      if (awaitsWork && ++waitsForWork <= MOST_WAITS_FOR_WORK) continue;
      throw this.#stuck('The pipeline did not finish.');
    }
  }

  /** Changes whenever anything happens. */
  #fingerprint(): number {
    return this.#pipeline.stats().links.reduce((sum, link) => sum + link.movedBuffers + link.movedBytes, this.#events);
  }

  #stuck(problem: string): AssertionError {
    return new AssertionError(`${problem}\n${this.#pipeline.explain()}`);
  }
}
