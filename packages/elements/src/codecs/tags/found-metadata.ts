import { byStart, type OpenChapter } from './chapters.js';
import type { Picture } from './metadata.js';
import { usualSpelling } from './names.js';

/** The most that is kept of one file's metadata, so that an endless stream cannot fill the memory with it. */
const MOST_BYTES = 48 * 2 ** 20;
/** About what a value takes beside its text. */
const ENTRY_BYTES = 200;
const MOST_DROPPED = 100;

/** Where a file has the same tag in several kinds of block, the kind that comes later in this list counts. */
const SOURCES = ['ID3v1', 'APE', 'AIFF', 'ID3v2', 'trackName', 'track', 'header', 'container'] as const;
type TagSource = (typeof SOURCES)[number];

/** One value of a tag. */
export type TagEntry = readonly [name: string, value: string];

/** The name in `dropped` of whatever passes a limit. */
export const TOO_LARGE = 'metadata that is too large to keep';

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
    const block = new Map<string, string[]>();
    for (const [given, value] of entries) {
      const name = usualSpelling(given);
      if (value === '' || !this.#fits(ENTRY_BYTES + name.length + value.length)) continue;
      if (!block.has(name)) block.set(name, []);
      block.get(name)?.push(value);
    }
    for (const [name, values] of block) {
      const known = this.#tags.get(name);
      if (!known || SOURCES.indexOf(source) > SOURCES.indexOf(known.source)) this.#tags.set(name, { values, source });
      else if (source === known.source && name !== 'encoder' && !sameItems(values, known.values))
        this.drop(`a later part's ${name}`);
    }
  }

  /** Keeps a copy, so that the block that it came from can be freed. */
  addPicture(picture: Picture): void {
    const { bytes, type } = picture;
    if (!this.#fits(ENTRY_BYTES + bytes.length)) return;
    if (!this.pictures.some((known) => known.type === type && sameItems(known.bytes, bytes)))
      this.pictures.push({ ...picture, bytes: new Uint8Array(bytes) });
  }

  /** A file may list its chapters in several ways. The first list with titles counts, or else the first without. */
  offerChapters(chapters: readonly OpenChapter[]): void {
    const isTitled = (list: readonly OpenChapter[]) => list.some(({ title }) => title !== '');
    if (this.#chapters.length === 0 || (isTitled(chapters) && !isTitled(this.#chapters)))
      this.#chapters = chapters.toSorted(byStart);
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
