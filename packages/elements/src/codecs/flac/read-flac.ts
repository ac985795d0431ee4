import { viewOf } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { readComments } from '../tags/vorbis-comments.js';
import { decodeFlac, describeFlac } from './flac-codec.js';
import { flacFrames } from './flac-frames.js';
import { BlockType, readStreamInfo, STREAM_INFO_BYTES, type StreamInfo } from './stream-info.js';

async function readMetadata(file: Decoding): Promise<StreamInfo> {
  await file.require(4, 'header');
  let info: StreamInfo | undefined;
  for (let last = false; !last; ) {
    const header = await file.require(4, 'metadata');
    const [type, size] = [header[0] & 127, viewOf(header).getUint32(0) & 0xff_ffff];
    last = header[0] >= 128;
    if (!info && (type !== BlockType.streamInfo || size < STREAM_INFO_BYTES)) break;
    if (!info) info = readStreamInfo(await file.require(size, 'STREAMINFO block'));
    else if (type === BlockType.streamInfo) throw file.damaged('has two STREAMINFO blocks');
    else if (type === BlockType.comments) readComments(await file.require(size, 'comments'), file.tags);
    else if ((await file.reader.skip(size)) < size)
      throw file.damaged(`ends at byte ${file.reader.position}, inside its metadata`);
  }
  if (info) return info;
  throw file.damaged('does not start with a STREAMINFO block');
}

export async function* readFlac(file: Decoding): Decoded {
  const info = await readMetadata(file);
  const hasBody = (await file.reader.peek(1)).length > 0;
  let frames = 0;
  yield describeFlac(file, 'flac', info);
  for await (const frame of flacFrames(file, info)) {
    frames += frame.frames;
    yield decodeFlac(file, frame, info);
  }
  if (frames === 0 && (hasBody || info.totalFrames > 0)) throw file.damaged('has no FLAC frame that can be read');
  if (frames < info.totalFrames)
    file.warn('TRUNCATED', `is cut short: it has ${frames} of its ${info.totalFrames} frames.`);
}
