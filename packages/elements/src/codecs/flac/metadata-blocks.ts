// The blocks that follow STREAMINFO, in a FLAC file or in Ogg.

import { joinBytes } from '../../dsp/bytes.js';
import type { Decoding } from '../decoding.js';
import { type Metadata, MOST_TAG_BYTES } from '../tags/metadata.js';
import { readPictureBlock, writePictureBlock } from '../tags/pictures.js';
import { commentsIn, MASK_KEY, readComments, writeComments } from '../tags/vorbis-comments.js';
import { readCueSheet, suitsCueSheet, writeCueSheet } from './cue-sheet.js';
import { BlockType, metadataBlock, type StreamInfo } from './stream-info.js';

/** Whether {@link readBlock} has a use for a type of block. The comments are always needed, for the speakers. */
export const isWanted = ({ keepsMetadata }: Decoding, type: number): boolean =>
  type === BlockType.comments ||
  (keepsMetadata && (type === BlockType.picture || type === BlockType.cueSheet || type === BlockType.application));

/** Takes the metadata in a block. It returns `info`, with the speakers if the block names them. */
export function readBlock(file: Decoding, type: number, bytes: Uint8Array, info: StreamInfo): StreamInfo {
  const { keepsMetadata, metadata } = file;
  if (keepsMetadata) {
    if (type === BlockType.comments) readComments(bytes, metadata);
    if (type === BlockType.picture) readPictureBlock(bytes, metadata);
    if (type === BlockType.cueSheet) readCueSheet(bytes, info.sampleRate, metadata);
    if (type === BlockType.application) metadata.drop("FLAC's APPLICATION blocks");
  }
  for (const [key, value] of type === BlockType.comments ? commentsIn(bytes) : [])
    if (key === MASK_KEY) return { ...info, channelMask: Number(value) >>> 0 || undefined };
  return info;
}

/** All the blocks after STREAMINFO. Chapters go in the comments, unless they have no titles and suit a cue sheet. */
export function writeBlocks(
  metadata: Metadata,
  { sampleRate, channelMask }: StreamInfo,
  dropped: Set<string>,
): Uint8Array {
  const tags = {
    ...metadata.tags,
    ...(channelMask !== undefined && { [MASK_KEY]: [`0x${channelMask.toString(16)}`] }),
  };
  const inCueSheet = suitsCueSheet(metadata.chapters);
  const blocks: [type: number, bytes: Uint8Array][] = [
    [BlockType.comments, writeComments({ tags, pictures: [], chapters: inCueSheet ? [] : metadata.chapters }, dropped)],
  ];
  if (inCueSheet) blocks.push([BlockType.cueSheet, writeCueSheet(metadata.chapters, sampleRate)]);
  for (const bytes of metadata.pictures.map(writePictureBlock)) {
    if (bytes.length < MOST_TAG_BYTES) blocks.push([BlockType.picture, bytes]);
    else dropped.add('cover art (too large)');
  }
  return joinBytes(blocks.map(([type, bytes], index) => metadataBlock(type, bytes, index === blocks.length - 1)));
}
