import { DrumheadError } from '@drumhead/core';

/** A file could not be opened, read or written. */
export class FileError extends DrumheadError {}

/** Bytes are not audio (`NOT_AUDIO`), are audio that we cannot handle (`UNSUPPORTED_AUDIO`), or are `DAMAGED_AUDIO`. */
export class MediaError extends DrumheadError {}

/** A speaker or a microphone cannot be used. */
export class DeviceError extends DrumheadError {}

/** A file's name in a message. The quotes show where it ends, and control characters cannot reach a terminal. */
export const quoted = (name: string): string =>
  `"${name.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)}"`;

/** One thing that is wrong with a timeline. */
export interface TimelineProblem {
  /** Such as `clips[3].gainDb`, or `line 7` if the text cannot be parsed. */
  readonly place: string;
  readonly message: string;
}

const MOST_PROBLEMS_SHOWN = 200;

/** A timeline is not valid (`INVALID_TIMELINE`), is of a later version (`TIMELINE_TOO_NEW`), or has `UNREADABLE_FILES`. */
export class TimelineError extends DrumheadError {
  readonly problems: readonly TimelineProblem[];

  /** `source` is the timeline's file, if it has one. */
  constructor(code: string, source: string | undefined, problems: readonly TimelineProblem[]) {
    const lines = problems.slice(0, MOST_PROBLEMS_SHOWN).map(({ place, message }) => `${place}: ${message}`);
    if (problems.length > lines.length) lines.push(`and ${problems.length - lines.length} more`);
    const several = `${source ? quoted(source) : 'The timeline'} has ${problems.length} problems:\n  ${lines.join('\n  ')}`;
    super(code, { problem: problems.length > 1 ? several : `${source ? `${quoted(source)}, ` : ''}${lines[0]}` });
    this.problems = problems;
    Object.defineProperty(this, 'problems', { enumerable: false });
  }
}
