import { Time } from '@drumhead/core';
import type { Chapter } from './metadata.js';

/** A chapter that may lack an end, as in the many formats that give only starts. */
export interface OpenChapter {
  readonly title: string;
  readonly start: Time;
  readonly end?: Time | undefined;
}

/** The end of the last chapter of a stream whose length is not known. */
export const UNKNOWN_END = Time.hours(10_000);

/** How far two times may differ and still mean the same, given the rounding and padding of formats. */
const SLACK = Time.milliseconds(100);

/** What trimming leaves of a chapter is no chapter if it is shorter than this. */
const SHORTEST = Time.milliseconds(1);

/** Compares two chapters for sorting. */
export const byStart = (a: OpenChapter, b: OpenChapter): number => Number(a.start - b.start);

/** The nearest time from `first` to `last`. */
export function clamped(time: Time, first: Time, last: Time): Time {
  if (time < first || last < first) return first;
  return time - last > 0n ? last : time;
}

/** Gives each chapter that has no end the start of the next, or else the `duration` of the whole. */
export function closeChapters(chapters: readonly OpenChapter[], duration: Time = UNKNOWN_END): Chapter[] {
  return chapters.toSorted(byStart).map(({ title, start, end }, index, sorted) => ({
    title,
    start,
    end: clamped(end ?? sorted[index + 1]?.start ?? duration, start, UNKNOWN_END),
  }));
}

/** For when a stream has ended: a chapter that would go on well after `duration` ends there, or at its own start. */
export const endingBy = (chapters: readonly Chapter[], duration: Time): Chapter[] =>
  chapters.map((chapter) =>
    chapter.end > duration + SLACK ? { ...chapter, end: clamped(duration, chapter.start, chapter.end) } : chapter,
  );

/** The parts of the chapters that lie between two times. */
export function clipChapters(chapters: readonly Chapter[], from: Time, to: Time): Chapter[] {
  return chapters
    .filter(
      ({ start, end }) => (start >= from && end <= to) || clamped(end, from, to) - clamped(start, from, to) >= SHORTEST,
    )
    .map(({ title, start, end }) => ({ title, start: clamped(start, from, to), end: clamped(end, from, to) }));
}

/** For a format that stores only starts: names the ends in `dropped`, unless each follows from what comes next. */
export function dropEnds(chapters: readonly Chapter[], duration: Time, dropped: Set<string>): void {
  const differs = ({ end }: Chapter, index: number) => {
    const difference = clamped(end, 0n, duration) - clamped(chapters[index + 1]?.start ?? duration, 0n, duration);
    return difference > SLACK || difference < -SLACK;
  };
  if (chapters.some(differs)) dropped.add('the ends of the chapters (each now lasts until the next)');
}
