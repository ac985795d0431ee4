import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { joinBytes } from '../dsp/bytes.js';
import { TimelineError } from '../errors.js';
import { InputFile } from '../io/input-file.js';
import { checkTimeline } from './check.js';
import { type CheckedTimeline, fileClips } from './fields.js';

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

/** Reads and checks a timeline file, and makes its paths relative to where we are. */
export async function readTimeline(path: string): Promise<CheckedTimeline> {
  const [bytes, { parseTimelineText }] = await Promise.all([readBytes(path), import('./parse.js')]);
  const { value, problems } = parseTimelineText(bytes, path);
  const timeline = checkTimeline(value, path, problems);
  const located = new Map<unknown, string>();
  for (const [clip] of fileClips(timeline.clips)) {
    const file = located.get(clip.file) ?? locate(clip.file as string, dirname(path));
    located.set(clip.file, file);
    Object.assign(clip, { file });
  }
  return timeline;
}
