// Tags and cover art go into an MP4 file as iTunes writes them: an item for each tag, with a `data` box for each value.

import { joinBytes } from '../../dsp/bytes.js';
import { type Chapter, FRONT_COVER, type Metadata, type Picture } from '../tags/metadata.js';
import { storedName } from '../tags/names.js';
import { utf8 } from '../tags/text.js';
import { box, fullBox, handlerBox, int16, int32, integers, zeros } from './mp4-boxes.js';
import { utf8Within } from './mp4-tracks.js';

const [BINARY, TEXT, INTEGER] = [0, 1, 21];
const IMAGE_TYPES = new Map([
  ['image/jpeg', 13],
  ['image/jpg', 13],
  ['image/png', 14],
  ['image/bmp', 27],
]);
const AUDIOBOOK = 2;

const data = (type: number, bytes: Uint8Array) => box('data', int32(type, 0), bytes);

/** Such as `3` or `3/12`. */
function positionOf(text: string, padding: number): Uint8Array | undefined {
  const [, number, total = 0] = /^(\d{1,4})(?:\/(\d{1,4}))?$/.exec(text) ?? [];
  return number ? data(BINARY, joinBytes([int16(0, Number(number), Number(total)), zeros(padding)])) : undefined;
}

/** For each item that holds numbers, the `data` box for a text, if that text is such a number. */
const NUMERIC_ITEMS = new Map<string, (text: string) => Uint8Array | undefined>([
  ['trkn', (text) => positionOf(text, 2)],
  ['disk', (text) => positionOf(text, 0)],
  ['tmpo', (text) => (/^\d{1,4}$/.test(text) ? data(INTEGER, int16(Number(text))) : undefined)],
  ['cpil', (text) => (/^[01]$/.test(text) ? data(INTEGER, Uint8Array.of(Number(text))) : undefined)],
]);

/** A tag that has no item of its own, or a value that does not fit its item, is stored as text under the tag's name. */
function tagItem(name: string, values: readonly string[]): Uint8Array {
  const type = storedName('mp4', name);
  const texts = values.map((value) => data(TEXT, utf8(value)));
  const numeric = NUMERIC_ITEMS.get(type ?? '');
  const number = values.length === 1 ? numeric?.(values[0]) : undefined;
  if (type && (number || !numeric)) return box(type, number ?? joinBytes(texts));
  const names = [fullBox('mean', 0, 0, utf8('com.apple.iTunes')), fullBox('name', 0, 0, utf8(name))];
  return box('----', ...names, joinBytes(texts));
}

function coverItem(pictures: readonly Picture[], dropped: Set<string>): Uint8Array {
  const isFront = ({ type = FRONT_COVER }: Picture) => type === FRONT_COVER;
  // Players show the first picture, and nothing else tells what a picture is of.
  const images = [...pictures.filter(isFront), ...pictures.filter((picture) => !isFront(picture))].flatMap(
    ({ mimeType, bytes, type, description }) => {
      const imageType = IMAGE_TYPES.get(mimeType.toLowerCase());
      if (imageType === undefined) {
        dropped.add(`the cover art of type ${mimeType}`);
        return [];
      }
      if (description) dropped.add('the descriptions of pictures');
      if (type && type !== FRONT_COVER) dropped.add('the types of pictures (such as "back cover")');
      return [data(imageType, bytes)];
    },
  );
  return images.length > 0 ? box('covr', joinBytes(images)) : zeros(0);
}

const MOST_NERO_CHAPTERS = 255;

/** The chapters as Nero lists them, for programs that do not read a track of chapters. Times are in 100 ns. */
function neroChapters(chapters: readonly Chapter[]): Uint8Array {
  if (chapters.length === 0 || chapters.length > MOST_NERO_CHAPTERS) return zeros(0);
  const rows = chapters.flatMap(({ title, start }) => {
    const text = utf8Within(title, 255);
    return [integers([Number(start / 100n)], true), Uint8Array.of(text.length), text];
  });
  return fullBox('chpl', 1, 0, zeros(4), Uint8Array.of(chapters.length), ...rows);
}

/** A chapter that ends this near to the start of the next one is taken to end there. */
const CHAPTER_SLACK = 2_000_000n;

/** The `udta` box, or no bytes if there is nothing to put in it. What MP4 cannot hold is named in `dropped`. */
export function userData({ tags, pictures, chapters }: Metadata, audiobook: boolean, dropped: Set<string>): Uint8Array {
  const gaps = chapters.slice(1).map(({ start }, index) => start - chapters[index].end);
  if (gaps.some((gap) => gap > CHAPTER_SLACK || gap < -CHAPTER_SLACK))
    dropped.add('the ends of chapters (in MP4, each lasts until the next)');
  const items = joinBytes([
    ...Object.entries(tags).map(([name, values]) => tagItem(name, values)),
    audiobook ? box('stik', data(INTEGER, Uint8Array.of(AUDIOBOOK))) : zeros(0),
    coverItem(pictures, dropped),
  ]);
  const meta = items.length > 0 ? fullBox('meta', 0, 0, handlerBox('mdir', 'appl'), box('ilst', items)) : items;
  const contents = joinBytes([meta, neroChapters(chapters)]);
  return contents.length > 0 ? box('udta', contents) : contents;
}
