import type { MediaBuffer, StreamFormat } from '@drumhead/core';
import { TestingSource } from '../elements/sources.js';

/** The buffers of one stream. */
export type Buffers = readonly MediaBuffer<unknown>[];

/** Feeds one input of the element under test. It sends what it is given as soon as there is demand for it. */
export class Feeder {
  readonly source: TestingSource;
  #waiting: Buffers = [];
  #sent = 0;
  #ending = false;
  #demanded = false;

  constructor(streamFormat: StreamFormat) {
    const output = () => {
      this.#demanded = true;
      this.#send();
    };
    this.source = new TestingSource({ streamFormat, output });
  }

  /** Adds buffers to the stream. */
  push(buffers: Buffers): this {
    this.#waiting = [...this.#waiting, ...buffers];
    this.#send();
    return this;
  }

  /** Ends the stream together with the last buffer that it has been given. */
  end(): void {
    this.#ending = true;
    this.#send();
  }

  /** Discards what is queued on the link, and tells the element so. */
  flush(): void {
    this.source.output.flush();
  }

  #send(): void {
    const { output } = this.source;
    if (!this.#demanded || output.ended) return;
    while (this.#sent < this.#waiting.length && output.room > 0) output.send(this.#waiting[this.#sent++]);
    if (this.#ending && this.#sent === this.#waiting.length) output.end();
  }
}
