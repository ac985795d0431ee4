// Tags lie in an MP4 file in up to three ways: as the items of iTunes, as items whose names are in a list of keys, and
// as boxes of text that QuickTime and phones put straight into the user data.

import { latin1 } from '../byte-reader.js';
import { type FoundMetadata, MOST_VALUES, type TagEntry } from '../tags/found-metadata.js';
import { genreName } from '../tags/genres.js';
import { usualName } from '../tags/names.js';
import { keepPicture } from '../tags/pictures.js';
import { decodeText } from '../tags/text.js';
import { type Box, boxesIn, findBox, findBoxes, uint } from './boxes.js';

/** The types of a `data` box. */
const Data = { binary: 0, utf8: 1, utf16: 2, signed: 21, unsigned: 22 } as const;

/** Names for boxes that are read, but are not the ones that Drumhead writes. */
const OTHER_NAMES = new Map(
  Object.entries({
    '©aut': 'artist',
    '©com': 'composer',
    '©cpy': 'copyright',
    '©des': 'comment',
    '©inf': 'comment',
    '©mak': 'make',
    '©mod': 'model',
    '©mvn': 'movementname',
    '©nrt': 'narrator',
    '©pub': 'publisher',
    '©swr': 'encoder',
    '©wrk': 'work',
    '©xyz': 'location',
    gnre: 'genre',
    purl: 'podcasturl',
    titl: 'title',
    auth: 'author',
    perf: 'artist',
    albm: 'album',
    dscp: 'comment',
    yrrc: 'date',
  }),
);
const THREE_GPP_BOXES = ['titl', 'auth', 'perf', 'albm', 'dscp', 'cprt', 'gnre'];
/** Boxes that are read elsewhere, are padding, or only say how the file was made or what its extension says too. */
const UNWANTED = ['meta', 'chpl', 'free', 'skip', 'hnti', 'stik', 'pgap', 'Encoding Params'];

const nameOf = (type: string) => usualName('mp4', type) ?? OTHER_NAMES.get(type);

/** UTF-8, or UTF-16 behind a byte order mark. */
export function unicodeIn(bytes: Uint8Array): string {
  const label = { '\xfe\xff': 'utf-16be', '\xff\xfe': 'utf-16le' }[latin1(bytes, 0, 2)];
  return label ? new TextDecoder(label).decode(bytes).split('\0', 1)[0] : decodeText(bytes);
}

/** The value in a `data` box as text. It is empty for a number that is not set, and undefined for other bytes. */
function valueIn(item: string, data: Uint8Array): string | undefined {
  const [type, bytes] = [uint(data, 0), data.subarray(8)];
  if (type === Data.utf8) return decodeText(bytes);
  if (type === Data.utf16) return new TextDecoder('utf-16be').decode(bytes);
  if (item === 'trkn' || item === 'disk') {
    const [number, total] = [uint(bytes, 2, 2), uint(bytes, 4, 2)];
    return total > 0 ? `${number}/${total}` : `${number || ''}`;
  }
  if (item === 'gnre') return genreName(uint(bytes, 0, 2) - 1) ?? '';
  if (item === 'purl') return decodeText(bytes);
  if (bytes.length > 4 || !(type === Data.signed || type === Data.unsigned || type === Data.binary)) return undefined;
  const number = uint(bytes, 0, bytes.length);
  return number > 0 || item === 'cpil' ? `${number}` : '';
}

function* itemsIn(meta: Uint8Array | undefined, found: FoundMetadata): Generator<TagEntry> {
  // The box has a version in MP4, and none in QuickTime.
  const children = meta?.subarray(uint(meta, 0) === 0 ? 4 : 0);
  const keys = Array.from(boxesIn(findBox(children, 'keys')?.subarray(8)), ({ body }) =>
    decodeText(body).replace(/^com\.apple\.quicktime\./, ''),
  );
  for (const { type, body } of boxesIn(findBox(children, 'ilst'))) {
    const key = keys[Array.from(type).reduce((sum, character) => 256 * sum + character.charCodeAt(0), 0) - 1];
    const own = type === '----' ? findBox(body, 'name')?.subarray(4) : undefined;
    const name = key ?? (own ? decodeText(own) : nameOf(type));
    for (const data of UNWANTED.includes(name ?? type) ? [] : findBoxes(body, 'data')) {
      const isPicture = type === 'covr' || key === 'artwork';
      const value = isPicture ? '' : valueIn(type, data);
      if (isPicture) keepPicture(found, { bytes: data.subarray(8) });
      else if (name && value !== undefined) yield [name, value];
      else if (value !== '') found.drop(`the MP4 item ${name ?? type}`);
    }
  }
}

/** Undefined if the box is not one of text. */
function textIn({ type, body }: Box): string | undefined {
  if (THREE_GPP_BOXES.includes(type)) return unicodeIn(body.subarray(6));
  if (type === 'yrrc') return `${uint(body, 4, 2) || ''}`;
  if (!type.startsWith('©')) return undefined;
  const data = findBox(body, 'data');
  // A length and a language come first.
  return data ? valueIn(type, data) : unicodeIn(body.subarray(4, 4 + uint(body, 0, 2)));
}

/** Reads the tags and the cover art in a `moov` box. */
export function readMp4Tags(moov: Uint8Array, found: FoundMetadata): void {
  const tags: TagEntry[] = [];
  const add = (entries: Iterable<TagEntry>) => {
    const known = new Set(tags.map(([name]) => name));
    for (const entry of entries) if (!known.has(entry[0]) && tags.push(entry) > MOST_VALUES) break;
  };
  const userData = findBox(moov, 'udta');
  // ffmpeg writes a comment in two boxes, so equal entries count once.
  const loose = new Map<string, TagEntry>();
  for (const box of boxesIn(userData)) {
    const [name, text] = [nameOf(box.type), textIn(box)];
    if (name && text !== undefined) loose.set(`${name}=${text}`, [name, text]);
    else if (!UNWANTED.includes(box.type) && box.body.length > 0) found.drop(`the MP4 box ${box.type}`);
  }
  add(itemsIn(findBox(userData, 'meta'), found));
  add(itemsIn(findBox(moov, 'meta'), found));
  add(loose.values());
  found.addTags(tags);
}
