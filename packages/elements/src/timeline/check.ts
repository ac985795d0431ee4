import { closestName, OptionError, Time } from '@drumhead/core';
import type { OpenChapter } from '../codecs/tags/chapters.js';
import { contradictionIn } from '../dsp/stretch/method-choice.js';
import { TimelineError, type TimelineProblem } from '../errors.js';
import {
  CHAPTER_FIELDS,
  type CheckedClip,
  type CheckedTimeline,
  CLIP_DEFAULTS,
  CLIP_FIELDS,
  type Field,
  type Fields,
  removesSilence,
  TIMELINE_FIELDS,
  VERSION,
} from './fields.js';

export const MOST_CLIPS = 1_000_000;
export const DEEPEST_GROUPS = 32;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A key that could be mistaken for more of the path is quoted. */
export function placeOf(parent: string, key: string | number): string {
  if (typeof key === 'number') return `${parent}[${key}]`;
  if (!/^[\w$]{1,60}$/.test(key)) return `${parent}[${JSON.stringify(key.slice(0, 60))}]`;
  return parent ? `${parent}.${key}` : key;
}

const hasEndlessAudio = ({ to, clips }: CheckedClip): boolean =>
  to === undefined && clips !== undefined && clips.length > 0 && clips.every(isEndless);

/** Whether a clip goes on until something else ends it. */
export function isEndless(clip: CheckedClip): boolean {
  return clip.duration === undefined && (clip.loop || hasEndlessAudio(clip));
}

/** Goes through a whole value, and notes every problem rather than stopping at the first. */
class Checker {
  readonly problems: TimelineProblem[] = [];
  #clips = 0;

  note(place: string, message: string): void {
    this.problems.push({ place: place || 'the top', message });
  }

  /** Puts the checked value of each key that is given on `target`. */
  object(value: unknown, fields: Fields, place: string, depth: number, target: object = {}): object {
    if (!isObject(value)) {
      this.note(
        place,
        `must be an object, such as { "${Object.keys(fields).find((key) => fields[key].required) ?? Object.keys(fields)[0]}": … }.`,
      );
      return target;
    }
    for (const [key, given] of Object.entries(value)) {
      if (Object.hasOwn(fields, key)) {
        if (given !== undefined) Reflect.set(target, key, this.#field(given, fields[key], placeOf(place, key), depth));
        continue;
      }
      const meant = closestName(key, Object.keys(fields));
      this.note(
        placeOf(place, key),
        `unknown key; ${meant ? `did you mean ${meant}?` : `the keys are ${Object.keys(fields).join(', ')}.`}`,
      );
    }
    for (const key in fields)
      if (fields[key].required && value[key] === undefined) this.note(placeOf(place, key), 'is required.');
    return target;
  }

  #field(value: unknown, field: Field, place: string, depth: number): unknown {
    if ('fields' in field) return this.object(value, field.fields, place, depth);
    if ('list' in field)
      return field.list === 'clips' ? this.clips(value, place, depth + 1) : this.#chapters(value, place);
    try {
      return field.rule.check(value, '');
    } catch (error) {
      if (!(error instanceof OptionError)) throw error;
      this.note(place, [error.problem.trim(), error.fix ?? hintFor(value, field)].filter(Boolean).join(' '));
      return undefined;
    }
  }

  #chapters(value: unknown, place: string): OpenChapter[] {
    if (!Array.isArray(value)) this.note(place, 'must be a list of chapters.');
    return Array.from(Array.isArray(value) ? value : [], (given, index) => {
      const chapter = this.object(given, CHAPTER_FIELDS, placeOf(place, index), 0) as OpenChapter;
      const { start, end } = chapter;
      if (end !== undefined && end < start)
        this.note(
          `${placeOf(place, index)}.end`,
          `must not be before start (${Time.pretty(start)}), but is ${Time.pretty(end)}.`,
        );
      return chapter;
    });
  }

  clips(value: unknown, place: string, depth: number): CheckedClip[] {
    if (!Array.isArray(value)) this.note(place, 'must be a list of clips.');
    else if (depth > DEEPEST_GROUPS + 1) this.note(place, `groups can be nested at most ${DEEPEST_GROUPS} deep.`);
    else if (this.#clips <= MOST_CLIPS) {
      this.#clips += value.length;
      if (this.#clips <= MOST_CLIPS)
        return Array.from(value, (clip, index) => this.clip(clip, placeOf(place, index), depth));
      this.note(place, `a timeline can have at most ${MOST_CLIPS} clips.`);
    }
    return [];
  }

  clip(value: unknown, place: string, depth: number): CheckedClip {
    const clip = this.object(value, CLIP_FIELDS, place, depth, Object.create(CLIP_DEFAULTS)) as CheckedClip;
    if (!isObject(value)) return clip;
    const [hasFile, hasClips] = [value.file !== undefined, value.clips !== undefined];
    if (hasFile === hasClips)
      this.note(place, `must have a file or clips of its own${hasFile ? ', but not both' : ''}.`);
    for (const key of ['raw', 'keepGaps', 'track'] as const)
      if (hasClips && clip[key] !== undefined) this.note(`${place}.${key}`, 'is for a file, not for a group.');
    const contradiction = contradictionIn(clip);
    if (contradiction) this.note(place, `${contradiction.problem} ${contradiction.fix}`);
    if (clip.to !== undefined && clip.from >= clip.to) {
      this.note(`${place}.to`, `must be later than from (${Time.pretty(clip.from)}), but is ${Time.pretty(clip.to)}.`);
    }
    if (removesSilence(clip) && hasEndlessAudio(clip))
      this.note(place, 'its clips all loop, so it has no end up to which silence could be removed. Give it a to.');
    return clip;
  }

  finish(source?: string): void {
    if (this.problems.length > 0) throw new TimelineError('INVALID_TIMELINE', source, this.problems);
  }
}

function hintFor(value: unknown, { schema }: { schema: object }): string | undefined {
  const takesNoText = 'type' in schema ? schema.type !== 'string' : 'enum' in schema;
  if (typeof value !== 'string' || !takesNoText) return undefined;
  return /^([+-]?[\d.]+|true|false)$/.test(value) ? 'Leave out the quotes.' : undefined;
}

export const ENDLESS = 'every clip loops, so the timeline would never end. Give one a duration.';

/** `source` is the timeline's file, and `known` what reading that has already found. */
export function checkTimeline(
  value: unknown,
  source?: string,
  known: readonly TimelineProblem[] = [],
): CheckedTimeline {
  const version = isObject(value) ? value.version : VERSION;
  if (Number.isInteger(version) && Number(version) > VERSION) {
    const message = `it is version ${version}, but this Drumhead reads up to version ${VERSION}. Upgrade Drumhead.`;
    throw new TimelineError('TIMELINE_TOO_NEW', source, [{ place: 'version', message }]);
  }
  const checker = new Checker();
  for (const { place, message } of known) checker.note(place, message);
  if (source && version === undefined) checker.note('version', `is required. Add "version": ${VERSION}.`);
  const timeline = checker.object(value, TIMELINE_FIELDS, '', 0) as CheckedTimeline;
  if (checker.problems.length === 0 && timeline.clips.length > 0 && timeline.clips.every(isEndless))
    checker.note('clips', ENDLESS);
  checker.finish(source);
  return timeline;
}

export function checkClips(value: unknown): CheckedClip[] {
  const checker = new Checker();
  const clips = checker.clips(value, 'clips', 1);
  checker.finish();
  return clips;
}

export function checkClip(value: unknown): CheckedClip {
  const checker = new Checker();
  const clip = checker.clip(value, 'clip', 1);
  checker.finish();
  return clip;
}
