import type { Time } from '@drumhead/core';
import { byStart, type Chapter, type Picture } from './metadata.js';

/** A chapter as a file states it. Many formats give only the start. */
export interface FoundChapter {
  readonly title: string;
  readonly start: Time;
  readonly end?: Time | undefined;
}

/** Where a parser puts the metadata that it comes across. */
export class FoundMetadata {
  /** By the usual name where there is one. */
  readonly tags = new Map<string, string[]>();
  readonly pictures: Picture[] = [];
  /** Names for what the file has and Drumhead cannot carry, such as "the ID3 frame GEOB". */
  readonly dropped = new Set<string>();
  #chapters: readonly FoundChapter[] = [];

  /** Adds one more value to a tag. An empty one is ignored. */
  addTag(name: string, value: string): void {
    if (value === '') return;
    const values = this.tags.get(name);
    if (values) values.push(value);
    else this.tags.set(name, [value]);
  }

  /** A file may list its chapters in several ways. The first list that is offered, and is not empty, counts. */
  offerChapters(chapters: readonly FoundChapter[]): void {
    if (this.#chapters.length === 0) this.#chapters = [...chapters].sort(byStart);
  }

  /** The chapters in order. One with no stated end lasts until the next, or until `duration`. */
  chaptersUntil(duration: Time): Chapter[] {
    return this.#chapters.map(({ title, start, end }, index) => {
      const until = end ?? this.#chapters[index + 1]?.start ?? duration;
      return until < start ? { title, start, end: start } : { title, start, end: until };
    });
  }
}

const MOST_NAMED = 20;

/** The names of dropped metadata, as part of a sentence. */
export function listDropped(dropped: Iterable<string>): string {
  const names = [...dropped];
  if (names.length > MOST_NAMED) names.splice(MOST_NAMED, Infinity, `${names.length - MOST_NAMED} more`);
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names[0];
}
