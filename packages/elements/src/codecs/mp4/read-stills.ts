// Some programs store cover art as a track of video that has one image in it.

import { MediaError } from '../../errors.js';
import type { Decoding } from '../decoding.js';
import { MOST_TAG_BYTES } from '../tags/metadata.js';
import { imageTypeOf, keepPicture } from '../tags/pictures.js';
import { findBox, findBoxes, uint } from './boxes.js';
import { handlerOf } from './movie.js';
import { chapterTracksIn } from './read-chapters.js';
import { SampleTable } from './sample-table.js';

/** No file has more covers than this in such tracks, but a damaged one may seem to. */
const MOST_STILLS = 16;

/** The sample tables of the video tracks that have one sample. */
export function stillTracksIn(moov: Uint8Array): Uint8Array[] {
  const ofChapters = new Set(chapterTracksIn(moov).map(({ byteOffset }) => byteOffset));
  return findBoxes(moov, 'trak')
    .filter((trak) => handlerOf(trak) === 'vide' && !ofChapters.has(trak.byteOffset))
    .flatMap((trak) => findBox(trak, 'mdia', 'minf', 'stbl') ?? [])
    .filter((stbl) => uint(findBox(stbl, 'stsz'), 8) === 1)
    .slice(0, MOST_STILLS);
}

/** Keeps the sample of such a track if it is an image. It needs a reader with `access`. */
export async function readStill(file: Decoding, stbl: Uint8Array): Promise<void> {
  const { access } = file.reader;
  try {
    const [sample] = new SampleTable(file, stbl).samples();
    if (!access || !sample || sample.position + sample.bytes > access.size) return;
    if (sample.bytes > MOST_TAG_BYTES) return file.dropsLargeTag();
    const bytes = await access.readAt(sample.position, sample.bytes);
    if (imageTypeOf(bytes)) keepPicture(file.metadata, { bytes });
  } catch (error) {
    if (!(error instanceof MediaError)) throw error;
    file.metadata.drop('cover art that cannot be read');
  }
}
