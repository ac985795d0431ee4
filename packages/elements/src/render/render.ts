import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { run, Time } from '@drumhead/core';
import { type FileInfo, probe } from '../codecs/probe.js';
import { FileError, quoted } from '../errors.js';
import { type Clip, type ClipSettings, type RenderOptions, readClips, readRenderOptions } from './options.js';
import { encoderFor } from './output-plan.js';
import { RenderPipeline } from './render-pipeline.js';

/** Of a path, or of the file behind a stream such as standard input. */
function statsOf(file: string | object): Promise<Stats | undefined> | undefined {
  // Not fstatSync: after that has seen a pipe, Node 20 stops following symlinks, and can no longer find a codec.
  const path = typeof file === 'string' ? file : 'fd' in file && `/dev/fd/${file.fd}`;
  return path ? stat(path).catch(() => undefined) : undefined;
}

async function regularFile(file: string | object): Promise<Stats | undefined> {
  const stats = await statsOf(file);
  return stats?.isFile() ? stats : undefined;
}

/** What the clips hold, if they are files that can be read twice. */
async function probeAll(clips: readonly ClipSettings[]): Promise<FileInfo[] | undefined> {
  const infos: FileInfo[] = [];
  for (const { file, raw } of clips) {
    if (typeof file !== 'string' || !(await regularFile(file))) return undefined;
    infos.push(await probe(file, { raw }));
  }
  return infos;
}

async function refuseOverwritingInput(clips: readonly ClipSettings[], output: string | object): Promise<void> {
  const target = await regularFile(output);
  for (const { file } of target ? clips : []) {
    const source = await regularFile(file);
    if (!source || source.dev !== target?.dev || source.ino !== target.ino) continue;
    const problem = `The output${typeof output === 'string' ? ` ${quoted(output)}` : ''} is also an input.`;
    throw new FileError('OUTPUT_IS_INPUT', { problem, fix: 'Write to another file.' });
  }
}

/**
 * Decodes, stretches, mixes and encodes clips into one file, in memory that does not grow with their length. A single
 * clip keeps its format and its tags, unless it is asked to change them. Unless it succeeds, an earlier file at the
 * output's path stays as it was.
 */
export async function render(clips: readonly Clip[], options: RenderOptions): Promise<{ readonly duration: Time }> {
  const [all, settings] = [readClips(clips), readRenderOptions(options)];
  const { output, format, signal, logger } = settings;
  encoderFor(settings); // It checks the bit rate, before any work is done.
  await refuseOverwritingInput(all, output);

  // Metadata may lie at the end of a file, and goes at the start of the new one. So does the length, in a pipe.
  const piped = typeof output !== 'string' || (await statsOf(output))?.isFile() === false;
  const infos = format !== 'raw' && (all.length === 1 || piped) ? await probeAll(all) : undefined;
  const losses = all.length === 1 ? infos?.[0].warnings.filter(({ code }) => code === 'METADATA_DROPPED') : [];
  for (const { message } of losses ?? []) logger?.warn(message);

  const pipeline = new RenderPipeline(all, settings, infos?.map((info, index) => ({ info, clip: all[index] })) ?? []);
  await run(pipeline, { signal, logger, terminationTimeout: Time.seconds(1) });
  return { duration: pipeline.rendered };
}
