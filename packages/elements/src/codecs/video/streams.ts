// What a file holds beside its sound, by the list of streams that the reader of the sound came across.

import type { AudioInfo, Decoding } from '../decoding.js';
import { findElement, findElements, textIn, unsignedIn } from '../matroska/ebml.js';
import { findBox, findBoxes, textAt, uint } from '../mp4/boxes.js';
import { handlerOf, timescaleIn, trackIdOf } from '../mp4/movie.js';
import type { Edit } from '../mux/muxer.js';
import { idNumber } from '../mux/webm-elements.js';
import { PacketJoiner, pageAt } from '../ogg/pages.js';
import { videoCodecOf } from '../ogg/video-codecs.js';

/** A stream that is not sound. */
export interface Stream {
  readonly kind: 'video' | 'subtitles' | 'data';
  /** Its track's id or number, or the id of its packets in a transport stream. */
  readonly id: number;
  /** The usual name of a video codec, or else the container's code for it. */
  readonly codec: string;
  /** The contents of its `trak` box or its `TrackEntry`. */
  readonly description?: Uint8Array;
  /** The edit list of an MP4 track, in the times of its samples. A length of 0 reaches to the end. */
  readonly edits?: readonly Edit[];
}

/** The streams of a file beside its sound, and when that begins by their clock. */
export interface Streams {
  readonly container: AudioInfo['container'];
  readonly others: readonly Stream[];
  readonly soundTracks: number;
  /** Whether it is several files end to end. */
  readonly isJoined: boolean;
  readonly soundStartSeconds: number;
  /** The furthest that the sound then is from its timestamps. */
  readonly soundErrorSeconds: number;
  /** Whether an edit list has the sound wait between two of its parts, which decoding passes over. */
  readonly soundWaits?: boolean;
}

/** The codes of video codecs in MP4, in Matroska, and in the tables of a transport stream. */
const CODES: Record<string, readonly string[]> = {
  'H.264': ['avc1', 'avc3', 'dva1', 'dvav', 'V_MPEG4/ISO/AVC', '0x1b'],
  'H.265': ['hvc1', 'hev1', 'dvh1', 'dvhe', 'V_MPEGH/ISO/HEVC', '0x24'],
  'H.266': ['vvc1', 'vvi1', 'V_MPEGI/ISO/VVC', '0x33'],
  AV1: ['av01', 'V_AV1'],
  VP9: ['vp09', 'V_VP9'],
  VP8: ['vp08', 'V_VP8'],
  'MPEG-4': ['mp4v', 'V_MPEG4/ISO/ASP', 'V_MPEG4/ISO/SP', '0x10'],
  'MPEG-2': ['m2v1', 'V_MPEG2', '0x2'],
  'MPEG-1': ['V_MPEG1', '0x1'],
  'VC-1': ['vc-1', '0xea'],
  ProRes: ['apco', 'apcs', 'apcn', 'apch', 'ap4h', 'ap4x', 'V_PRORES'],
  Theora: ['V_THEORA'],
  JPEG: ['jpeg', 'mjpa', 'V_MJPEG'],
  PNG: ['png '],
  'Video for Windows': ['V_MS/VFW/FOURCC'],
  encrypted: ['encv'],
};

const knownCodec = (code: string) => Object.keys(CODES).find((name) => CODES[name].includes(code));
const codecOf = (code: string) => knownCodec(code) ?? JSON.stringify(code.slice(0, 40));

function editsIn(moov: Uint8Array, trak: Uint8Array): Edit[] {
  const elst = findBox(trak, 'edts', 'elst');
  const width = elst?.[0] === 1 ? 8 : 4;
  const rowBytes = 2 * width + 4;
  const rows = Math.min(uint(elst, 4), ((elst?.length ?? 0) - 8) / rowBytes);
  const timescale = timescaleIn(findBox(moov, 'mvhd')) || 1;
  return Array.from({ length: rows }, (_, row) => {
    const at = 8 + row * rowBytes;
    const isWait = uint(elst, at + width, 1) >= 128;
    return { from: isWait ? undefined : uint(elst, at + width, width), seconds: uint(elst, at, width) / timescale };
  });
}

/** Where an edit list first plays something: how long it waits for that, and the time in the track. */
export function openingOf(edits: readonly Edit[]): { waitSeconds: number; from: number } {
  let waitSeconds = 0;
  for (const { from, seconds } of edits) {
    if (from !== undefined) return { waitSeconds, from };
    waitSeconds += seconds;
  }
  return { waitSeconds, from: 0 };
}

const SUBTITLE_HANDLERS = ['sbtl', 'subt', 'text', 'subp', 'clcp'];

function inMp4(moov: Uint8Array, { chosenTrack, soundClock }: Decoding) {
  const traks = findBoxes(moov, 'trak');
  // The titles and the pictures of chapters are tracks too.
  const chapterIds = traks.flatMap((trak) => {
    const ids = findBox(trak, 'tref', 'chap');
    return Array.from({ length: (ids?.length ?? 0) / 4 }, (_, index) => uint(ids, 4 * index));
  });
  const others = traks.flatMap((trak): Stream[] => {
    const [handler, id] = [handlerOf(trak), trackIdOf(trak)];
    if (handler === 'soun' || chapterIds.includes(id)) return [];
    const kind = handler === 'vide' ? 'video' : SUBTITLE_HANDLERS.includes(handler) ? 'subtitles' : 'data';
    const codec = codecOf(textAt(findBox(trak, 'mdia', 'minf', 'stbl', 'stsd'), 12, 4));
    return [{ kind, id, codec, description: trak, edits: editsIn(moov, trak) }];
  });
  const sound = traks.filter((trak) => handlerOf(trak) === 'soun')[chosenTrack - 1];
  const edits = editsIn(moov, sound);
  const { waitSeconds, from } = openingOf(edits);
  const soundStartSeconds = waitSeconds + soundClock.startSeconds - from / timescaleIn(findBox(sound, 'mdia', 'mdhd'));
  const waits = edits.map((edit) => edit.from === undefined);
  return {
    others,
    soundStartSeconds,
    soundWaits: waits.slice(waits.indexOf(false), waits.lastIndexOf(false)).includes(true),
  };
}

const MATROSKA_TYPES = { video: 1, sound: 2, subtitles: 17 };

function inMatroska(tracks: Uint8Array, { chosenTrack, soundClock }: Decoding) {
  const entries = findElements(tracks, idNumber('TrackEntry'));
  const typeOf = (entry: Uint8Array) => unsignedIn(findElement(entry, idNumber('TrackType')));
  const others = entries.flatMap((entry): Stream[] => {
    const type = typeOf(entry);
    if (type === MATROSKA_TYPES.sound) return [];
    const kind = type === MATROSKA_TYPES.video ? 'video' : type === MATROSKA_TYPES.subtitles ? 'subtitles' : 'data';
    const id = unsignedIn(findElement(entry, idNumber('TrackNumber'))) ?? 0;
    return [{ kind, id, codec: codecOf(textIn(findElement(entry, idNumber('CodecID'))) ?? ''), description: entry }];
  });
  const sound = entries.filter((entry) => typeOf(entry) === MATROSKA_TYPES.sound)[chosenTrack - 1];
  return {
    others,
    soundStartSeconds: soundClock.startSeconds - (unsignedIn(findElement(sound, idNumber('CodecDelay'))) ?? 0) / 1e9,
  };
}

/** The descriptors that mark teletext and DVB subtitles, and the type of Blu-ray's. */
const [SUBTITLE_DESCRIPTORS, BLU_RAY_SUBTITLES] = [[0x56, 0x59], 0x90];

/** `rows` are those of the program map, one for each stream. */
function inTransportStream(rows: Uint8Array, { soundClock }: Decoding) {
  const others: Stream[] = [];
  for (let at = 0; at + 5 <= rows.length; ) {
    const [type, id, end] = [rows[at], uint(rows, at + 1, 2) & 0x1fff, at + 5 + (uint(rows, at + 3, 2) & 0xfff)];
    let isSubtitles = type === BLU_RAY_SUBTITLES;
    for (at += 5; at < end; at += 2 + uint(rows, at + 1, 1)) isSubtitles ||= SUBTITLE_DESCRIPTORS.includes(rows[at]);
    at = end;
    const codec = knownCodec(`0x${type.toString(16)}`);
    if (codec || isSubtitles) others.push({ kind: codec ? 'video' : 'subtitles', id, codec: codec ?? '' });
  }
  return { others, soundStartSeconds: soundClock.startSeconds };
}

/** `pages` has the first page of each stream. No video is copied from Ogg, so the time of the sound is not needed. */
function inOgg(pages: Uint8Array) {
  const others: Stream[] = [];
  for (let at = 0; at < pages.length; ) {
    const page = pageAt(pages.subarray(at));
    const codec = new PacketJoiner().push(page, false).map(videoCodecOf)[0];
    if (codec) others.push({ kind: 'video', id: page.serial, codec });
    at += page.bytes.length;
  }
  return { others, soundStartSeconds: 0 };
}

const READERS = { mp4: inMp4, matroska: inMatroska, mpegts: inTransportStream, ogg: inOgg };

/** The times of the sound are those of as much as has been read. Undefined for a format of sound alone. */
export function streamsOf(file: Decoding, container: AudioInfo['container']): Streams | undefined {
  if (!file.streamList) return undefined;
  const read = READERS[container as keyof typeof READERS];
  const soundErrorSeconds = file.soundClock.errorSeconds;
  return {
    container,
    isJoined: file.isJoined,
    soundTracks: file.tracks.length,
    soundErrorSeconds,
    ...read(file.streamList, file),
  };
}
