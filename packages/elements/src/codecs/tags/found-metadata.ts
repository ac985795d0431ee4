import { byStart, type OpenChapter } from './chapters.js';
import type { Picture } from './metadata.js';
import { usualSpelling } from './names.js';

/** The most that is kept of one file's metadata, so that an endless stream cannot fill the memory with it. */
const MOST_BYTES = 48 * 2 ** 20;
const MOST_DROPPED = 100;
const MOST_PICTURES = 100;
/** Of all the tags together. */
export const MOST_VALUES = 10_000;
export const MOST_CHAPTERS = 10_000;

/** Where a file has the same tag in several kinds of block, the kind that comes later in this list counts. */
const SOURCES = ['ID3v1', 'APE', 'AIFF', 'ID3v2', 'trackName', 'track', 'header', 'container'] as const;
type TagSource = (typeof SOURCES)[number];

/** One value of a tag. */
export type TagEntry = readonly [name: string, value: string];

/** The name in `dropped` of whatever passes a limit. */
export const TOO_LARGE = 'metadata that is too large to keep';
/** The same for chapters. */
export const TOO_MANY_CHAPTERS = `the chapters after the first ${MOST_CHAPTERS}`;

const sameItems = (a: ArrayLike<unknown>, b: ArrayLike<unknown>) =>
  a.length === b.length && Array.prototype.every.call(a, (item, index) => item === b[index]);

/** Where a parser puts the metadata that it comes across. */
export class FoundMetadata {
  readonly pictures: Picture[] = [];
  /** Names for what the file has and Drumhead does not read, such as "the ID3 frame GEOB". */
  readonly dropped = new Set<string>();
  readonly #tags = new Map<string, { values: string[]; source: TagSource }>();
  #chapters: readonly OpenChapter[] = [];
  #keptBytes = 0;
  #keptValues = 0;

  /** By the usual name where there is one. */
  get tags(): Record<string, string[]> {
    return Object.fromEntries(Array.from(this.#tags, ([name, { values }]) => [name, values]));
  }

  /** In order. */
  get chapters(): readonly OpenChapter[] {
    return this.#chapters;
  }

  /** Adds all the tags of one block, where a name may come several times. Of two blocks of a kind, the first counts. */
  addTags(entries: Iterable<TagEntry>, source: TagSource = 'container'): void {
    const block = new Map<string, { spelling: string; values: string[] }>();
    for (const [given, value] of entries) {
      if (value === '') continue;
      if (++this.#keptValues > MOST_VALUES) {
        this.drop(`the tags after the first ${MOST_VALUES}`);
        break;
      }
      const name = usualSpelling(given);
      const tag = block.get(name) ?? { spelling: given, values: [] };
      // Some programs write a value under each name that a tag goes by.
      if ((given !== tag.spelling && tag.values.includes(value)) || !this.#fits(name.length + value.length)) continue;
      tag.values.push(value);
      block.set(name, tag);
    }
    for (const [name, { values }] of block) {
      const known = this.#tags.get(name);
      if (!known || SOURCES.indexOf(source) > SOURCES.indexOf(known.source)) this.#tags.set(name, { values, source });
      else if (source === known.source && name !== 'encoder' && !sameItems(values, known.values))
        this.drop(`a later part's ${name}`);
    }
  }

  /** Keeps a copy, so that the block that it came from can be freed. */
  addPicture(picture: Picture): void {
    const { bytes, type } = picture;
    const isSame = (known: Picture) => known.type === type && sameItems(known.bytes, bytes);
    if (this.pictures.length === MOST_PICTURES) this.drop(`the pictures after the first ${MOST_PICTURES}`);
    else if (this.#fits(bytes.length) && !this.pictures.some(isSame))
      this.pictures.push({ ...picture, bytes: new Uint8Array(bytes) });
  }

  /** A file may list its chapters in several ways. The first list with titles counts, or else the first without. */
  offerChapters(chapters: readonly OpenChapter[]): void {
    const isTitled = (list: readonly OpenChapter[]) => list.some(({ title }) => title !== '');
    if (this.#chapters.length > 0 && (!isTitled(chapters) || isTitled(this.#chapters))) return;
    if (chapters.length > MOST_CHAPTERS) this.drop(TOO_MANY_CHAPTERS);
    this.#chapters = chapters.toSorted(byStart).slice(0, MOST_CHAPTERS);
  }

  /** Notes something that files made from this one will lack. `what` finishes the words "The output leaves out". */
  drop(what: string): void {
    if (this.dropped.size < MOST_DROPPED) this.dropped.add(what.slice(0, 100));
  }

  #fits(bytes: number): boolean {
    if (this.#keptBytes + bytes > MOST_BYTES) {
      this.drop(TOO_LARGE);
      return false;
    }
    this.#keptBytes += bytes;
    return true;
  }
}
