import { option, readOptions } from '@drumhead/core';
import { type AacOptions, aacRules } from '../aac/packet-encoder.js';
import type { ByteOutput } from '../encoder.js';
import { languageCode, type Metadata, type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { AacFileEncoder } from './aac-file-encoder.js';
import { userData } from './mp4-metadata.js';
import { type Mp4Kind, Mp4Muxer } from './mp4-muxer.js';
import type { Muxer, SoundTrack, VideoTrack } from './muxer.js';

/** Options of an {@link Mp4Encoder}. */
export interface Mp4EncoderOptions extends AacOptions, MetadataOptions {
  /** What the file says that it is. By default `'m4a'`; players take `'m4b'` for an audiobook. */
  readonly kind?: 'm4a' | 'm4b' | 'mp4' | undefined;
}

const rules = { ...aacRules, ...metadataRules, kind: option.oneOf(['m4a', 'm4b', 'mp4']).default('m4a') };

/**
 * Writes gapless AAC-LC in an M4A, M4B or MP4 file, in mono or stereo at up to 96 kHz. It sends fragments, which can be
 * played as they come. At the end, a `FileSink` turns those into an ordinary file with its index first.
 */
export class Mp4Encoder extends AacFileEncoder {
  readonly #kind: Mp4Kind;
  readonly #metadata: Metadata;

  constructor(options?: Mp4EncoderOptions) {
    const { bitrateKbps, kind, ...metadata } = readOptions('Mp4Encoder', options, rules);
    super('mp4', bitrateKbps);
    this.#kind = kind;
    this.#metadata = metadata;
  }

  /** @internal */
  protected openMuxer(output: ByteOutput, sound: SoundTrack, video: VideoTrack | undefined): Muxer {
    const [kind, metadata] = [this.#kind, this.#metadata];
    const udta = userData(metadata, kind === 'm4b', this.droppedMetadata);
    return new Mp4Muxer(output, {
      kind,
      sound,
      video,
      udta,
      chapters: metadata.chapters,
      language: languageCode(metadata.tags),
    });
  }
}
