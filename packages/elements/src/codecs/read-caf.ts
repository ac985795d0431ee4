// Reads Apple's Core Audio Format. A compressed file has a table of its packets, which may come after them.

import { alacCoding } from './alac/alac-coding.js';
import { latin1, viewOf } from './byte-reader.js';
import { type Decoded, type Decoding, MOST_TAG_BYTES } from './decoding.js';
import { checkRows, findBox, uint } from './mp4/boxes.js';
import { describedCoding } from './mp4/sample-entry.js';
import { opusCoding } from './opus/opus-coding.js';
import { opusHeadOf } from './opus/opus-head.js';
import { type SampleCoding, SampleReader } from './sample-data.js';
import { CafMetadata } from './tags/caf-chunks.js';
import { appleCoding } from './tracks/apple-codings.js';
import { flacCoding, linearCoding } from './tracks/packet-codecs.js';
import { type Coding, chooseTrack, type PacketCodec } from './tracks/track.js';
import { MOST_SKIPS_IN_A_ROW, type Span, TrackDecoder } from './tracks/track-decoder.js';

const CHUNK_HEADER_BYTES = 12;
const TABLE_HEADER_BYTES = 24;
const Lpcm = { float: 1, littleEndian: 2 } as const;
const NOTHING = new Uint8Array(0);

/** The `desc` chunk. Where the size or the length of a packet is 0, the table gives it for each. */
interface Description {
  readonly sampleRate: number;
  readonly type: string;
  readonly flags: number;
  readonly packetBytes: number;
  readonly packetFrames: number;
  readonly channels: number;
  readonly bits: number;
}

function readDescription(file: Decoding, desc: Uint8Array | undefined): Description {
  if (!desc || desc.length < 32) throw file.damaged('has no desc chunk before its audio');
  const [flags, packetBytes, packetFrames, channels, bits] = [12, 16, 20, 24, 28].map((at) => uint(desc, at));
  const sampleRate = Math.round(viewOf(desc).getFloat64(0));
  return { sampleRate, type: latin1(desc, 8, 4), flags, packetBytes, packetFrames, channels, bits };
}

function codingOf({ type, flags, bits, packetBytes, sampleRate, channels }: Description, cookie: Uint8Array): Coding {
  const shape = { sampleRate, channels };
  // Samples may lie in wider slots than they need.
  const slotBits = Math.max(bits, (8 * packetBytes) / channels);
  if (type === 'lpcm')
    return linearCoding(shape, flags & Lpcm.float ? 'f' : 's', slotBits, (flags & Lpcm.littleEndian) > 0);
  if (/^aac[ hple]$/.test(type)) return describedCoding(cookie);
  if (type === 'alac') return alacCoding(cookie);
  if (type === 'flac') return flacCoding(findBox(cookie, 'dfLa')?.subarray(8) ?? cookie);
  if (type === 'opus') return opusCoding(latin1(cookie, 0, 8) === 'OpusHead' ? cookie : opusHeadOf(channels));
  return appleCoding(type, shape, packetBytes);
}

/**
 * Reads up to the next `data` chunk, and returns the size of that if there is one. The chunks that describe the audio go
 * in `chunks`, if they are still wanted.
 */
async function readChunks(
  file: Decoding,
  metadata: CafMetadata,
  chunks?: Map<string, Uint8Array>,
): Promise<number | undefined> {
  const { reader } = file;
  while ((await reader.peek(CHUNK_HEADER_BYTES)).length === CHUNK_HEADER_BYTES) {
    const header = reader.consume(CHUNK_HEADER_BYTES);
    const [type, size] = [latin1(header, 0, 4), header[4] === 0xff ? Infinity : uint(header, 4, 8)];
    if (type === 'data') return size;
    if (type === 'caff') file.leavesOutJoinedFile();
    if (type === 'caff' || !/^[ -~]{4}$/.test(type)) break;
    if (!['desc', 'kuki', 'pakt'].includes(type)) await metadata.read(type, size);
    else if (chunks) chunks.set(type, await file.require(size, `${type} chunk`));
    else await reader.skip(size);
  }
  return undefined;
}

/** The size of each packet. The numbers of the table come seven bits at a time. */
function* packetSizes({ packetBytes, packetFrames }: Description, table: Uint8Array, dataBytes: number) {
  let at = TABLE_HEADER_BYTES;
  const next = () => {
    let value = 0;
    do value = 128 * value + (table[at] & 127);
    while (table[at++] & 128);
    return value;
  };
  for (let left = packetBytes > 0 ? Math.floor(dataBytes / packetBytes) : uint(table, 0, 8); left > 0; left--) {
    yield packetBytes || next();
    if (packetFrames === 0) next();
  }
}

async function* readBlocks(file: Decoding, blocks: SampleCoding, dataBytes: number): Decoded {
  const expected = Math.min(dataBytes, (file.totalBytes ?? Infinity) - file.reader.position);
  yield file.describe('caf', blocks.codec, blocks.format, expected < Infinity ? blocks.framesIn(expected) : undefined);
  const samples = new SampleReader(file.reader, blocks, file.unwanted);
  yield* samples.read(dataBytes);
  yield samples.finish();
  if (dataBytes < Infinity ? samples.bytesRead < dataBytes : samples.partial)
    file.warn('TRUNCATED', `is cut short after ${blocks.framesIn(samples.bytesRead)} frames.`);
}

async function* readPackets(
  file: Decoding,
  coding: Coding,
  description: Description,
  table: Uint8Array,
  dataBytes: number,
): Decoded {
  const { reader } = file;
  if (description.packetBytes === 0) {
    if (table.length < TABLE_HEADER_BYTES)
      throw file.damaged('has no table of its packets, as happens when a recording or a download is cut short');
    checkRows(file, 'pakt', uint(table, 0, 8), 1, table.length - TABLE_HEADER_BYTES);
  }
  const span = ({ format }: PacketCodec): Span => {
    const [length, priming, padding] = [uint(table, 8, 8), uint(table, 16), uint(table, 20)];
    const framesOf = (count: number) =>
      Math.round((count * format.sampleRate) / (description.sampleRate || format.sampleRate));
    return {
      start: framesOf(priming) || undefined,
      end: length > 0 && padding > 0 ? framesOf(priming + length) : undefined,
    };
  };
  const fileBytes = reader.access?.size ?? 0;
  const decoder = new TrackDecoder(file, 'caf', { coding }, span);
  try {
    let [cutShort, position, skips] = [false, reader.position, 0];
    for (const bytes of packetSizes(description, table, dataBytes)) {
      if (bytes > MOST_TAG_BYTES)
        throw file.damaged(`claims a packet of ${bytes} bytes, where the limit is ${MOST_TAG_BYTES}`);
      const at = position;
      position += bytes;
      const mayBeSkipped = position <= fileBytes && ++skips % MOST_SKIPS_IN_A_ROW > 0;
      // The length of a packet in the description is not relied on, as ffmpeg also puts shorter ones in the middle.
      if (mayBeSkipped && decoder.skip(bytes, {})) continue;
      let packet = reader.takeHeld(at, bytes);
      if (!packet) {
        yield* decoder.drain();
        await reader.skip(at - reader.position);
        packet = await reader.read(bytes);
      }
      cutShort = packet.length < bytes && (packet.length > 0 || dataBytes < Infinity);
      if (packet.length < bytes) break;
      decoder.add(packet);
      if (decoder.isFull) yield* decoder.drain();
    }
    yield* decoder.finish(cutShort);
  } finally {
    decoder.close();
  }
}

export async function* readCaf(file: Decoding): Decoded {
  const { reader } = file;
  const chunks = new Map<string, Uint8Array>();
  const metadata = new CafMetadata(file);
  await file.require(8, 'header');
  const size = await readChunks(file, metadata, chunks);
  if (size === undefined) throw file.damaged(`ends at byte ${reader.position}, before its audio`);
  // The audio follows a count of edits. A recorder that was stopped may have left a size with no room for any.
  await file.require(4, 'data chunk');
  const isUnfinished = size <= 4 && !/^([a-z]{4}|$)/.test(latin1(await reader.peek(4)));
  if (isUnfinished)
    file.warn('UNFINISHED', 'was never finalised: its header has no frames, but those that follow are read.');
  const [start, dataBytes] = [reader.position, isUnfinished ? Infinity : Math.max(size - 4, 0)];
  const description = readDescription(file, chunks.get('desc'));
  let removeSpool: (() => Promise<void>) | undefined;
  try {
    if (description.packetBytes === 0 && dataBytes < Infinity && !(chunks.has('pakt') && chunks.has('kuki'))) {
      if (!reader.access) removeSpool = await (await import('./spool.js')).spool(reader);
      await reader.skip(dataBytes);
      await readChunks(file, metadata, chunks);
      reader.jump(start);
    }
    metadata.handOver(description);
    const { coding } = chooseTrack(file, [{ coding: codingOf(description, chunks.get('kuki') ?? NOTHING) }]);
    if (coding.blocks) yield* readBlocks(file, coding.blocks, dataBytes);
    else yield* readPackets(file, coding, description, chunks.get('pakt') ?? NOTHING, dataBytes);
    if (dataBytes === Infinity || reader.position > start + dataBytes) return;
    await reader.skip(start + dataBytes - reader.position);
    await readChunks(file, metadata);
    metadata.handOver(description);
  } finally {
    await removeSpool?.();
  }
}
