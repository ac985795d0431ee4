// What the `Tracks` element says of a file's sound tracks.

import { quoted } from '../../errors.js';
import { aacCoding } from '../aac/aac-coding.js';
import { AAC_RATES, aacConfig, LOW_COMPLEXITY } from '../aac/config.js';
import { alacCoding } from '../alac/alac-coding.js';
import type { Decoding } from '../decoding.js';
import { mpegCoding } from '../mp3/mpeg-coding.js';
import { opusCoding } from '../opus/opus-coding.js';
import { opusHeadOf } from '../opus/opus-head.js';
import { flacCoding, linearCoding, type Shape, waveCoding } from '../tracks/packet-codecs.js';
import { type Coding, type Track, unreadable } from '../tracks/track.js';
import { vorbisCoding } from '../vorbis/vorbis-coding.js';
import { findElement, findElements, floatIn, textIn, unsignedIn } from './ebml.js';

export interface MatroskaTrack extends Track {
  /** What its blocks are marked with. */
  readonly number: number;
  /** What tags refer to it by. */
  readonly uid: number | undefined;
  /** How many seconds at its start are priming, if it says. */
  readonly codecDelay: number | undefined;
  /** Bytes that every packet starts with, and that were left out to save room. */
  readonly strippedHeader: Uint8Array | undefined;
}

const Id = {
  entry: 0xae,
  number: 0xd7,
  uid: 0x73c5,
  type: 0x83,
  isDefault: 0x88,
  name: 0x536e,
  language: 0x22_b59c,
  codec: 0x86,
  codecPrivate: 0x63a2,
  codecDelay: 0x56aa,
  audio: 0xe1,
  sampleRate: 0xb5,
  channels: 0x9f,
  bits: 0x6264,
  encodings: 0x6d80,
  encoding: 0x6240,
  compression: 0x5034,
  algorithm: 0x4254,
  settings: 0x4255,
} as const;

const SOUND = 2;
const HEADER_STRIPPING = 3;

/** By the first part of a codec's id. */
const NAMES: Record<string, string> = {
  A_AC3: 'AC-3',
  A_EAC3: 'E-AC-3',
  A_DTS: 'DTS',
  A_TRUEHD: 'TrueHD',
  A_MLP: 'MLP',
  A_TTA1: 'TTA',
  A_WAVPACK4: 'WavPack',
  A_REAL: 'RealAudio',
  A_MPC: 'Musepack',
  A_QUICKTIME: 'QuickTime',
};

function codingOf(file: Decoding, id: string, header: Uint8Array, shape: Shape, bits: number): Coding {
  if (id.startsWith('A_AAC')) {
    // Old files have no header, and name the profile in the id.
    const [profile, rateIndex] = [id.endsWith('MAIN') ? 1 : LOW_COMPLEXITY, AAC_RATES.indexOf(shape.sampleRate)];
    return aacCoding(header.length > 0 ? header : aacConfig(profile, rateIndex & 15, Math.min(shape.channels, 7)));
  }
  if (/^A_MPEG\/L[123]$/.test(id)) return mpegCoding(Number(id.at(-1)));
  switch (id) {
    case 'A_OPUS':
      return opusCoding(header.length > 0 ? header : opusHeadOf(shape.channels));
    case 'A_VORBIS':
      return vorbisCoding(header);
    case 'A_FLAC':
      return flacCoding(header.subarray(8));
    case 'A_ALAC':
      return alacCoding(header);
    case 'A_PCM/INT/LIT':
    case 'A_PCM/INT/BIG':
      return linearCoding(shape, bits === 8 ? 'u' : 's', bits, id.endsWith('LIT'));
    case 'A_PCM/FLOAT/IEEE':
      return linearCoding(shape, 'f', bits, true);
    case 'A_MS/ACM':
      return waveCoding(file, header);
    default:
      return unreadable((id.startsWith('A_') && NAMES[id.split('/')[0]]) || quoted(id.slice(0, 40)));
  }
}

function readEntry(file: Decoding, entry: Uint8Array): MatroskaTrack {
  const field = (...path: number[]) => findElement(entry, ...path);
  const shape = {
    sampleRate: Math.round(floatIn(field(Id.audio, Id.sampleRate)) ?? 8000),
    channels: unsignedIn(field(Id.audio, Id.channels)) ?? 1,
  };
  const encoding = field(Id.encodings, Id.encoding);
  const compression = findElement(encoding, Id.compression);
  const isReadable = !encoding || unsignedIn(findElement(compression, Id.algorithm)) === HEADER_STRIPPING;
  const [id, header] = [textIn(field(Id.codec)) ?? '', field(Id.codecPrivate) ?? new Uint8Array(0)];
  const delay = unsignedIn(field(Id.codecDelay));
  return {
    ...shape,
    coding: isReadable
      ? codingOf(file, id, header, shape, unsignedIn(field(Id.audio, Id.bits)) ?? 16)
      : unreadable(compression ? 'zipped' : 'encrypted'),
    number: unsignedIn(field(Id.number)) ?? 0,
    language: textIn(field(Id.language)),
    uid: unsignedIn(findElement(entry, Id.uid)),
    title: textIn(field(Id.name)),
    isDefault: unsignedIn(field(Id.isDefault)) !== 0,
    codecDelay: delay ? delay / 1e9 : undefined,
    strippedHeader: findElement(compression, Id.settings),
  };
}

export function soundTracksIn(file: Decoding, tracks: Uint8Array): MatroskaTrack[] {
  const entries = findElements(tracks, Id.entry);
  const types = entries.map((entry) => unsignedIn(findElement(entry, Id.type)));
  if (!types.includes(SOUND) && (types.length === 0 || types.includes(undefined)))
    throw file.damaged('has a list of tracks that cannot be read');
  return entries.filter((_, index) => types[index] === SOUND).map((entry) => readEntry(file, entry));
}

/** The numbers of the tracks whose frames may be image files. */
export const imageTracksIn = (tracks: Uint8Array): number[] =>
  findElements(tracks, Id.entry)
    .filter((entry) => ['V_MJPEG', 'V_MS/VFW/FOURCC'].includes(textIn(findElement(entry, Id.codec)) ?? ''))
    .map((entry) => unsignedIn(findElement(entry, Id.number)) ?? 0);
