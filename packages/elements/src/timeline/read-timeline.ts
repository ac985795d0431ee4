import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { readOptions } from '@drumhead/core';
import { joinBytes } from '../dsp/bytes.js';
import { TimelineError } from '../errors.js';
import { pathRule } from '../io/file-errors.js';
import { InputFile } from '../io/input-file.js';
import { checkTimeline } from './check.js';
import { type CheckedTimeline, fileClips } from './fields.js';
import type { Timeline } from './timeline.js';

const MOST_BYTES = 128 * 2 ** 20;

async function readBytes(path: string): Promise<Uint8Array> {
  const file = await InputFile.open(path);
  const pieces: Uint8Array[] = [];
  try {
    while (Math.max(file.size ?? 0, file.position) <= MOST_BYTES) {
      const piece = await file.read(2 ** 20);
      if (!piece) return joinBytes(pieces);
      pieces.push(piece);
    }
    throw new TimelineError('INVALID_TIMELINE', path, [
      { place: 'the file', message: `a timeline can have at most ${MOST_BYTES / 2 ** 20} MiB.` },
    ]);
  } finally {
    await file.close();
  }
}

/** A path may have been written on another system, with its separators and its way of storing accents. */
function locate(written: string, folder: string): string {
  const portable = written.replaceAll('\\', '/');
  const spellings = new Set([portable, written, portable.normalize('NFC'), portable.normalize('NFD')]);
  const paths = [...spellings].map((path) => (isAbsolute(path) ? path : join(folder, path)));
  return (paths.length > 1 && paths.find(existsSync)) || paths[0];
}

function locateAll(timeline: CheckedTimeline, folder: string): CheckedTimeline {
  const located = new Map<unknown, string>();
  for (const [clip] of fileClips(timeline.clips)) {
    if (typeof clip.file !== 'string') continue;
    const file = located.get(clip.file) ?? locate(clip.file, folder);
    located.set(clip.file, file);
    Object.assign(clip, { file });
  }
  return timeline;
}

/** A timeline that has been checked, and the path of its file if it has one. Its paths are relative to where we are. */
export async function openTimeline(
  given: unknown,
  label: string,
  folder?: string,
): Promise<{ checked: CheckedTimeline; source?: string }> {
  if (typeof given !== 'string' && !(given instanceof URL)) {
    const checked = checkTimeline(given);
    return { checked: folder === undefined ? checked : locateAll(checked, folder) };
  }
  const source = pathRule.check(given, label);
  const [bytes, { parseTimelineText }] = await Promise.all([readBytes(source), import('./parse.js')]);
  const { value, problems } = parseTimelineText(bytes, source);
  return { checked: locateAll(checkTimeline(value, source, problems), dirname(source)), source };
}

/**
 * Checks a timeline, or reads and checks its file, and opens no audio. It gives the timeline as `render` takes it, and
 * the paths of the `files` that it plays. A file's paths are relative to that file, and an object's to `relativeTo`.
 */
export async function loadTimeline(
  timeline: Timeline | string | URL,
  options?: { readonly relativeTo?: string | undefined },
): Promise<{ readonly timeline: Timeline; readonly files: string[] }> {
  const { relativeTo } = readOptions('loadTimeline', options, { relativeTo: pathRule.optional() });
  const { checked } = await openTimeline(timeline, 'loadTimeline: the timeline', relativeTo);
  const files = new Set(Array.from(fileClips(checked.clips), ([{ file }]) => file));
  return { timeline: checked as Timeline, files: [...files].filter((file) => typeof file === 'string') };
}
