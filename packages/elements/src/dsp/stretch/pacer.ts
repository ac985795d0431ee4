import type { FrameQueue } from '../frame-queue.js';
import type { TimeMap } from './time-map.js';

/** Changes the pace of interleaved floats and leaves their pitch alone. */
export interface Pacer {
  readonly input: FrameQueue;
  readonly output: FrameQueue;
  /** Where each frame of the input belongs in the output. */
  readonly map: TimeMap;
  /** The most input that it holds back at this tempo. */
  latencyFrames(tempo: number): number;
  /** Tells it that from this input frame on, resampling has multiplied the pitch by `shift`. */
  notePitch?(position: number, shift: number): void;
  /** Makes as much output as the input so far allows. */
  advance(): void;
  /** Writes the rest, up to a whole output of `length` frames. */
  finish(length: number): void;
}
