import { startsAdts } from './aac/adts-header.js';
import { type ByteReader, latin1 } from './byte-reader.js';
import type { Decoded, Decoding } from './decoding.js';
import { mpegHeaderAt } from './mp3/frame-header.js';
import { measureFreeFormat, startsStream } from './mp3/mpeg-frames.js';
import { SYNC_BYTE, startsTransportStream } from './mpegts/transport-packets.js';
import { endsPackHeader, identify, isKnownAsOther, PROGRAM_STREAM, refusalOf, SIGNATURE_BYTES } from './refusals.js';
import { skipId3 } from './tags/id3.js';

type Parser = (file: Decoding) => Decoded;

/** Each parser is loaded when a file first needs it. */
const PARSERS: [signature: RegExp, load: () => Promise<Parser>][] = [
  [/^(RIFF|RIFX|RF64|BW64)....WAVE/s, async () => (await import('./wav/read-wav.js')).readWav],
  [/^FORM....AIF[FC]/s, async () => (await import('./read-aiff.js')).readAiff],
  [/^fLaC/, async () => (await import('./flac/read-flac.js')).readFlac],
  [/^OggS/, async () => (await import('./ogg/read-ogg.js')).readOgg],
  [
    /^....(ftyp(?!avif|hei[cx]|mif1)|styp|moov|moof|mdat)|^\0...(free|skip|wide|pnot|sidx)/s,
    async () => (await import('./mp4/read-mp4.js')).readMp4,
  ],
  [/^0x1a45dfa3/, async () => (await import('./matroska/read-matroska.js')).readMatroska],
  [/^caff/, async () => (await import('./read-caf.js')).readCaf],
];

/** How far into a file its first frame or packet may lie, in a format that has no signature. */
const MOST_JUNK_BYTES = 46_400;

async function parserOfFramesAt(reader: ByteReader, at: number): Promise<Parser | undefined> {
  if (await startsAdts(reader, at, at === 0)) return (await import('./aac/read-adts.js')).readAdts;
  // A header of layer I may start with the bytes of the sample -1, so a steady tone could pass for a stream of them.
  if (at > 0 && mpegHeaderAt(await reader.lookAhead(at + 4), at)?.layer === 1) return undefined;
  const isMpeg = (await startsStream(reader, at, at === 0)) || (at === 0 && (await measureFreeFormat(reader)));
  return isMpeg ? (await import('./mp3/read-mpeg.js')).readMpeg : undefined;
}

/**
 * MPEG audio, ADTS and MPEG-TS have no signature. They may start after padding, or in the middle of a frame if they were
 * cut from a stream. The bytes are judged as they come, so that a live stream is played or refused at once.
 */
async function searchForParser(file: Decoding): Promise<Parser | undefined> {
  const { reader } = file;
  for (let at = 0; at < MOST_JUNK_BYTES; at++) {
    const held = at < reader.held.length ? reader.held : await reader.lookAhead(at + 1);
    if (held.length <= at || (at < SIGNATURE_BYTES && isKnownAsOther(held))) return undefined;
    if (endsPackHeader(held, at)) throw file.unsupported(PROGRAM_STREAM);
    if (held[at] === SYNC_BYTE && (await startsTransportStream(reader, at)))
      return (await import('./mpegts/read-mpegts.js')).readMpegTs;
    const parser = held[at] === 0xff && (await parserOfFramesAt(reader, at));
    if (parser) return parser;
  }
  return undefined;
}

/** A guess at a glance, for the wording of an error. The formats with no signature have only a few bits to go by. */
export const looksLikeAudio = (start: Uint8Array): boolean =>
  identify(start, PARSERS) !== undefined || /^(ID3|\xff[\xe2-\xfd]|G@[^ -~])/.test(latin1(start, 0, 3));

/** Works out from its first bytes what a file is, and decodes it. */
export async function* decodeAny(file: Decoding): Decoded {
  const { reader } = file;
  await skipId3(file);
  const [, load] = identify(await reader.peek(12), PARSERS) ?? [];
  const parser = load ? await load() : await searchForParser(file);
  if (!parser) throw refusalOf(file, reader.held.subarray(0, MOST_JUNK_BYTES));
  yield* parser(file);
}
