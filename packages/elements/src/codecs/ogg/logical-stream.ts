import type { AudioInfo, Decoded } from '../decoding.js';
import type { Page } from './pages.js';

export type PageAudio = number | Decoded | readonly AudioInfo[];

/** Decodes one of the streams in an Ogg file, from its first page on. */
export interface LogicalStream {
  /**
   * Takes a page, and the packets that end on it. `afterLoss` says that pages are missing before it. If the page gives
   * no more than `unwanted` frames, it returns just their number, which is far quicker than a generator.
   */
  push(page: Page, packets: Uint8Array[], unwanted: number, afterLoss: boolean): PageAudio;
  /** What it has counted so far, as plain data for a checkpoint. Setting it goes on from a later page of the stream. */
  progress?: unknown;
  /** Copies the packets that it has kept from counted pages, as their memory is about to be used again. */
  copyKept?(): void;
  /** Whether it can `jump` now. */
  readonly mayJump?: boolean;
  /** Moves the reader on from one page to the end of a later one, and returns that. Their positions are both exact. */
  jump?(from: Page, mostFrames: number): Promise<Page | undefined>;
  /** Yields what it was holding back. */
  finish(): Decoded;
  close(): void;
}

/** For 3 to 8 channels: which of the channels of Vorbis and Opus belongs at each place of a WAV file. */
const SURROUND_ORDERS = [
  [0, 2, 1],
  [0, 1, 2, 3],
  [0, 2, 1, 3, 4],
  [0, 2, 1, 5, 3, 4],
  [0, 2, 1, 6, 5, 3, 4],
  [0, 2, 1, 7, 5, 6, 3, 4],
];

export function inWavOrder<Channel>(channels: readonly Channel[]): readonly Channel[] {
  return SURROUND_ORDERS[channels.length - 3]?.map((index) => channels[index]) ?? channels;
}
