import { createReadStream, createWriteStream } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { AudioInput } from '../codecs/open-audio.js';
import { spoolError, spoolPath } from '../io/spool-files.js';
import { type CheckedClip, fileClips, removesSilence } from '../timeline/fields.js';

/** Whether it can be read only once. */
export async function isPipe(file: AudioInput): Promise<boolean> {
  if (typeof file !== 'string') return true;
  const stats = await stat(file).catch(() => undefined);
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** Whether playing the clips takes their lengths beforehand, or reads a file more than once. */
export function needsFiles(clips: readonly CheckedClip[]): boolean {
  return (
    clips.some((clip) => clip.clips || clip.loop || clip.fadeOut > 0n || removesSilence(clip)) ||
    new Set(clips.map(({ file }) => file)).size < clips.length
  );
}

/** Saves whatever the clips read from pipes and streams to temporary files, for as long as `work` takes. */
export async function withPipesSaved<Result>(
  clips: readonly CheckedClip[],
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  const saved = new Map<AudioInput, AudioInput>();
  const copies: string[] = [];
  const save = async (file: AudioInput) => {
    const path = await spoolPath();
    copies.push(path);
    const target = createWriteStream(path, { flags: 'wx', mode: 0o600 });
    await pipeline(typeof file === 'string' ? createReadStream(file) : file, target, { signal }).catch((error) => {
      signal?.throwIfAborted();
      throw error.path === path || error.syscall === 'write' ? spoolError(error) : error;
    });
    return path;
  };
  try {
    for (const [clip] of fileClips(clips)) {
      if (!saved.has(clip.file)) saved.set(clip.file, (await isPipe(clip.file)) ? await save(clip.file) : clip.file);
      Object.assign(clip, { file: saved.get(clip.file) });
    }
    return await work();
  } finally {
    await Promise.all(copies.map((path) => rm(path, { force: true })));
  }
}
