import { closestName } from '@drumhead/core';
import type { RenderOptions } from '@drumhead/elements';
import { quoted, refusal } from '../errors.js';

const VERSION = 1;
const OPTION_KEYS = [
  'format',
  'sampleRate',
  'channels',
  'sampleFormat',
  'bitrateKbps',
  'video',
  'normalize',
  'truePeakDb',
  'dither',
  'tags',
] as const;
const KEYS = ['version', 'output', 'timeline', ...OPTION_KEYS];

/** One line of a jobs file. Its paths are as they were written. */
export interface JobSpec extends Pick<RenderOptions, (typeof OPTION_KEYS)[number]> {
  readonly output: string;
  readonly timeline: string | object;
}

/** What a thread or a worker is given. */
export interface Job {
  /** What its paths are relative to. */
  readonly folder: string;
  readonly spec: JobSpec;
}

/** What goes through Redis. */
export interface QueuedJob extends Job {
  /** Files that its batch has seen. A relative path starts at the job's folder. */
  readonly seen?: { readonly jobsFile: string; readonly inputs: readonly string[] } | undefined;
  /** Who last handed it back, for want of which file, and how often a worker that saw its folder has done so. */
  readonly returned?: { readonly host: string; readonly path: string; readonly misses: number };
}

const invalid = (problem: string) => refusal('INVALID_JOB', problem);
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function pathIn(value: unknown, key: string, expected: string): string {
  if (typeof value !== 'string' || value === '') throw invalid(`"${key}" must be ${expected}.`);
  if (/\p{Cc}/u.test(value)) throw invalid(`"${key}" has a control character in it. Write / or \\\\ between folders.`);
  return value.replaceAll('\\', '/');
}

/** Checks the keys of a job. Their values, and the timeline, are checked when it is rendered. */
export function checkJob(value: unknown): JobSpec {
  if (!isObject(value)) throw invalid('it must be an object, such as { "output": "a.wav", "timeline": "a.json" }.');
  const { version = VERSION, output, timeline, ...options } = value;
  if (Number.isInteger(version) && Number(version) > VERSION)
    throw invalid(`it is version ${version}, but this Drumhead reads up to version ${VERSION}. Upgrade Drumhead.`);
  if (version !== VERSION) throw invalid(`"version" must be ${VERSION}.`);
  const unknown = Object.keys(options).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    const meant = closestName(unknown, KEYS);
    throw invalid(
      `unknown key ${quoted(unknown)}; ${meant ? `did you mean ${meant}?` : `the keys are ${KEYS.join(', ')}.`}`,
    );
  }
  return {
    ...options,
    output: pathIn(output, 'output', 'the path of the file to write'),
    timeline: isObject(timeline) ? timeline : pathIn(timeline, 'timeline', 'a timeline, or the path of one'),
  };
}
