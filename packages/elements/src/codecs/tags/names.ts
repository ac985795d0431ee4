type Scheme = 'info' | 'id3' | 'vorbis' | 'mp4' | 'matroska';

/**
 * What each usual tag is called in a WAV file's INFO list, in ID3v2, in Vorbis comments, in MP4 and in Matroska. A tag
 * with no name here goes under its own: in a TXXX frame, in a freeform MP4 item, and elsewhere in capitals.
 */
const NAMES: Record<string, Partial<Record<Scheme, string>>> = {
  title: { info: 'INAM', id3: 'TIT2', vorbis: 'TITLE', mp4: '©nam' },
  artist: { info: 'IART', id3: 'TPE1', vorbis: 'ARTIST', mp4: '©ART' },
  album: { info: 'IPRD', id3: 'TALB', vorbis: 'ALBUM', mp4: '©alb' },
  date: { info: 'ICRD', id3: 'TDRC', vorbis: 'DATE', mp4: '©day' },
  genre: { info: 'IGNR', id3: 'TCON', vorbis: 'GENRE', mp4: '©gen' },
  track: { info: 'ITRK', id3: 'TRCK', vorbis: 'TRACKNUMBER', mp4: 'trkn', matroska: 'PART_NUMBER' },
  comment: { info: 'ICMT', id3: 'COMM', vorbis: 'COMMENT', mp4: '©cmt' },
  copyright: { info: 'ICOP', id3: 'TCOP', vorbis: 'COPYRIGHT', mp4: 'cprt' },
  encoder: { info: 'ISFT', id3: 'TSSE', vorbis: 'ENCODER', mp4: '©too' },
  encodedby: { info: 'ITCH', id3: 'TENC', vorbis: 'ENCODEDBY', mp4: '©enc', matroska: 'ENCODED_BY' },
  language: { info: 'ILNG', id3: 'TLAN', vorbis: 'LANGUAGE' },
  disc: { id3: 'TPOS', vorbis: 'DISCNUMBER', mp4: 'disk' },
  albumartist: { id3: 'TPE2', vorbis: 'ALBUMARTIST', mp4: 'aART', matroska: 'ALBUM_ARTIST' },
  composer: { id3: 'TCOM', vorbis: 'COMPOSER', mp4: '©wrt' },
  conductor: { id3: 'TPE3', vorbis: 'CONDUCTOR' },
  remixer: { id3: 'TPE4', vorbis: 'REMIXER' },
  lyricist: { id3: 'TEXT', vorbis: 'LYRICIST' },
  lyrics: { id3: 'USLT', vorbis: 'LYRICS', mp4: '©lyr' },
  grouping: { id3: 'TIT1', vorbis: 'GROUPING', mp4: '©grp' },
  subtitle: { id3: 'TIT3', vorbis: 'SUBTITLE' },
  publisher: { id3: 'TPUB', vorbis: 'PUBLISHER' },
  originaldate: { id3: 'TDOR', vorbis: 'ORIGINALDATE' },
  compilation: { id3: 'TCMP', vorbis: 'COMPILATION', mp4: 'cpil' },
  bpm: { id3: 'TBPM', vorbis: 'BPM', mp4: 'tmpo' },
  isrc: { id3: 'TSRC', vorbis: 'ISRC' },
  titlesort: { id3: 'TSOT', vorbis: 'TITLESORT', mp4: 'sonm' },
  artistsort: { id3: 'TSOP', vorbis: 'ARTISTSORT', mp4: 'soar' },
  albumsort: { id3: 'TSOA', vorbis: 'ALBUMSORT', mp4: 'soal' },
  albumartistsort: { id3: 'TSO2', vorbis: 'ALBUMARTISTSORT', mp4: 'soaa' },
  composersort: { id3: 'TSOC', mp4: 'soco' },
  description: { mp4: 'desc' },
  synopsis: { mp4: 'ldes' },
  show: { mp4: 'tvsh' },
  keywords: { mp4: 'keyw' },
  category: { mp4: 'catg' },
};

/** Names that are read as another: those of ID3v2.2 and 2.3, and what ffmpeg writes in WAV. */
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
    TDA: 'TDAT',
    TIM: 'TIME',
    TLE: 'TLEN',
    TKE: 'TKEY',
    TSI: 'TSIZ',
    WXX: 'WXXX',
    IPL: 'TIPL',
    IPLS: 'TIPL',
    TST: 'TSOT',
    TSP: 'TSOP',
    TSA: 'TSOA',
    TS2: 'TSO2',
    TSC: 'TSOC',
  },
  vorbis: {},
  mp4: {},
  matroska: {},
};

/** What ffmpeg and other programs call some usual tags. These count in every format, and in options. */
const SYNONYMS = new Map([
  ['album artist', 'albumartist'],
  ['album_artist', 'albumartist'],
  ['discnumber', 'disc'],
  ['encoded_by', 'encodedby'],
  ['tracknumber', 'track'],
  ['uslt', 'lyrics'],
]);

const BY_STORED_NAME = new Map(
  Object.entries(NAMES).flatMap(([name, stored]) =>
    Object.entries(stored).map(([scheme, each]) => [`${scheme} ${each}`, name]),
  ),
);

export const withoutAlias = (scheme: Scheme, stored: string): string =>
  Object.hasOwn(ALIASES[scheme], stored) ? ALIASES[scheme][stored] : stored;

export const storedName = (scheme: Scheme, name: string): string | undefined =>
  Object.hasOwn(NAMES, name) ? NAMES[name][scheme] : undefined;

export const usualName = (scheme: Scheme, stored: string): string | undefined =>
  BY_STORED_NAME.get(`${scheme} ${withoutAlias(scheme, stored)}`);

/** A usual name in small letters, however it was written. Any other name stays as it is. */
export const usualSpelling = (name: string): string =>
  Object.hasOwn(NAMES, name.toLowerCase()) ? name.toLowerCase() : (SYNONYMS.get(name.toLowerCase()) ?? name);

/** ID3v2.4's other frames of text, and Apple's. They have no usual name, so their tags go by these. */
export const ID3_TEXT_FRAMES = [
  ...'TDEN TDLY TDRL TDTG TFLT TIPL TKEY TLEN TMCL TMED TMOO TOAL TOFN TOLY TOPE TOWN TPRO TRSN TRSO TSST'.split(' '),
  ...'GRP1 MVIN MVNM TCAT TDES TGID TKWD WFED'.split(' '),
];

/** The same for the frames that hold an address on the web. */
export const ID3_LINK_FRAMES = 'WCOM WCOP WOAF WOAR WOAS WORS WPAY WPUB'.split(' ');
