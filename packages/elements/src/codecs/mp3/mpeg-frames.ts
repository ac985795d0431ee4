import { type ByteReader, latin1, viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { skipApe } from '../tags/ape.js';
import { id3Length, readId3v1, skipId3 } from '../tags/id3.js';
import { TrailingJunk } from '../trailing-junk.js';
import { type MpegHeader, mayHoldInfo, mpegHeaderAt, sameStream } from './frame-header.js';

/** Anything may look like one header, but hardly like this many in a row. */
const PROOF_FRAMES = 4;
const BATCH_FRAMES = 32;
/** The longest frame in free format: 640 kbit/s at 8 kHz. */
const MOST_FREE_BYTES = 5760;

export interface MpegFrame {
  readonly header: MpegHeader;
  /** Where in the file it starts. */
  readonly position: number;
  readonly bytes: Uint8Array;
}

const startsTag = (bytes: Uint8Array, at: number) => /^(TAG|ID3|APETAGEX|LYRICS)/.test(latin1(bytes, at, 8));

/**
 * Whether a stream starts `at` bytes ahead. It looks no further than it takes to tell. If it `mayBeShort`, a few frames
 * count that reach to the end, to the end of a segment or to a tag.
 */
export async function startsStream(
  reader: ByteReader,
  at: number,
  mayBeShort: boolean,
  freeBytes?: number,
): Promise<boolean> {
  const first = mpegHeaderAt(await reader.lookAhead(at + 4), at, freeBytes);
  if (!first) return false;
  let next = at;
  for (let count = 0; count < PROOF_FRAMES; count++) {
    if (mayBeShort && count > 0 && (await reader.lookAhead(next)).length === next && (await reader.segmentEndsAt(next)))
      return true;
    const header = mpegHeaderAt(await reader.lookAhead(next + 4), next, freeBytes);
    if (header?.sampleRate !== first.sampleRate || header.layer !== first.layer) {
      const bytes = await reader.lookAhead(next + 8);
      return mayBeShort && (next === bytes.length || startsTag(bytes, next) || (count > 1 && next + 4 > bytes.length));
    }
    next += header.bytes;
  }
  return true;
}

/** If a stream in free format starts here, its `freeBytes`, which only the distance between its headers shows. */
export async function measureFreeFormat(reader: ByteReader): Promise<number | undefined> {
  let held = await reader.lookAhead(4);
  const first = mpegHeaderAt(held, 0, MOST_FREE_BYTES);
  if (!first?.freeBytes) return undefined;
  const padding = first.bytes - first.freeBytes;
  for (let size = first.tagOffset; size <= MOST_FREE_BYTES; size++) {
    const next = size + padding;
    if (held.length < next + 4) held = await reader.lookAhead(next + 4);
    if (held.length < next + 4) return undefined;
    if (sameStream(first, mpegHeaderAt(held, next, MOST_FREE_BYTES)) && (await startsStream(reader, 0, true, size)))
      return size;
  }
  return undefined;
}

/** Passes over the frames of one stream by their headers alone. An hour has 138,000, so it allocates nothing for one. */
export class FrameCounter {
  readonly #stream: MpegHeader;
  /** By the bits of a header that decide its meaning. */
  readonly #headers = new Map<number, MpegHeader>();

  constructor(stream: MpegHeader) {
    this.#stream = stream;
  }

  /** Consumes up to `most` frames that the reader holds, and returns how many. It stops at anything but plain audio. */
  skip(reader: ByteReader, most: number): number {
    const { held } = reader;
    const view = new DataView(held.buffer, held.byteOffset, held.length);
    let [at, count] = [0, 0];
    for (; count < most && at + 4 <= held.length; count++) {
      const key = view.getInt32(at) >> 6;
      const header = this.#headers.get(key) ?? this.#learn(key, mpegHeaderAt(held, at, this.#stream.freeBytes));
      if (!header || at + header.bytes > held.length || mayHoldInfo(view, at, header)) break;
      at += header.bytes;
    }
    reader.consume(at);
    return count;
  }

  #learn(key: number, header: MpegHeader | undefined): MpegHeader | undefined {
    if (!header || !sameStream(header, this.#stream)) return undefined;
    this.#headers.set(key, header);
    return header;
  }
}

/** Consumes whole frames that the reader holds. This loop is outside the generator, which is slow to optimise. */
function takeBatch(reader: ByteReader, stream: MpegHeader, most: number): MpegFrame[] {
  const { held, position } = reader;
  const view = viewOf(held);
  const batch: MpegFrame[] = [];
  let at = 0;
  while (batch.length < most) {
    const header = mpegHeaderAt(held, at, stream.freeBytes);
    if (!header || !sameStream(header, stream) || at + header.bytes > held.length) break;
    if (at > 0 && mayHoldInfo(view, at, header)) break;
    batch.push({ header, position: position + at, bytes: held.subarray(at, at + header.bytes) });
    at += header.bytes;
  }
  reader.consume(at);
  return batch;
}

/**
 * Cuts a stream into whole MPEG frames, in batches, and passes over tags and damage. The frames of a batch are of one
 * stream, and only the first may be an info frame. Between two batches, the caller may consume frames itself.
 * The bytes of a batch are good only until the next is asked for.
 */
export async function* mpegFrames(file: Decoding): AsyncGenerator<MpegFrame[]> {
  const { reader } = file;
  let stream: MpegHeader | undefined;
  /** The bytes between frames that are not audio: all of them, and those that are not zero either. */
  let [lost, skipped] = [0, 0];
  /** The same since the last frame. Junk at either end is common and harmless, so it counts once a frame follows. */
  let doubtful = { lost: 0, skipped: 0 };
  let trailing: TrailingJunk | undefined;
  let span: { readonly start: number; readonly end: number } | undefined;
  for (let held = await reader.borrowAhead(4); held.length > 0; held = await reader.borrowAhead(4)) {
    const start = reader.position;
    const header = mpegHeaderAt(held, 0, stream?.freeBytes);
    const batch = stream ? takeBatch(reader, stream, BATCH_FRAMES) : [];
    if (batch.length > 0) {
      if (span) [lost, skipped] = [lost + doubtful.lost, skipped + doubtful.skipped];
      doubtful = { lost: 0, skipped: 0 };
      trailing = undefined;
      yield batch;
      span = { start: span?.start ?? start, end: reader.position };
    } else if (header && sameStream(header, stream)) {
      if ((await reader.borrowAhead(header.bytes)).length >= header.bytes) continue;
      file.warn('TRUNCATED', 'is cut short in the middle of a frame.');
      break;
    } else {
      if (await skipTag(file)) continue;
      if (span) trailing ??= await TrailingJunk.begin(file);
      const found = await resynchronise(file, stream);
      doubtful = { lost: doubtful.lost + reader.position - start, skipped: doubtful.skipped + found.junk };
      stream = found.header ?? stream;
      file.checkpoints.interrupt();
    }
  }
  trailing?.finish();
  if (span) file.refuseIfMostlyLost(lost, span.end - span.start);
  if (skipped > 0) file.warn('DAMAGED', `is damaged: ${lost} bytes of it are not audio, and were passed over.`);
}

/** Reads the tag that comes next, and returns whether there is one. */
export async function skipTag(file: Decoding): Promise<boolean> {
  const { reader } = file;
  const start = reader.position;
  const next = await reader.peek(32);
  if (id3Length(next)) await skipId3(file);
  else if (latin1(next, 0, 3) === 'TAG') readId3v1(await reader.read(128), file.metadata);
  else await skipApe(file);
  return reader.position > start;
}

/**
 * Moves on to the next stream, or to a tag, or to the end. Zeros are padding, and do not count as junk. Any bytes that
 * repeat may look like free format, so it is looked for after junk only if the `last` stream had it.
 */
async function resynchronise(
  { reader }: Decoding,
  last: MpegHeader | undefined,
): Promise<{ header?: MpegHeader; junk: number }> {
  const start = reader.position;
  let junk = 0;
  for (let held = await reader.lookAhead(10); held.length > 0; held = await reader.lookAhead(10)) {
    if (held[0] === 0xff && (await startsStream(reader, 0, true))) return { header: mpegHeaderAt(held, 0), junk };
    const freeBytes = reader.position === start || last?.freeBytes ? await measureFreeFormat(reader) : undefined;
    if (freeBytes) return { header: mpegHeaderAt(held, 0, freeBytes), junk };
    if (reader.position > start && (latin1(held, 0, 8) === 'APETAGEX' || id3Length(held))) return { junk };
    const next = held.findIndex((byte, at) => at > 0 && (byte === 0xff || byte === 0x41 || byte === 0x49));
    for (const byte of reader.consume(next > 0 ? next : held.length)) if (byte !== 0) junk++;
  }
  return { junk };
}
