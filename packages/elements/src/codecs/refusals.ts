// Says what a file is that no parser can read, and what to do about it.

import { MediaError } from '../errors.js';
import { latin1 } from './byte-reader.js';
import type { Decoding } from './decoding.js';

/** How much of a file a signature may need. */
export const SIGNATURE_BYTES = 64;

export const PROGRAM_STREAM = 'an MPEG program stream (MPG or VOB video)';

const NO_CONVERTER = 'Export it as WAV or FLAC from a program that plays it.';

/** With the advice, where that is not to use ffmpeg. */
const OTHER_MEDIA: [signature: RegExp, what: string, fix?: string][] = [
  [/^0x3026b275/, 'WMA or other Windows Media'],
  [/^0xb7d80020/, 'Windows Recorded TV'],
  [/^0x0b77.{6}[5-8]/, 'E-AC-3 audio'],
  [/^0x0b77|^0x72f81f4e/, 'AC-3 audio'],
  [/^0x(7ffe8001|fe7f0180|1fffe800|ff1f00e8)|^DTSHDHDR/, 'DTS audio'],
  [/^0x.{8}f8726fb[ab]/, 'TrueHD or MLP audio'],
  [/^ADIF/, 'AAC in ADIF'],
  [/^#!AMR/, 'AMR audio'],
  [/^#!iLBC/, 'iLBC audio'],
  [/^.?#!SILK/s, 'SILK audio', NO_CONVERTER],
  [/^RIFF....QLCM/s, 'QCELP audio'],
  [/^0x0[23]647373/, 'DSS dictation'],
  [/^0x0[23]647332/, 'DS2 dictation', NO_CONVERTER],
  [/^0xc0dec2/, 'Codec 2 audio'],
  [/^\.snd/, 'Sun AU audio'],
  [/^riff/, 'Wave64 audio'],
  [/^NIST_1A/, 'NIST SPHERE audio'],
  [/^Creative Voice/, 'Creative VOC audio'],
  [/^0x64a30[1-4]00|^0x000[1-4]a364/, 'IRCAM audio'],
  [/^\.SoX|^XoS\./, "SoX's own format"],
  [/^FORM....(8SVX|16SV|MAUD)/s, 'Amiga IFF audio'],
  [/^wvpk/, 'WavPack audio'],
  [/^MAC /, "Monkey's Audio (APE)"],
  [/^TTA[12]/, 'TTA (True Audio)'],
  [/^tBaK/, 'TAK audio'],
  [/^ajkg/, 'Shorten audio'],
  [/^MPCK|^MP\+/, 'Musepack audio'],
  [/^DSD |^FRM8/, 'DSD audio'],
  [/^(ea3|EA3)[^ -~]/, 'ATRAC audio'],
  [/^0x8000....0[234]1204/, 'CRI ADX audio'],
  [/^MMMD/, 'a SMAF ringtone (MMF)'],
  [/^\.RMF|^\.ra\xfd/, 'RealMedia'],
  [/^FLV[^ -~]/, 'Flash video (FLV)'],
  [/^[FCZ]WS[^ -~]/, 'a Flash movie (SWF)'],
  [/^RIFF....AVI /s, 'AVI video'],
  [/^0x000001ba|^RIFF....CDXA/s, PROGRAM_STREAM],
  [/^0x060e2b34/, 'MXF media'],
  [/^0x1f0700[3b]f/, 'DV video'],
  [/^nut\/multimedia/, 'NUT media'],
  [/^IMPM|^Extended Module|^.{44}SCRM/s, 'a tracker module'],
  [
    /^MThd|^RIFF....RMID/s,
    'MIDI notes',
    'Render it with a synthesiser first: fluidsynth -F converted.wav FONT.sf2 INPUT',
  ],
];

/** Streams of pictures, which have no room for sound. */
const BARE_VIDEO: [signature: RegExp, what: string][] = [
  [/^0x000001b[03]/, 'MPEG video'],
  [/^0x00000001(09|[26]7|4001|4601)/, 'H.264 or H.265 video'],
  [/^DKIF|^YUV4MPEG2/, 'video'],
];

const NOT_MEDIA: [signature: RegExp, what: string][] = [
  [/^(ï»¿)?\s*<(!doctype html|html|head|body)/i, 'an HTML page'],
  [/^(ï»¿)?\s*<[?\w]/, 'XML or HTML text'],
  [/^(ï»¿)?\s*[{[]\s*["{]/, 'JSON text'],
  [/^#EXTM3U|^\[playlist\]/, 'a playlist'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer'],
  [/^0x(504b0304|1f8b08|377abcaf|fd377a58|28b52ffd)|^Rar!/, 'a compressed archive'],
  [/^0x89504e47|^0xffd8ff|^GIF8|^RIFF....WEBP/s, 'a picture'],
  [/^BM....\0{4}|^II\*\0|^MM\0\*|^....ftyp(avif|hei[cx]|mif1)/s, 'a picture'],
  [/^0x7f454c46/, 'a program'],
  [/^%PDF/, 'a PDF document'],
];

/** The row whose signature matches a file's first bytes: in hexadecimal if it starts with `0x`, and otherwise as text. */
export function identify<Row extends [RegExp, ...unknown[]]>(start: Uint8Array, table: Row[]): Row | undefined {
  const text = latin1(start, 0, SIGNATURE_BYTES);
  const hex = start.subarray(0, 8).reduce((digits, byte) => digits + byte.toString(16).padStart(2, '0'), '0x');
  return table.find(([pattern]) => pattern.test(hex) || pattern.test(text));
}

export const isKnownAsOther = (start: Uint8Array): boolean =>
  [OTHER_MEDIA, BARE_VIDEO, NOT_MEDIA].some((table) => identify(start, table));

/** Whether the byte at `at` is the fifth of a program stream's pack, which finds one that was cut or padded in front. */
export const endsPackHeader = (bytes: Uint8Array, at: number): boolean =>
  bytes[at - 1] === 0xba &&
  latin1(bytes, at - 4, 3) === '\0\0\x01' &&
  ((bytes[at] & 0xc4) === 0x44 || (bytes[at] & 0xf1) === 0x21);

/** Its signature is four bits, which quiet A-law has in most of its bytes. */
const startsGsmFrame = (frame: Uint8Array) =>
  frame[0] >> 4 === 0xd && frame.filter((byte) => byte >> 4 === 0xd).length < 12;

/** Formats whose frames have too few fixed bits for one to prove anything. Each gives the size of the frame at `at`. */
const FRAMED_MEDIA: [what: string, bytesAt: (bytes: Uint8Array, at: number) => number][] = [
  [
    'AAC in a bare LATM stream',
    (bytes, at) => (bytes[at] === 0x56 && bytes[at + 1] >= 0xe0 ? 3 + 256 * (bytes[at + 1] & 31) + bytes[at + 2] : 0),
  ],
  ['GSM audio with no header', (bytes, at) => (startsGsmFrame(bytes.subarray(at, at + 33)) ? 33 : 0)],
];

function framedMediaIn(start: Uint8Array): string | undefined {
  return FRAMED_MEDIA.find(([, bytesAt]) => {
    let [at, count] = [0, 0];
    for (; count < 8 && bytesAt(start, at) > 0; count++) at += bytesAt(start, at);
    return count === 8;
  })?.[0];
}

const isText = (bytes: Uint8Array) =>
  bytes.every((byte) => byte >= 32 || (byte >= 9 && byte <= 13)) && bytes.some((byte) => byte === 32 || byte === 10);

/** A word and then small numbers is how most formats begin, and how samples hardly ever do. */
const startsWithHeader = (start: Uint8Array) => /^(?!(.)\1\1)[A-Za-z][A-Za-z\d. ]{3}.*\0\0/s.test(latin1(start, 0, 32));

/** The error for a file that starts with these bytes, after any tags. */
export function refusalOf(file: Decoding, start: Uint8Array): MediaError {
  const refusal = (code: string, problem: string, fix: string) =>
    new MediaError(code, { problem: `${file.name} ${problem}.`, fix });
  const hasTags = file.reader.position > 0;
  const [, media = framedMediaIn(start), fix] = identify(start, OTHER_MEDIA) ?? [];
  const [, video] = identify(start, BARE_VIDEO) ?? [];
  const [, other = isText(start) && 'text'] = identify(start, NOT_MEDIA) ?? [];
  if (media) return file.unsupported(media, fix);
  if (video) return refusal('NO_SOUND', `is ${video} with no sound`, 'Check that it is the right file.');
  if (start.length === 0)
    return refusal(
      'NOT_AUDIO',
      hasTags ? 'has tags, but no audio after them' : 'is empty',
      'Fetch or export it again.',
    );
  if (/^(RIFF|RIFX|RF64|FORM)/.test(latin1(start, 0, 4)) && start.length < 12)
    return file.damaged(`ends at byte ${start.length}, inside its header`);
  if (other)
    return refusal(
      'NOT_AUDIO',
      `is not audio: it looks like ${other}`,
      'Check the path, or the download that made it.',
    );
  const raw =
    hasTags || startsWithHeader(start)
      ? ''
      : 'If it holds samples with no header, give their format: the option raw, or --raw. ';
  return refusal(
    'NOT_AUDIO',
    'is in no format that Drumhead knows',
    `${raw}If other programs play it, convert it: ${file.convertingCommand}`,
  );
}
