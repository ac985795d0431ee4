// The tracks of an MP4 file that is being written, and the `moov` box that describes them.

import { joinBytes } from '../../dsp/bytes.js';
import { ascii } from '../byte-reader.js';
import { findBox } from '../mp4/boxes.js';
import { UNKNOWN_END } from '../tags/chapters.js';
import type { Chapter } from '../tags/metadata.js';
import { utf8 } from '../tags/text.js';
import {
  box,
  boxPieces,
  fullBox,
  handlerBox,
  identityMatrix,
  int16,
  int32,
  integers,
  MOST_32_BITS,
  type Pieces,
  zeros,
} from './mp4-boxes.js';
import { type Sample, SampleTable, trackDefaults } from './mp4-samples.js';
import { type Edit, type SoundTrack, totalSeconds, type VideoTrack } from './muxer.js';

/** One track. Its boxes follow from the samples that are in its table when they are asked for. */
export interface Mp4Track {
  readonly handler: 'soun' | 'vide' | 'text';
  readonly timescale: number;
  readonly table: SampleTable;
  /** The box for its kind of media. */
  readonly mediaHeader: Uint8Array;
  /** The matrix, the width and the height, with which a track's header ends. */
  readonly geometry?: Uint8Array | undefined;
  /** Three small letters. */
  readonly language?: string;
  /** The `stsd` box, and any others that go into the sample table. */
  descriptions(): [stsd: Uint8Array, ...more: Uint8Array[]];
  /** They count from the time at which the first sample is decoded. */
  edits(): readonly Edit[];
}

const waitOf = (seconds: number): Edit[] => (seconds > 0 ? [{ from: undefined, seconds }] : []);

const sampleDescription = (type: string, ...contents: Uint8Array[]) =>
  fullBox('stsd', 0, 0, int32(1), box(type, zeros(6), int16(1), ...contents));

/** A descriptor of MPEG-4 Systems, of under 128 bytes. */
function descriptor(tag: number, ...contents: Uint8Array[]): Uint8Array {
  const body = joinBytes(contents);
  return joinBytes([Uint8Array.of(tag, body.length), body]);
}

function aacDescription({ sampleRate, channels, setup }: SoundTrack, bitrate: number): Uint8Array {
  const [mpeg4Audio, audioStream, bufferBytes] = [0x40, 0x15, 768 * channels];
  const decoder = [Uint8Array.of(mpeg4Audio, audioStream, 0), int16(bufferBytes), int32(bitrate, bitrate)];
  const stream = [zeros(3), descriptor(4, ...decoder, descriptor(5, setup)), descriptor(6, Uint8Array.of(2))];
  // A rate that is too high for its field is left to the decoder's setup.
  const fields = int16(channels, 16, 0, 0, sampleRate > 0xffff ? 0 : sampleRate, 0);
  return sampleDescription('mp4a', zeros(8), fields, fullBox('esds', 0, 0, descriptor(3, ...stream)));
}

/** AAC, whose edit leaves out the priming and the padding. */
export function soundTrack(sound: SoundTrack, startSeconds: number, language: string): Mp4Track {
  const { sampleRate, primingFrames } = sound;
  const table = new SampleTable();
  return {
    handler: 'soun',
    language,
    timescale: sampleRate,
    table,
    mediaHeader: fullBox('smhd', 0, 0, zeros(4)),
    descriptions: () => [
      aacDescription(sound, Math.round((8 * table.bytes * sampleRate) / Math.max(table.duration, 1))),
      // These say that each packet needs the one before it. Without them, Apple's players assume a priming of their own.
      fullBox('sgpd', 1, 0, ascii('roll'), int32(2, 1), int16(-1)),
      fullBox('sbgp', 0, 0, ascii('roll'), table.count > 0 ? int32(1, table.count, 1) : int32(0)),
    ],
    // Before there are samples, the length is 0, which in a fragmented file means all that follows.
    edits: () => [
      ...waitOf(startSeconds),
      { from: primingFrames, seconds: Math.max(table.duration - primingFrames, 0) / sampleRate },
    ],
  };
}

const GEOMETRY_BYTES = 44;

export function videoTrack({ timescale, description, edits, firstDts }: VideoTrack): Mp4Track {
  return {
    handler: 'vide',
    timescale,
    table: new SampleTable(),
    mediaHeader: fullBox('vmhd', 0, 1, zeros(8)),
    geometry: findBox(description, 'tkhd')?.subarray(-GEOMETRY_BYTES),
    descriptions: () => [box('stsd', findBox(description, 'mdia', 'minf', 'stbl', 'stsd') ?? zeros(0))],
    edits: () => edits.map(({ from, seconds }) => ({ from: from === undefined ? from : from - firstDts, seconds })),
  };
}

const MOST_TITLE_BYTES = 0xffff;

/** A track of text with a sample for each chapter, which is what Apple's players read. `data` comes first in the file. */
export function chapterTrack(chapters: readonly Chapter[]): { track: Mp4Track; data: Uint8Array } {
  const last = chapters[chapters.length - 1];
  const isOpen = last.end >= UNKNOWN_END;
  const times = [...chapters.map(({ start }) => start), last.end];
  const milliseconds = times.map((time) => Math.round(Number(time) / 1e6));
  // ffmpeg ends the last chapter at the length of the track, without the wait before the first. So the last sample is
  // longer by that wait, and the edit list cuts it off again.
  const [wait] = milliseconds;
  milliseconds[chapters.length] += wait;
  const samples = chapters.map(({ title }, index): Sample => {
    const text = utf8Within(title, MOST_TITLE_BYTES);
    const data = joinBytes([int16(text.length), text, box('encd', int32(0x100))]);
    // A length of 0 says that the chapter lasts to the end.
    const duration =
      isOpen && index === chapters.length - 1 ? 0 : Math.max(milliseconds[index + 1] - milliseconds[index], 1);
    return { data, duration, delay: 0, key: true };
  });
  const table = new SampleTable();
  table.addChunk(samples, 0);
  const copyMode = int16(0x40, 0x8000, 0x8000, 0x8000, 0, 0);
  const track: Mp4Track = {
    handler: 'text',
    timescale: 1000,
    table,
    mediaHeader: box('gmhd', fullBox('gmin', 0, 0, copyMode), box('text', identityMatrix())),
    // The text is never drawn, so its place, its colours and its font are all left empty.
    descriptions: () => [sampleDescription('text', int32(1), zeros(39))],
    edits: () => [
      ...waitOf(wait / 1000),
      { from: 0, seconds: (isOpen ? table.duration + 1 : table.duration - wait) / 1000 },
    ],
  };
  return { track, data: joinBytes(samples.map(({ data }) => data)) };
}

/** As many whole characters as fit. */
export function utf8Within(text: string, mostBytes: number): Uint8Array {
  const bytes = utf8(text);
  return bytes.subarray(0, new TextEncoder().encodeInto(text, bytes.subarray(0, mostBytes)).written);
}

/** Where a file's media data is, and whether more of it follows in fragments. */
export interface Layout {
  readonly dataStart: number;
  /** Whether offsets take 64 bits. */
  readonly wide: boolean;
  readonly fragmented: boolean;
}

/** The headers of the movie, of tracks and of media begin alike: two dates, left empty, some fields and a duration. */
function timedBox(type: string, flags: number, fields: Uint8Array, duration: number, ...rest: Uint8Array[]) {
  const wide = duration > MOST_32_BITS;
  return fullBox(type, Number(wide), flags, integers([0, 0], wide), fields, integers([duration], wide), ...rest);
}

function editList(edits: readonly Edit[], movieTimescale: number): Uint8Array {
  const rows = edits.map(({ from = -1, seconds }) => [Math.round(seconds * movieTimescale), from]);
  const wide = rows.flat().some((value) => value >= 2 ** 31);
  const normalSpeed = int16(1, 0);
  const table = joinBytes(rows.flatMap((row) => [integers(row, wide), normalSpeed]));
  return box('edts', fullBox('elst', Number(wide), 0, int32(rows.length), table));
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** Edits are measured in the movie's ticks, so they are exact if those divide the ticks of the sound and the video. */
function movieTimescaleFor(played: readonly Mp4Track[]): number {
  const [sound, video = sound] = played.map(({ timescale }) => timescale).reverse();
  const common = (sound / greatestDivisor(sound, video)) * video;
  return common < 2 ** 31 ? common : sound * Math.floor(2 ** 30 / sound);
}

const [ENABLED, IN_MOVIE] = [1, 2];
const FULL_VOLUME = 0x100;

/** Three letters of five bits each. */
const packedLanguage = (code = 'und') => ascii(code).reduce((bits, letter) => (bits << 5) | (letter & 31), 0);

/** The `moov` box. The tracks are numbered from 1, and are the video, the sound and the chapters, in that order. */
export function movieBox(tracks: readonly Mp4Track[], udta: Uint8Array, layout: Layout): Pieces {
  const played = tracks.filter(({ handler }) => handler !== 'text');
  const timescale = movieTimescaleFor(played);
  const durationOf = (track: Mp4Track) => Math.round(totalSeconds(track.edits()) * timescale);
  const toChapters = played.length < tracks.length ? box('tref', box('chap', int32(tracks.length))) : zeros(0);

  const trackBox = (track: Mp4Track, index: number) => {
    const { handler, table, geometry = joinBytes([identityMatrix(), zeros(8)]) } = track;
    const [stsd, ...more] = track.descriptions();
    const flags = handler === 'text' ? IN_MOVIE : ENABLED | IN_MOVIE;
    const volume = int16(0, 0, handler === 'soun' ? FULL_VOLUME : 0, 0);
    const inThisFile = box('dinf', fullBox('dref', 0, 0, int32(1), fullBox('url ', 0, 1)));
    return boxPieces(
      'trak',
      timedBox('tkhd', flags, int32(index + 1, 0), durationOf(track), zeros(8), volume, geometry),
      editList(track.edits(), timescale),
      handler === 'text' ? zeros(0) : toChapters,
      boxPieces(
        'mdia',
        timedBox('mdhd', 0, int32(track.timescale), table.duration, int16(packedLanguage(track.language), 0)),
        handlerBox(handler),
        boxPieces('minf', track.mediaHeader, inThisFile, table.toBox(stsd, layout.dataStart, layout.wide, ...more)),
      ),
    );
  };
  const duration = layout.fragmented ? 0 : Math.max(...played.map(durationOf));
  const playback = [int16(1, 0, FULL_VOLUME), zeros(10), identityMatrix(), zeros(24)];
  return boxPieces(
    'moov',
    timedBox('mvhd', 0, int32(timescale), duration, ...playback, int32(tracks.length + 1)),
    ...tracks.map(trackBox),
    layout.fragmented ? box('mvex', ...tracks.map((_, index) => trackDefaults(index + 1))) : zeros(0),
    udta,
  );
}
