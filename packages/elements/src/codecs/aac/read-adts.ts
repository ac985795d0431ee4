// ADTS is AAC with a header on every packet, as in .aac files, radio streams and MPEG-TS. It says nothing of priming.

import type { ByteReader } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { skipTag } from '../mp3/mpeg-frames.js';
import { FramedTrack, type Framing } from '../tracks/framed-track.js';
import { skipTo } from '../tracks/resync.js';
import { unreadable } from '../tracks/track.js';
import { TrailingJunk } from '../trailing-junk.js';
import { aacCoding } from './aac-coding.js';
import { ADTS_HEADER_BYTES, adtsBytesAt, adtsFormatAt, startsAdts } from './adts-header.js';

export const ADTS_FRAMING: Framing = {
  headerBytes: ADTS_HEADER_BYTES,
  bytesAt: adtsBytesAt,
  formatAt: adtsFormatAt,
  // The decoder reads the headers itself.
  codingOf: (frame) => (frame[6] & 3 ? unreadable('multi-block ADTS') : aacCoding(new Uint8Array(0))),
};

/** Moves on to the next run of frames, and returns whether there is one. */
async function resynchronise(reader: ByteReader): Promise<boolean> {
  while (await skipTo(reader, ADTS_HEADER_BYTES, (bytes, at) => adtsBytesAt(bytes, at) > 0))
    if (await startsAdts(reader, 0, true)) return true;
  return false;
}

export async function* readAdts(file: Decoding): Decoded {
  const { reader } = file;
  const track = new FramedTrack(file, 'adts', ADTS_FRAMING);
  let cutShort = false;
  try {
    while (!cutShort && (await reader.lookAhead(ADTS_HEADER_BYTES)).length > 0) {
      const [start, { decoder }] = [reader.position, track];
      if (decoder && track.continuesAt(reader.held, 0)) {
        const bytes = adtsBytesAt(reader.held, 0);
        cutShort = (await reader.lookAhead(bytes)).length < bytes;
        reader.consume(track.take(reader.held, 0));
        decoder.visitCheckpoint(true);
        yield* decoder.drain();
      } else if (await startsAdts(reader, 0, true)) {
        yield* track.begin(reader.held);
      } else if (!(await skipTag(file))) {
        const trailing = await TrailingJunk.begin(file);
        // Junk at the start is common and harmless.
        if (await resynchronise(reader)) decoder?.lose(start, reader.position);
        else trailing.finish();
      }
    }
    yield* track.finish(cutShort);
  } finally {
    track.close();
  }
}
