import type { MediaBuffer, StreamEvent } from '@drumhead/core';
import { DoublesInput } from '../audio/doubles-input.js';
import type { PcmFormat } from '../dsp/process.js';

/** One input of a `Concat`: its queued audio, and the events that wait for their place in that. */
export class ConcatInput extends DoublesInput {
  /** Whether it has been given any audio. */
  written = false;
  #events: { readonly event: StreamEvent; readonly position: number }[] = [];
  #taken = 0;
  #segmentEnd = 0;

  /** How many of its frames come before the next event. */
  get framesToEvent(): number {
    return (this.#events.at(0)?.position ?? Infinity) - this.#taken;
  }

  /** How many of its frames belong to segments that have ended, and so must not be kept for a cross-fade. */
  get framesOfEndedSegments(): number {
    return this.#segmentEnd - this.#taken;
  }

  override write(buffer: MediaBuffer): void {
    this.written = true;
    super.write(buffer);
  }

  /** Keeps an event until the frames that are queued now have been taken. */
  hold(event: StreamEvent): void {
    this.#events.push({ event, position: this.#taken + this.frames });
  }

  endSegment(event: StreamEvent): void {
    this.finish();
    this.#segmentEnd = this.#taken + this.frames;
    this.hold(event);
  }

  take(frames: number, { channels }: PcmFormat): Float64Array {
    this.#taken += frames;
    return this.samples.take(frames * channels);
  }

  takeDueEvents(): StreamEvent[] {
    const due = this.#events.findLastIndex(({ position }) => position <= this.#taken) + 1;
    return this.#events.splice(0, due).map(({ event }) => event);
  }

  override clear(): void {
    super.clear();
    this.#events = [];
    this.#segmentEnd = 0;
  }
}
