// A FLAC frame does not say how long it is. It ends where its checksum comes out right and the next header begins.
// Where no header follows, at the end or before damage or in a live stream, it is parsed to find its end.

import { ByteReader, latin1 } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { TrailingJunk } from '../trailing-junk.js';
import { type FlacRun, type FrameHeader, flacHeaderAt, formatOf, LONGEST_HEADER, sameShape } from './frame-header.js';
import { crc16, findRun, parsedLength } from './frame-reader.js';
import type { Landmark, LandmarkFinder } from './jumps.js';
import type { StreamInfo } from './stream-info.js';

/** The signature, and the header of a STREAMINFO block. */
export const startsFlac = (bytes: Uint8Array, at = 0): boolean =>
  bytes[at] === 0x66 && ['fLaC\0\0\0\x22', 'fLaC\x80\0\0\x22'].includes(latin1(bytes, at, 8));

function nextHeader(bytes: Uint8Array, from: number): number {
  let at = bytes.indexOf(0xff, from);
  while (at >= 0 && !flacHeaderAt(bytes, at)) at = bytes.indexOf(0xff, at + 1);
  return at;
}

/** The header that comes next, if one does. A frame of silence is shorter than the longest header. */
async function peekHeader(reader: ByteReader): Promise<FrameHeader | undefined> {
  for (let wanted = 1; ; ) {
    const held = await reader.borrowAhead(wanted);
    const header = flacHeaderAt(held, 0);
    if (header || held.length < wanted || held.length >= LONGEST_HEADER) return header;
    wanted = held.length + 1;
  }
}

/** An encoder may do worse than plain samples, though not by this much. */
export const mostBytesOf = (frames: number, { channels, bits }: StreamInfo): number =>
  Math.ceil((frames * channels * bits) / 4) + 1024;

/** The length of the frame that comes next, or 0 if it is not whole. It waits for no byte beyond a sound frame. */
async function frameLength(reader: ByteReader, header: FrameHeader, stream: StreamInfo): Promise<number> {
  const info = formatOf(header, stream);
  const limit = mostBytesOf(header.frames, info);
  for (let [seen, crc] = [0, 0]; ; ) {
    const bytes = (await reader.borrowAhead(seen + 1)).subarray(0, limit);
    // A header may have begun in what was seen before, so the checksum stays that far behind.
    let checked = Math.max(seen - LONGEST_HEADER, 0);
    let sum = crc;
    for (let at = nextHeader(bytes, checked || 1); at > 0; at = nextHeader(bytes, at + 1)) {
      sum = crc16(bytes.subarray(checked, at), sum);
      checked = at;
      if (sum === 0) return at;
    }
    const final = bytes.length === seen || bytes.length === limit;
    if (final || crc16(bytes.subarray(checked), sum) === 0) {
      const length = parsedLength({ ...header, bytes }, info);
      if (length > 0 && crc16(bytes.subarray(0, length)) === 0) return length;
      if (final) return 0;
    }
    crc = crc16(bytes.subarray(Math.max(seen - LONGEST_HEADER, 0), Math.max(bytes.length - LONGEST_HEADER, 0)), crc);
    seen = bytes.length;
  }
}

/** The frames that come next and are held, or else the one that has begun. Undefined if that is not whole. */
async function nextRun({ reader, unwanted, checkpoints }: Decoding, header: FrameHeader, stream: StreamInfo) {
  // A run that is only counted ends before the first frame that must be decoded, and where a checkpoint is due.
  const mostBytes = unwanted > 0 ? checkpoints.bytesUntilDue : Infinity;
  const runIn = (held: Uint8Array) =>
    findRun(held.subarray(0, mostBytes), header, formatOf(header, stream), unwanted || Infinity);
  const run = runIn(reader.held);
  if (run) return run;
  const length = await frameLength(reader, header, stream);
  if (length === 0) return undefined;
  // The wait for the end of that frame may have brought many more.
  const { held } = reader;
  return runIn(held) ?? { ...header, bytes: held.subarray(0, length), runFrames: header.frames };
}

/** Passes over at least one byte, and up to what may be a frame or another file. */
async function skipJunk(reader: ByteReader): Promise<void> {
  const held = await reader.lookAhead(1);
  const [frame, judged] = [nextHeader(held, 1), Math.max(held.length - LONGEST_HEADER, 1)];
  const junk = held.subarray(0, frame < 0 ? judged : Math.min(frame, judged));
  let file = junk.indexOf(0x66, 1);
  while (file >= 0 && !startsFlac(held, file)) file = junk.indexOf(0x66, file + 1);
  reader.consume(file < 0 ? junk.length : file);
}

/** Finds frames that are numbered in the same way as `model`, and have its format. */
export function framesLike(model: FrameHeader, stream: StreamInfo): LandmarkFinder<Landmark> {
  const reach = mostBytesOf(Math.max(model.frames, stream.longestBlock), formatOf(model, stream));
  return async (access, position) => {
    const reader = ByteReader.at(access, position);
    while (reader.position < position + reach && (await reader.lookAhead(1)).length > 0) {
      const header = await peekHeader(reader);
      if (header && (await frameLength(reader, header, stream)) > 0) {
        const sameCount = header.variable === model.variable && (model.variable || header.frames === model.frames);
        return sameCount && sameShape(header, model)
          ? { position: reader.position, frame: header.firstFrame }
          : undefined;
      }
      await skipJunk(reader);
    }
    return undefined;
  };
}

/**
 * Cuts a stream into runs of frames whose checksums are right, and passes over the rest. It stops where another file
 * starts. Between two runs, the caller may jump to a later one.
 */
export async function* flacFrames(file: Decoding, info: StreamInfo): AsyncGenerator<FlacRun> {
  const { reader } = file;
  /** Where the bytes start that have been passed over since the last frame, and whether a frame began in them. */
  let junk: { readonly position: number; readonly trailing: TrailingJunk | undefined; broken: boolean } | undefined;
  const start = reader.position;
  let [end, lost] = [start, 0];
  for (;;) {
    const header = await peekHeader(reader);
    const run = header && (await nextRun(file, header, info));
    if (junk && (run || (header && junk.broken)))
      file.warn('DAMAGED', `is damaged near byte ${junk.position}, and what cannot be read there is left out.`);
    if (run) {
      if (junk) file.checkpoints.interrupt();
      junk = undefined;
      lost += reader.position - end;
      reader.consume(run.bytes.length);
      yield run;
      end = reader.position;
      continue;
    }
    const held = await reader.lookAhead(1);
    if (held.length === 0 || startsFlac(held)) break;
    // A frame that is cut short starts as ADTS does.
    junk ??= {
      position: reader.position,
      trailing: header ? undefined : await TrailingJunk.begin(file),
      broken: false,
    };
    if (header) junk.broken = true;
    await skipJunk(reader);
  }
  file.refuseIfMostlyLost(lost, end - start);
  junk?.trailing?.finish();
  if (junk?.broken) file.warn('TRUNCATED', 'is cut short in the middle of a frame.');
}
