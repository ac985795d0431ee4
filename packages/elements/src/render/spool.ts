import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { AudioInput } from '../codecs/open-audio.js';
import { fileError } from '../io/file-errors.js';
import { type CheckedClip, fileClips } from '../timeline/fields.js';

async function isPipe(file: AudioInput): Promise<boolean> {
  if (typeof file !== 'string') return true;
  const stats = await stat(file).catch(() => undefined);
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** Whether playing the clips takes their lengths beforehand, or reads a file more than once. */
export function needsFiles(clips: readonly CheckedClip[]): boolean {
  return (
    clips.some(({ clips: children, loop, fadeOut }) => children || loop || fadeOut > 0n) ||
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
  let folder: string | undefined;
  const save = async (file: AudioInput) => {
    folder ??= await mkdtemp(join(tmpdir(), 'drumhead-'));
    const path = join(folder, `stream ${saved.size + 1}`);
    const target = createWriteStream(path);
    await pipeline(typeof file === 'string' ? createReadStream(file) : file, target, { signal }).catch((error) => {
      signal?.throwIfAborted();
      throw error.syscall === 'write' ? fileError('write', path, error) : error;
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
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
