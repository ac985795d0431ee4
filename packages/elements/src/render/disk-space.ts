import { stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Time } from '@drumhead/core';
import { frameBytes } from '../audio/raw-audio.js';
import { mp3Bitrate } from '../codecs/mp3/mp3-encoder.js';
import { FileError, quoted } from '../errors.js';
import { pathOf } from '../io/descriptor.js';
import { destinationOf } from '../io/output-file.js';
import type { RenderSettings } from './options.js';
import type { OutputPlan } from './output-plan.js';

const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];

function prettySize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${Number((bytes / 1000 ** power).toPrecision(4))} ${UNITS[power]}`;
}

/** How many bytes a file at this path can take. It is Infinity for a pipe or a device, and where the system won't say. */
async function roomAt(path: string, atomic: boolean): Promise<number> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return Infinity;
  const { blocks, bsize, bavail, bfree } = await statfs(existing ? path : dirname(await destinationOf(path)));
  // Some network file systems report no blocks at all.
  if (blocks === 0) return Infinity;
  // Root may use the blocks that are reserved, and a file that is written in place gives up its own.
  return bsize * (process.getuid?.() === 0 ? bfree : bavail) + (existing && !atomic ? existing.size : 0);
}

/** The size of the audio where its length alone decides that, and otherwise 0. */
function knownBytes(settings: RenderSettings, { format, companding }: OutputPlan, frames: number): number {
  if (settings.format === 'wav' || settings.format === 'raw')
    return frames * (companding ? format.channels : frameBytes(format));
  if (settings.format !== 'mp3') return 0;
  const kbps = mp3Bitrate(format.sampleRate, Math.min(format.channels, 2), settings.bitrateKbps);
  return (frames / format.sampleRate) * ((kbps * 1000) / 8);
}

/** Throws if the output's size is known, and its disk has no room for that. */
export async function checkDiskSpace(settings: RenderSettings, plan: OutputPlan, frames = 0): Promise<void> {
  const { output, atomic } = settings;
  const [path, bytes] = [pathOf(output), knownBytes(settings, plan, frames)];
  // A path that cannot be looked at is reported when it is opened.
  const room = path && bytes > 0 ? await roomAt(path, atomic).catch(() => Infinity) : Infinity;
  if (bytes <= room) return;
  const name = typeof output === 'string' ? quoted(output) : 'The output';
  const length = Time.pretty(Time.seconds(Math.round(frames / plan.format.sampleRate)));
  throw new FileError('DISK_FULL', {
    problem: `${name} would last ${length} and take ${prettySize(bytes)}, but its disk has ${prettySize(room)} free.`,
    fix: 'Check the times of the clips. If they are right, free some space, or choose another place or format.',
  });
}
