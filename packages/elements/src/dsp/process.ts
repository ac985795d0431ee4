import { option } from '@drumhead/core';
import type { ChannelLayout } from './channels.js';
import type { SampleFormat } from './sample-format.js';

export const MOST_CHANNELS = 256;
export const HIGHEST_RATE = 3_072_000;

export const channelsRule = option.integer({ min: 1, max: MOST_CHANNELS });
export const sampleRateRule = option.integer({ min: 1, max: HIGHEST_RATE });

/** What it takes to read a run of bytes as audio. */
export interface PcmFormat extends ChannelLayout {
  readonly sampleFormat: SampleFormat;
  readonly sampleRate: number;
}

/** Takes whole frames, which it is free to keep. */
export interface Emit {
  (frames: Uint8Array): void;
  /** Set by one that only copies them, before it does anything else. It may then be shown the kernels' own memory. */
  readonly borrows?: boolean;
}

/** Turns one stream of audio into another, whose frames it hands to an `Emit` as they become ready. */
export interface Process {
  /** Takes whole frames. It may emit them as they are before it returns, but must copy any that it holds for later. */
  write(frames: Uint8Array): void;
  /** Emits all that it holds. Nothing is written afterwards. */
  finish(): void;
  /** Gives back its memory. */
  close(): void;
  /** How many samples did not fit the output's format. */
  readonly clamped: number;
  /** How many frames it has yet to emit for the input so far. It is undefined in a process that never holds any. */
  readonly owedFrames?: number | undefined;
  /** Emits all that it holds, and goes on. A process that holds frames and lacks this is finished and replaced instead. */
  drain?(): void;
}

/** Work is done in pieces of about this many samples, which stay in the processor's cache. */
const PIECE_SAMPLES = 32_768;

/** Calls `work` for pieces of `frames`. They are shorter where each makes `growth` times as much output. */
export function inPieces(frames: Uint8Array, frameBytes: number, channels: number, growth: number, work: Emit): void {
  const pieceBytes = frameBytes * Math.ceil(PIECE_SAMPLES / channels / Math.max(growth / 4, 1));
  for (let offset = 0; offset < frames.length; offset += pieceBytes) work(frames.subarray(offset, offset + pieceBytes));
}

export const passThrough = (emit: Emit): Process => ({ write: emit, finish() {}, close() {}, clamped: 0 });

/** One process that feeds another. */
export function inSeries(makeFirst: (emit: Emit) => Process, second: Process): Process {
  const first = makeFirst((frames) => second.write(frames));
  return {
    write: (frames) => first.write(frames),
    finish() {
      first.finish();
      second.finish();
    },
    close() {
      first.close();
      second.close();
    },
    get clamped() {
      return first.clamped + second.clamped;
    },
  };
}

/** Processes that are each given the same frames. Any that is undefined is left out. */
export function sideBySide(given: readonly (Process | undefined)[]): Process {
  const all = given.filter((process) => process !== undefined);
  return {
    write(frames) {
      for (const process of all) process.write(frames);
    },
    finish() {
      for (const process of all) process.finish();
    },
    close() {
      for (const process of all) process.close();
    },
    get clamped() {
      return all.reduce((sum, { clamped }) => sum + clamped, 0);
    },
  };
}
