import type { SampleFormat } from '../dsp/sample-format.js';
import { ByteReader, latin1, viewOf } from './byte-reader.js';
import { type Decoded, type Decoding, MOST_TAG_BYTES } from './decoding.js';
import { g711Coding, pcmCoding, type SampleCoding, SampleReader } from './sample-data.js';
import { StrayAudio, warnUnfinished } from './stray-audio.js';
import { AiffMetadata, isTextChunk } from './tags/aiff-chunks.js';

const FIXED_FORMATS: Record<string, SampleFormat> = {
  fl32: 'f32be',
  fl64: 'f64be',
  'raw ': 'u8',
  in24: 's24be',
  in32: 's32be',
};

const isChunkId = (id: string) => /^[ -~]{4}$/.test(id);

function readCommon(file: Decoding, chunk: Uint8Array, compressed: boolean): SampleCoding {
  if (chunk.length < (compressed ? 22 : 18)) throw file.damaged('has a COMM chunk that is cut short');
  const view = viewOf(chunk);
  // The rate is an 80-bit float, whose first 32 bits of mantissa are plenty.
  const shape = {
    channels: view.getUint16(0),
    sampleRate: Math.round(view.getUint32(10) * 2 ** (view.getUint16(8) - 16_383 - 31)),
  };
  file.describe('aiff', 'pcm', { ...shape, sampleFormat: 'u8' });
  const coding = compressed ? latin1(chunk, 18, 4).toLowerCase() : 'none';
  const width = Math.ceil(view.getUint16(6) / 8);
  if (coding === 'ulaw' || coding === 'alaw') return g711Coding(coding === 'ulaw' ? 'mulaw' : 'alaw', shape);
  if (Object.hasOwn(FIXED_FORMATS, coding)) return pcmCoding({ ...shape, sampleFormat: FIXED_FORMATS[coding] });
  if (!['none', 'twos', 'sowt'].includes(coding))
    throw file.unsupported(`AIFF-C audio of type ${JSON.stringify(coding)}`);
  if (width < 1 || width > 4) throw file.unsupported(`${view.getUint16(6)}-bit integer samples`);
  const sampleFormat = width === 1 ? 's8' : `s${8 * width}${coding === 'sowt' ? 'le' : 'be'}`;
  return pcmCoding({ ...shape, sampleFormat: sampleFormat as SampleFormat });
}

/** `size` is that of the SSND chunk, which a writer to a pipe leaves at zero or at a placeholder. */
async function* readSound(
  file: Decoding,
  reader: ByteReader,
  coding: SampleCoding,
  size: number,
  claimedEnd: number,
): Decoded {
  const fields = await reader.read(8);
  if (fields.length < 8) throw file.damaged(`ends at byte ${file.reader.position}, inside its SSND chunk`);
  const offset = await reader.skip(viewOf(fields).getUint32(0));
  const stated = size - 8 - offset;
  const open = stated < 0 || (size >= 0x7f00_0000 && size <= 0x7f00_0010) || size === 0xffff_ffff;
  const startsChunk = (bytes: Uint8Array) =>
    bytes.length >= 8 &&
    isChunkId(latin1(bytes, 0, 4)) &&
    (isTextChunk(latin1(bytes, 0, 4)) ||
      reader.position + viewOf(bytes).getUint32(4) <= Math.max(claimedEnd, file.totalBytes ?? 0));
  const stray = new StrayAudio(reader, startsChunk);
  const unfinished = stated === 0 && (await stray.follows(coding.blockBytes));
  const length = open || unfinished ? Infinity : stated;
  yield file.describe('aiff', coding.codec, coding.format, length < Infinity ? coding.framesIn(length) : undefined);
  const samples = new SampleReader(reader, coding, file.unwanted);
  yield* samples.read(length);
  yield* stray.read(samples);
  yield samples.finish();

  const frames = coding.framesIn(samples.bytesRead);
  if (unfinished || stray.found) warnUnfinished(file, coding.framesIn(stated), frames);
  else if (length < Infinity && samples.bytesRead < length)
    file.warn('TRUNCATED', `is cut short: it has ${frames} of its ${coding.framesIn(length)} frames.`);
}

export async function* readAiff(file: Decoding): Decoded {
  const { reader } = file;
  const form = await file.require(12, 'header');
  const [compressed, claimedEnd] = [latin1(form, 8, 4) === 'AIFC', reader.position - 4 + viewOf(form).getUint32(4)];
  let coding: SampleCoding | undefined;
  let claimedFrames = 0;
  const metadata = new AiffMetadata(file);
  let sound: Uint8Array | 'read' | undefined;

  while ((await reader.peek(8)).length === 8) {
    const header = reader.consume(8);
    const [id, size] = [latin1(header, 0, 4), viewOf(header).getUint32(4)];
    if (id === 'FORM') file.leavesOutJoinedFile();
    if (id === 'FORM' || !isChunkId(id)) break;
    if (id === 'COMM' && !coding) {
      const chunk = await file.require(size, 'COMM chunk');
      [coding, claimedFrames] = [readCommon(file, chunk, compressed), viewOf(chunk).getUint32(2)];
    } else if (id === 'SSND' && !sound) {
      // The samples may come before their description, and must then be held.
      if (!coding && size > MOST_TAG_BYTES) throw file.unsupported('samples that come before their description');
      sound = coding ? 'read' : await file.require(size, 'SSND chunk');
      if (coding) metadata.handOver(coding.format);
      if (coding) yield* readSound(file, reader, coding, size, claimedEnd);
    } else if (file.keepsMetadata) {
      await metadata.read(id, size);
    } else {
      await reader.skip(size);
    }
    await reader.skip(size % 2);
  }
  if (!coding) throw file.damaged('has no COMM chunk');
  metadata.handOver(coding.format);
  if (sound instanceof Uint8Array) yield* readSound(file, ByteReader.of(sound), coding, sound.length, claimedEnd);
  else if (!sound && claimedFrames > 0) throw file.damaged(`ends at byte ${reader.position}, before its samples`);
  else if (!sound) yield file.describe('aiff', coding.codec, coding.format, 0);
}
