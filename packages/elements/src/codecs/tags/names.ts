import { option } from '@drumhead/core';

/** Text about a recording. The usual names are `title`, `artist`, `album`, `date`, `genre`, `track`, `comment`, `copyright` and `encoder`. */
export type Tags = Readonly<Record<string, string>>;

export const tagsRule = option
  .custom<Tags>(
    'an object of strings',
    (value) => value instanceof Object && Object.values(value).every((text) => typeof text === 'string'),
  )
  .default({});

type Scheme = 'info' | 'id3' | 'vorbis';

/** What each usual tag is called in a WAV file's INFO list, in ID3v2, and in Vorbis comments. */
const NAMES: Record<string, Record<Scheme, string>> = {
  title: { info: 'INAM', id3: 'TIT2', vorbis: 'TITLE' },
  artist: { info: 'IART', id3: 'TPE1', vorbis: 'ARTIST' },
  album: { info: 'IPRD', id3: 'TALB', vorbis: 'ALBUM' },
  date: { info: 'ICRD', id3: 'TDRC', vorbis: 'DATE' },
  genre: { info: 'IGNR', id3: 'TCON', vorbis: 'GENRE' },
  track: { info: 'ITRK', id3: 'TRCK', vorbis: 'TRACKNUMBER' },
  comment: { info: 'ICMT', id3: 'COMM', vorbis: 'COMMENT' },
  copyright: { info: 'ICOP', id3: 'TCOP', vorbis: 'COPYRIGHT' },
  encoder: { info: 'ISFT', id3: 'TSSE', vorbis: 'ENCODER' },
};

export const storedName = (scheme: Scheme, name: string): string | undefined =>
  Object.hasOwn(NAMES, name) ? NAMES[name][scheme] : undefined;

export const usualName = (scheme: Scheme, stored: string): string | undefined =>
  Object.keys(NAMES).find((name) => NAMES[name][scheme] === stored);
