import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Sink, type Time } from '@drumhead/core';
import { droppedMessage } from '../codecs/tags/dropped.js';
import type { VideoSource } from '../codecs/video/video-source.js';
import { layoutOf } from '../dsp/sample-format.js';
import { FileError, quoted } from '../errors.js';
import { pathOf } from '../io/descriptor.js';
import { type CheckedTimeline, fileClips } from '../timeline/fields.js';
import { findCuts } from '../timeline/find-cuts.js';
import { Library, USUAL_CACHE_BYTES } from '../timeline/library.js';
import { openTimeline } from '../timeline/read-timeline.js';
import type { Timeline } from '../timeline/timeline.js';
import { checkDiskSpace } from './disk-space.js';
import { inherit } from './inheritance.js';
import { Mixdown } from './mixdown.js';
import { writeNormalized } from './normalize.js';
import { checkClipping, type RenderOptions, type RenderSettings, readRenderOptions } from './options.js';
import { Output } from './output.js';
import { NO_METADATA, planMetadata } from './output-metadata.js';
import { checkBitrate, type OutputPlan, planOutput } from './output-plan.js';
import { needsFiles, withPipesSaved } from './spool.js';
import { findVideo, openVideo, videoNeedsFiles } from './video.js';

/**
 * Renders a timeline, or the file of one, in memory that does not grow with its length. It is checked, and so are all
 * its files, before anything is written. Unless it succeeds, an earlier file at the output's path stays as it was.
 * A lone file keeps its format and its metadata, unless it is asked to change them.
 */
export async function render(
  timeline: Timeline | string | URL,
  options: RenderOptions,
): Promise<{ readonly duration: Time }> {
  const settings = readRenderOptions(options);
  checkBitrate(settings);
  const { checked, source } = await openTimeline(timeline, 'render: the timeline');
  checkClipping(settings, settings.clipping ?? checked.clipping);
  const files = new Set(Array.from(fileClips(checked.clips), ([{ file }]) => file));
  await refuseOverwriting([...files, ...(source ? [source] : [])], settings.output);

  const work = async () => {
    const library = new Library({
      cacheBytes: USUAL_CACHE_BYTES,
      threads: settings.threads,
      signal: settings.signal,
      keepsMetadata: passesMetadataOn(checked, settings),
      warn: (_code, message) => settings.logger?.warn(message),
    });
    try {
      const videoClip = await findVideo(checked.clips, settings);
      await library.inspect(checked.clips, source);
      const plan = planOutput(checked, library.recordings, settings);
      const onProgress = (rendered: Time, total: Time) => settings.onProgress?.({ pass: 'measuring', rendered, total });
      await findCuts(checked.clips, { library, format: plan.format }, { signal: settings.signal, onProgress });
      const mix = new Mixdown(checked, settings, library, plan.format);
      const video = videoClip && (await openVideo(videoClip, mix.placed, plan.format, settings));
      await write(checked, settings, plan, mix, video).finally(() => video?.close());
      return { duration: mix.rendered };
    } finally {
      await library.close();
    }
  };
  return settings.normalize || needsFiles(checked.clips) || (await videoNeedsFiles(checked.clips, settings))
    ? withPipesSaved(checked.clips, settings.signal, work)
    : work();
}

const passesMetadataOn = ({ clips }: CheckedTimeline, { output }: RenderSettings) =>
  clips.length === 1 && !clips[0].clips && !(output instanceof Sink);

/** Of a path, or of the file behind a stream such as standard input. Undefined for anything but a regular file. */
async function regularFile(file: string | object): Promise<Stats | undefined> {
  const path = pathOf(file);
  const stats = path ? await stat(path).catch(() => undefined) : undefined;
  return stats?.isFile() ? stats : undefined;
}

async function refuseOverwriting(inputs: readonly (string | object)[], output: string | object): Promise<void> {
  const target = await regularFile(output);
  for (const input of target ? inputs : []) {
    const source = await regularFile(input);
    if (!source || source.dev !== target?.dev || source.ino !== target.ino) continue;
    const problem = `The output${typeof output === 'string' ? ` ${quoted(output)}` : ''} is also an input.`;
    throw new FileError('OUTPUT_IS_INPUT', { problem, fix: 'Write to another file.' });
  }
}

async function write(
  timeline: CheckedTimeline,
  settings: RenderSettings,
  plan: OutputPlan,
  mix: Mixdown,
  video: VideoSource | undefined,
): Promise<void> {
  const { format, clipping } = plan;
  const { normalize, dither, logger } = settings;
  if (format.channels === 1 && [...fileClips(timeline.clips)].some(([{ pan }]) => pan !== 0))
    logger?.warn('The output is mono, so panning has no effect. Ask for 2 channels.');
  await checkDiskSpace(settings, plan, mix.totalFrames);

  const changesLevel = normalize !== undefined || (clipping !== 'none' && clipping !== 'clamp');
  const product = { format, duration: mix.duration, hasVideo: video !== undefined, changesLevel };
  const inherited = passesMetadataOn(timeline, settings) ? await inherit(mix.placed[0], product) : undefined;
  const metadata =
    settings.output instanceof Sink ? NO_METADATA : await planMetadata(timeline, settings, product, inherited);
  const output = new Output(settings, plan, mix, { metadata, video });

  // Dither has to go on before the samples are rounded, which then falls to the converter.
  const unrounded = dither && !layoutOf(format.sampleFormat).float;
  if (normalize) await writeNormalized(normalize, mix, output, plan, settings);
  else await output.write(mix.play('writing', unrounded ? 'f64le' : format.sampleFormat, clipping));

  const dropped = [...output.droppedMetadata, ...metadata.dropped, ...((await inherited?.late()) ?? [])];
  if (dropped.length > 0) logger?.warn(droppedMessage(dropped));
}
