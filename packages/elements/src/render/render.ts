import { fstatSync, type Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { run, Time } from '@drumhead/core';
import { probe } from '../codecs/probe.js';
import { FileError, quoted } from '../errors.js';
import { type Clip, type ClipSettings, type RenderOptions, readClips, readRenderOptions } from './options.js';
import { encoderFor } from './output-plan.js';
import { RenderPipeline } from './render-pipeline.js';

/** Of a path, or of the file behind a stream such as standard input. Undefined for anything but a regular file. */
async function regularFile(file: string | object): Promise<Stats | undefined> {
  const { fd } = file as { fd?: unknown };
  const stats =
    typeof file === 'string'
      ? await stat(file).catch(() => undefined)
      : typeof fd === 'number'
        ? fstatSync(fd)
        : undefined;
  return stats?.isFile() ? stats : undefined;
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

  // Metadata may lie at the end of a file, and goes at the start of the new one.
  const [clip] = all;
  const inherits =
    all.length === 1 && format !== 'raw' && typeof clip.file === 'string' && (await regularFile(clip.file));
  const info = inherits ? await probe(clip.file, { raw: clip.raw }) : undefined;
  for (const { code, message } of info?.warnings ?? []) if (code === 'METADATA_DROPPED') logger?.warn(message);

  const pipeline = new RenderPipeline(all, settings, info && { info, clip });
  await run(pipeline, { signal, logger, terminationTimeout: Time.seconds(1) });
  return { duration: pipeline.rendered };
}
