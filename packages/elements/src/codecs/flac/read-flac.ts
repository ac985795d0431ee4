import { MediaError } from '../../errors.js';
import { viewOf } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { describeFlac, FlacDecoder } from './flac-codec.js';
import { flacFrames, framesLike, startsFlac } from './flac-frames.js';
import { Jumps } from './jumps.js';
import { isWanted, readBlock } from './metadata-blocks.js';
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
    else if (isWanted(file, type)) info = readBlock(file, type, await file.require(size, 'metadata'), info);
    else if ((await file.reader.skip(size)) < size)
      throw file.damaged(`ends at byte ${file.reader.position}, inside its metadata`);
  }
  if (info) return info;
  throw file.damaged('does not start with a STREAMINFO block');
}

async function* readFrames(file: Decoding, info: StreamInfo, first: boolean): Decoded {
  const hasBody = (await file.reader.peek(1)).length > 0 && !startsFlac(await file.reader.peek(8));
  let frames = 0;
  yield describeFlac(file, 'flac', info);
  const [decoder, jumps] = [new FlacDecoder(file, 'flac', info), new Jumps(file.reader, info.totalFrames)];
  let next = 0;
  for await (const run of flacFrames(file, info)) {
    // Numbers are trusted only where they agree with the frames' lengths.
    const isNumbered = run.firstFrame === next;
    next = run.firstFrame + run.runFrames;
    frames += run.runFrames;
    yield* decoder.decode(run);
    if (file.unwanted === 0) continue;
    const { checkpoints, target } = file;
    const known = checkpoints.isDue && checkpoints.visit(target.given, file.unwanted, undefined);
    const searched =
      !known && isNumbered && jumps.isDue && (await jumps.jump(next, file.unwanted, framesLike(run, info)));
    const passed = known ? known.frame - target.given : searched ? searched.frame - next : 0;
    frames += passed;
    if (passed > 0) yield passed;
  }
  if (first && frames === 0 && (hasBody || info.totalFrames > 0))
    throw file.damaged('has no FLAC frame that can be read');
  if (frames < info.totalFrames)
    file.warn('TRUNCATED', `is cut short: it has ${frames} of its ${info.totalFrames} frames.`);
}

/** Files that are joined end to end are all read. The tags are those of the first. */
export async function* readFlac(file: Decoding): Decoded {
  yield* readFrames(file, await readMetadata(file), true);
  while (startsFlac(await file.reader.peek(8))) {
    const info = await readMetadata(file).catch((error) => {
      if (!(error instanceof MediaError)) throw error;
    });
    if (!info) return file.warn('DAMAGED', 'is followed by another FLAC file, whose header cannot be read.');
    yield* readFrames(file, info, false);
  }
}
