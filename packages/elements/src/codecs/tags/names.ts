import { option } from '@drumhead/core';

/**
 * Text about a recording. The usual names are `title`, `artist`, `album`, `albumartist`, `composer`, `date`, `genre`,
 * `track`, `disc`, `comment`, `copyright` and `encoder`.
 */
export type Tags = Readonly<Record<string, string>>;

export const tagsRule = option
  .custom<Tags>(
    'an object of strings',
    (value) => value instanceof Object && Object.values(value).every((text) => typeof text === 'string'),
  )
  .default({});

type Scheme = 'info' | 'id3' | 'vorbis';

/** What each usual tag is called in a WAV file's INFO list, in ID3v2, and in Vorbis comments. */
const NAMES: Record<string, Partial<Record<Scheme, string>>> = {
  title: { info: 'INAM', id3: 'TIT2', vorbis: 'TITLE' },
  artist: { info: 'IART', id3: 'TPE1', vorbis: 'ARTIST' },
  album: { info: 'IPRD', id3: 'TALB', vorbis: 'ALBUM' },
  date: { info: 'ICRD', id3: 'TDRC', vorbis: 'DATE' },
  genre: { info: 'IGNR', id3: 'TCON', vorbis: 'GENRE' },
  track: { info: 'ITRK', id3: 'TRCK', vorbis: 'TRACKNUMBER' },
  comment: { info: 'ICMT', id3: 'COMM', vorbis: 'COMMENT' },
  copyright: { info: 'ICOP', id3: 'TCOP', vorbis: 'COPYRIGHT' },
  encoder: { info: 'ISFT', id3: 'TSSE', vorbis: 'ENCODER' },
  encodedby: { info: 'ITCH', id3: 'TENC', vorbis: 'ENCODEDBY' },
  language: { info: 'ILNG', id3: 'TLAN', vorbis: 'LANGUAGE' },
  disc: { id3: 'TPOS', vorbis: 'DISCNUMBER' },
  albumartist: { id3: 'TPE2', vorbis: 'ALBUMARTIST' },
  composer: { id3: 'TCOM', vorbis: 'COMPOSER' },
  conductor: { id3: 'TPE3', vorbis: 'CONDUCTOR' },
  remixer: { id3: 'TPE4', vorbis: 'REMIXER' },
  lyricist: { id3: 'TEXT', vorbis: 'LYRICIST' },
  lyrics: { id3: 'USLT', vorbis: 'LYRICS' },
  grouping: { id3: 'TIT1', vorbis: 'GROUPING' },
  subtitle: { id3: 'TIT3', vorbis: 'SUBTITLE' },
  publisher: { id3: 'TPUB', vorbis: 'PUBLISHER' },
  originaldate: { id3: 'TDOR', vorbis: 'ORIGINALDATE' },
  compilation: { id3: 'TCMP', vorbis: 'COMPILATION' },
  bpm: { id3: 'TBPM', vorbis: 'BPM' },
  isrc: { id3: 'TSRC', vorbis: 'ISRC' },
  titlesort: { id3: 'TSOT', vorbis: 'TITLESORT' },
  artistsort: { id3: 'TSOP', vorbis: 'ARTISTSORT' },
  albumsort: { id3: 'TSOA', vorbis: 'ALBUMSORT' },
  albumartistsort: { id3: 'TSO2', vorbis: 'ALBUMARTISTSORT' },
};

/** Names that are read as another: those of ID3v2.2 and 2.3, and what some programs write. */
const ALIASES: Record<Scheme, Record<string, string>> = {
  info: { IPRT: 'ITRK' },
  id3: {
    TT1: 'TIT1',
    TT2: 'TIT2',
    TT3: 'TIT3',
    TP1: 'TPE1',
    TP2: 'TPE2',
    TP3: 'TPE3',
    TP4: 'TPE4',
    TAL: 'TALB',
    TYE: 'TDRC',
    TYER: 'TDRC',
    TOR: 'TDOR',
    TORY: 'TDOR',
    TCO: 'TCON',
    TRK: 'TRCK',
    TPA: 'TPOS',
    TCM: 'TCOM',
    TXT: 'TEXT',
    TCR: 'TCOP',
    TPB: 'TPUB',
    TSS: 'TSSE',
    TEN: 'TENC',
    TLA: 'TLAN',
    TCP: 'TCMP',
    TBP: 'TBPM',
    TRC: 'TSRC',
    COM: 'COMM',
    ULT: 'USLT',
    TXX: 'TXXX',
    PIC: 'APIC',
  },
  vorbis: { 'ALBUM ARTIST': 'ALBUMARTIST', ALBUM_ARTIST: 'ALBUMARTIST' },
};

export const withoutAlias = (scheme: Scheme, stored: string): string =>
  Object.hasOwn(ALIASES[scheme], stored) ? ALIASES[scheme][stored] : stored;

export const storedName = (scheme: Scheme, name: string): string | undefined =>
  Object.hasOwn(NAMES, name) ? NAMES[name][scheme] : undefined;

export const usualName = (scheme: Scheme, stored: string): string | undefined =>
  Object.keys(NAMES).find((name) => NAMES[name][scheme] === withoutAlias(scheme, stored));
