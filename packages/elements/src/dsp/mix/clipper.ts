import type { FrameQueue } from '../frame-queue.js';
import type { Arena } from '../memory.js';
import type { SampleLayout } from '../sample-format.js';

/** What a clipper works on: totals as doubles, which must come to lie between -1 and the layout's highest value. */
export interface Totals {
  readonly arena: Arena;
  readonly queue: FrameQueue;
  readonly channels: number;
  readonly sampleRate: number;
  readonly layout: SampleLayout;
}

/** Brings totals into range, in place. It may need to see later frames before it can settle earlier ones. */
export interface Clipper {
  /** Takes in the frames that have been added to the queue, and returns the position up to which all are settled. */
  settle(): number;
  /** Settles all that is left. Frames that are added afterwards are a new beginning. */
  finish(): void;
}
