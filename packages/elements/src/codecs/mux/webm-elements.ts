// A WebM file is a tree of EBML elements, each with an id and a size.

import { joinBytes } from '../../dsp/bytes.js';
import { unsigned, viewOf } from '../byte-reader.js';
import { utf8 } from '../tags/text.js';

/** The ids of the elements that are written, by their names in the specification of Matroska. */
const IDS = {
  EBML: 0x1a45dfa3,
  DocType: 0x4282,
  DocTypeVersion: 0x4287,
  DocTypeReadVersion: 0x4285,
  Void: 0xec,
  Segment: 0x18538067,
  SeekHead: 0x114d9b74,
  Seek: 0x4dbb,
  SeekID: 0x53ab,
  SeekPosition: 0x53ac,
  Info: 0x1549a966,
  TimestampScale: 0x2ad7b1,
  Duration: 0x4489,
  Title: 0x7ba9,
  MuxingApp: 0x4d80,
  WritingApp: 0x5741,
  Tracks: 0x1654ae6b,
  TrackEntry: 0xae,
  TrackNumber: 0xd7,
  TrackUID: 0x73c5,
  TrackType: 0x83,
  Language: 0x22b59c,
  CodecID: 0x86,
  CodecPrivate: 0x63a2,
  CodecDelay: 0x56aa,
  SeekPreRoll: 0x56bb,
  DefaultDuration: 0x23e383,
  Video: 0xe0,
  Audio: 0xe1,
  SamplingFrequency: 0xb5,
  Channels: 0x9f,
  Cluster: 0x1f43b675,
  Timestamp: 0xe7,
  SimpleBlock: 0xa3,
  BlockGroup: 0xa0,
  Block: 0xa1,
  ReferenceBlock: 0xfb,
  DiscardPadding: 0x75a2,
  BlockAdditions: 0x75a1,
  BlockMore: 0xa6,
  BlockAddID: 0xee,
  BlockAdditional: 0xa5,
  Cues: 0x1c53bb6b,
  CuePoint: 0xbb,
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  CueTrack: 0xf7,
  CueClusterPosition: 0xf1,
  Chapters: 0x1043a770,
  EditionEntry: 0x45b9,
  ChapterAtom: 0xb6,
  ChapterUID: 0x73c4,
  ChapterTimeStart: 0x91,
  ChapterTimeEnd: 0x92,
  ChapterDisplay: 0x80,
  ChapString: 0x85,
  ChapLanguage: 0x437c,
  Tags: 0x1254c367,
  Tag: 0x7373,
  Targets: 0x63c0,
  SimpleTag: 0x67c8,
  TagName: 0x45a3,
  TagString: 0x4487,
};

export type ElementName = keyof typeof IDS;

/** The fewest bytes that hold a number, with `bits` of it in each. */
function widthOf(value: number, bits: number): number {
  let width = 1;
  while (value >= 2 ** (bits * width)) width++;
  return width;
}

const shortest = (value: number) => unsigned(value, widthOf(value, 8), 'be');

export const idNumber = (name: ElementName): number => IDS[name];

export const idOf = (name: ElementName): Uint8Array => shortest(IDS[name]);

/** The first bit that is set tells how many bytes a size has. All ones would mean that it is not known. */
export function sizeOf(size: number, width = widthOf(size + 1, 7)): Uint8Array {
  const bytes = unsigned(size, width, 'be');
  bytes[0] |= 0x100 >> width;
  return bytes;
}

/** An element that holds an unsigned integer, a text, bytes, or other elements. */
export function element(name: ElementName, value: number | string | Uint8Array | readonly Uint8Array[]): Uint8Array {
  if (typeof value === 'number') return element(name, shortest(value));
  if (typeof value === 'string') return element(name, utf8(value));
  const parts = value instanceof Uint8Array ? [value] : value;
  return joinBytes([idOf(name), sizeOf(parts.reduce((sum, { length }) => sum + length, 0)), ...parts]);
}

export function floatElement(name: ElementName, value: number): Uint8Array {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setFloat64(0, value);
  return element(name, bytes);
}

/** An element with a signed integer of 32 bits. */
export const signedElement = (name: ElementName, value: number): Uint8Array =>
  element(name, unsigned(value >>> 0, 4, 'be'));

/** An element that readers pass over, of `length` bytes in all. It keeps room for one that is written later. */
export const voidElement = (length: number): Uint8Array =>
  joinBytes([idOf('Void'), sizeOf(length - 9, 8), new Uint8Array(length - 9)]);
