import type { Time } from '@drumhead/core';
import { clipChapters } from './chapters.js';
import type { Chapter } from './metadata.js';

/** Where the sound of a file has gone in an output. Chapters, cue points and loops all follow it by this alone. */
export interface Retiming {
  /** The part of the file that is played, in the file's own time. */
  readonly from: Time;
  readonly to: Time;
  /** The moment of that part that is played first. It is later than `from` where silence is removed. */
  readonly firstPlayed: Time;
  /** When the output plays a moment of that part. A later moment never comes earlier. */
  move(time: Time): Time;
}

/** The chapters of the part that is played, at their times in the output. One that is all removed is left out. */
export function retimeChapters(chapters: readonly Chapter[], { from, to, move }: Retiming): Chapter[] {
  return clipChapters(chapters, from, to).flatMap(({ title, start, end }) => {
    const moved = { title, start: move(start), end: move(end) };
    return moved.start === moved.end && start < end ? [] : [moved];
  });
}
