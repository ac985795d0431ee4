import type { SeekIndex } from '../codecs/checkpoints.js';
import type { AudioInfo } from '../codecs/decoding.js';
import type { FileMetadata } from '../codecs/file-metadata.js';
import type { FileInfo } from '../codecs/probe.js';
import type { PcmFormat } from '../dsp/process.js';
import type { Frames } from './frames.js';

/** What a look at a file has shown. */
export interface RecordingFacts extends Pick<AudioInfo, 'codec' | 'lossy'> {
  /** Tells it from the others in a cache's keys. */
  readonly id: number;
  readonly format: PcmFormat;
  /** Infinity for a pipe or a stream, which can be read only once. */
  readonly frames: number;
  readonly index?: SeekIndex;
}

/** A file's metadata, with the facts that it takes to pass that on. */
export interface SourceMetadata extends FileMetadata, Pick<FileInfo, 'container' | 'track' | 'tracks'> {}

/** One file that clips play. */
export interface Recording extends RecordingFacts {
  read(from: number, to: number): Frames;
  /** Only in a library that `keepsMetadata`. Of a pipe, it is what has come so far. */
  readonly metadataSoFar?: (() => Promise<SourceMetadata>) | undefined;
}
