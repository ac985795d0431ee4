import { MediaError } from '../errors.js';
import { type ByteReader, latin1 } from './byte-reader.js';
import type { Decoded, Decoding } from './decoding.js';
import { startsStream } from './mp3/mpeg-frames.js';
import { skipId3 } from './tags/id3.js';

type Parser = (file: Decoding) => Decoded;

/** Each parser is loaded when a file first needs it. */
const PARSERS: [signature: RegExp, load: () => Promise<Parser>][] = [
  [/^(RIFF|RIFX|RF64|BW64)....WAVE/s, async () => (await import('./wav/read-wav.js')).readWav],
  [/^FORM....AIF[FC]/s, async () => (await import('./read-aiff.js')).readAiff],
  [/^fLaC/, async () => (await import('./flac/read-flac.js')).readFlac],
  [/^OggS/, async () => (await import('./ogg/read-ogg.js')).readOgg],
  [
    /^....(ftyp|styp|moov|moof|mdat)|^\0...(free|skip|wide|pnot)/s,
    async () => (await import('./mp4/read-mp4.js')).readMp4,
  ],
  [/^0x1a45dfa3/, async () => (await import('./matroska/read-matroska.js')).readMatroska],
];

/** Signatures are matched against the first bytes in hexadecimal if they start with `0x`, and otherwise as text. */
const OTHER_MEDIA: [signature: RegExp, what: string][] = [
  [/^0xfff[0189]|^ADIF/, 'AAC audio'],
  [/^0x3026b275/, 'WMA or other Windows Media'],
  [/^0x0b77/, 'AC-3 audio'],
  [/^#!AMR/, 'AMR audio'],
  [/^caff/, 'Core Audio Format'],
  [/^\.snd/, 'Sun AU audio'],
  [/^wvpk/, 'WavPack audio'],
  [/^MAC /, "Monkey's Audio"],
  [/^riff/, 'Wave64 audio'],
  [/^RIFF....AVI /s, 'AVI video'],
  [/^MThd/, 'MIDI notes'],
];

const NOT_MEDIA: [signature: RegExp, what: string][] = [
  [/^(ï»¿)?\s*<(!doctype html|html|head|body)/i, 'an HTML page'],
  [/^(ï»¿)?\s*<[?\w]/, 'XML or HTML text'],
  [/^(ï»¿)?\s*[{[]\s*["{]/, 'JSON text'],
  [/^#EXTM3U|^\[playlist\]/, 'a playlist'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer'],
  [/^0x504b0304|^0x1f8b08/, 'a compressed archive'],
  [/^0x89504e47|^0xffd8ff|^GIF8|^RIFF....WEBP/s, 'a picture'],
  [/^%PDF/, 'a PDF document'],
];

/** How far into a file its first MPEG frame may lie. */
const MOST_JUNK_BYTES = 46_400;
/** How much of a file the signatures above may need. */
const SIGNATURE_BYTES = 64;

function identify<Value>(start: Uint8Array, table: [RegExp, Value][]): Value | undefined {
  const [text, hex] = [latin1(start, 0, SIGNATURE_BYTES), `0x${Buffer.from(start.subarray(0, 8)).toString('hex')}`];
  return table.find(([pattern]) => pattern.test(hex) || pattern.test(text))?.[1];
}

/**
 * MPEG audio has no signature. It may start after padding, or in the middle of a frame if it was cut from a stream.
 * The bytes are judged as they come, so that a live stream is played or refused at once.
 */
async function holdsMpeg(reader: ByteReader): Promise<boolean> {
  for (let at = 0; at < MOST_JUNK_BYTES; ) {
    const held = await reader.lookAhead(at + 1);
    if (held.length <= at) return false;
    if (at < SIGNATURE_BYTES && (identify(held, OTHER_MEDIA) ?? identify(held, NOT_MEDIA))) return false;
    if (held[at] === 0xff && (await startsStream(reader, at, at === 0))) return true;
    const next = held.indexOf(0xff, at + 1);
    at = next < 0 ? held.length : next;
  }
  return false;
}

const isText = (bytes: Uint8Array) =>
  bytes.every((byte) => byte >= 32 || (byte >= 9 && byte <= 13)) && bytes.some((byte) => byte === 32 || byte === 10);

const parserFor = (start: Uint8Array) => identify(start, PARSERS);

/** A guess at a glance, for the wording of an error. MPEG audio has only its tag or its sync bits to go by. */
export const looksLikeAudio = (start: Uint8Array): boolean =>
  parserFor(start) !== undefined || /^(ID3|\xff[\xe2-\xfd])/.test(latin1(start, 0, 3));

/** Works out from its first bytes what a file is, and decodes it. */
export async function* decodeAny(file: Decoding): Decoded {
  const { reader } = file;
  await skipId3(file);
  const signature = await reader.peek(12);
  const load = parserFor(signature);
  if (load) return yield* (await load())(file);
  if (await holdsMpeg(reader)) return yield* (await import('./mp3/read-mpeg.js')).readMpeg(file);

  const start = (await reader.lookAhead(0)).subarray(0, MOST_JUNK_BYTES);
  const [media, other] = [identify(start, OTHER_MEDIA), identify(start, NOT_MEDIA)];
  if (media) throw file.unsupported(media);
  if (/^(RIFF|RIFX|RF64|FORM)/.test(latin1(signature)) && start.length < 12)
    throw file.damaged(`ends at byte ${start.length}, inside its header`);
  throw notAudio(file, start, other ?? (isText(start) ? 'text' : undefined));
}

function notAudio({ name, reader }: Decoding, start: Uint8Array, what: string | undefined): MediaError {
  const refusal = (problem: string, fix: string) =>
    new MediaError('NOT_AUDIO', { problem: `${name} ${problem}.`, fix });
  if (start.length === 0)
    return refusal(reader.position > 0 ? 'has tags, but no audio after them' : 'is empty', 'Fetch or export it again.');
  if (what) return refusal(`is not audio: it looks like ${what}`, 'Check the path, or the download that made it.');
  return refusal(
    'is not WAV, AIFF, MP3, FLAC or Ogg audio',
    'If it holds samples with no header, give their format: the option raw, or --raw.',
  );
}
