import type { Time } from '@drumhead/core';
import { framesToTime, type RawAudio } from '../audio/raw-audio.js';
import type { Decoding, WavChunk } from './decoding.js';
import { closeChapters } from './tags/chapters.js';
import { type Chapter, joinValues, type Picture, type TagLists, type Tags } from './tags/metadata.js';
import { cuesAsChapters } from './wav/cues.js';
import { readTagChunks } from './wav/tag-chunks.js';

/** What a file carries beside its sound. */
export interface FileMetadata {
  /** Several values of one tag are joined by `"; "`. */
  readonly tags: Tags;
  /** The same tags with their values apart, for the `tags` of an encoder. */
  readonly tagLists: TagLists;
  readonly pictures: readonly Picture[];
  /** In order. One that the file gives no end lasts until the next, or to the end of the file. */
  readonly chapters: readonly Chapter[];
  /** A WAV file's metadata as it is stored, for the `chunks` of a `WavEncoder`. */
  readonly chunks: readonly WavChunk[];
  /** Names for the metadata that Drumhead does not read, such as `the ID3 frame GEOB`. */
  readonly otherMetadata: readonly string[];
}

/** What the parser has come across so far. Without a `duration`, it goes by what the format states. */
export async function metadataOf(file: Decoding, format: RawAudio, duration?: Time): Promise<FileMetadata> {
  const { metadata, wavChunks } = file;
  const { sampleRate, totalFrames } = format;
  await readTagChunks(wavChunks, metadata);
  metadata.offerChapters(cuesAsChapters(wavChunks, sampleRate));
  const tagLists = metadata.tags;
  return {
    tags: Object.fromEntries(Object.entries(tagLists).map(([name, values]) => [name, joinValues(values)])),
    tagLists,
    pictures: [...metadata.pictures],
    chapters: closeChapters(
      metadata.chapters,
      duration ?? (totalFrames ? framesToTime(totalFrames, format) : undefined),
    ),
    chunks: [...wavChunks],
    otherMetadata: [...metadata.dropped],
  };
}
