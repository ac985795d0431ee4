import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import {
  type Chain,
  DebugFilter,
  FakeSink,
  link,
  type NodeWritable,
  Pipeline,
  run,
  Sink,
  StreamSink,
  Time,
} from '@drumhead/core';
import { frameBytes, framesToTime } from '../audio/raw-audio.js';
import type { ContainerEncoder } from '../codecs/mux/container-encoder.js';
import { droppedMessage } from '../codecs/tags/dropped.js';
import type { VideoSource } from '../codecs/video/video-source.js';
import { AudioConverter } from '../convert/audio-converter.js';
import type { Clipping } from '../dsp/mix/bus.js';
import { layoutOf, type SampleFormat } from '../dsp/sample-format.js';
import { Meter } from '../effects/meter.js';
import { FileError, quoted } from '../errors.js';
import { pathOf } from '../io/descriptor.js';
import { PayloadPool, PooledFileSink } from '../io/payload-pool.js';
import { type CheckedTimeline, fileClips } from '../timeline/fields.js';
import { findCuts } from '../timeline/find-cuts.js';
import { Library, USUAL_CACHE_BYTES } from '../timeline/library.js';
import { extentOf, type Placed, place } from '../timeline/placement.js';
import { openTimeline } from '../timeline/read-timeline.js';
import { sequencerFor } from '../timeline/sequencer.js';
import type { Timeline } from '../timeline/timeline.js';
import { checkDiskSpace } from './disk-space.js';
import { inherit } from './inheritance.js';
import { normalizingGain } from './normalize.js';
import { checkClipping, type RenderOptions, type RenderSettings, readRenderOptions } from './options.js';
import { planMetadata } from './output-metadata.js';
import { checkBitrate, encoderFor, type OutputPlan, planOutput } from './output-plan.js';
import { needsFiles, withPipesSaved } from './spool.js';
import { findVideo, openVideo, type VideoClip, videoNeedsFiles } from './video.js';

/** Long buffers cost less for each frame. Where the input or the output may be live, they are shorter. */
const BUFFER_SAMPLES = { files: 2 ** 17, streams: 2 ** 14 };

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
      const video = await findVideo(checked.clips, settings);
      await library.inspect(checked.clips, source);
      const plan = planOutput(checked, library.recordings, settings);
      const onProgress = (rendered: Time, total: Time) => settings.onProgress?.({ pass: 'measuring', rendered, total });
      await findCuts(checked.clips, { library, format: plan.format }, { signal: settings.signal, onProgress });
      return { duration: await new Rendering(checked, settings, library, plan).run(video) };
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

/** The passes over one timeline whose files have been looked at. */
class Rendering {
  readonly #timeline: CheckedTimeline;
  readonly #settings: RenderSettings;
  readonly #library: Library;
  readonly #plan: OutputPlan;
  readonly #placed: readonly Placed[];
  /** Undefined if a pipe's length is not known. */
  readonly #totalFrames: number | undefined;
  readonly #pool = new PayloadPool();
  #rendered: Time = 0n;

  constructor(timeline: CheckedTimeline, settings: RenderSettings, library: Library, plan: OutputPlan) {
    this.#timeline = timeline;
    this.#settings = settings;
    this.#library = library;
    this.#plan = plan;
    const { format } = this.#plan;
    this.#placed = timeline.clips.map((clip) => place(clip, { library, format }));
    this.#totalFrames = library.recordings.every(({ frames }) => frames < Infinity)
      ? extentOf(this.#placed, format)
      : undefined;
  }

  async run(clip: VideoClip | undefined): Promise<Time> {
    const video = clip && (await openVideo(clip, this.#placed, this.#plan.format, this.#settings));
    return this.#write(video).finally(() => video?.close());
  }

  async #write(video: VideoSource | undefined): Promise<Time> {
    const [settings, { format, clipping }] = [this.#settings, this.#plan];
    const { dither, normalize } = settings;
    const warn = (message: string) => settings.logger?.warn(message);
    if (format.channels === 1 && [...fileClips(this.#timeline.clips)].some(([{ pan }]) => pan !== 0)) {
      warn('The output is mono, so panning has no effect. Ask for 2 channels.');
    }
    await checkDiskSpace(settings, this.#plan, this.#totalFrames);
    const gainDb = normalize ? await normalizingGain(normalize, clipping !== 'none', this.#measure, warn) : 0;
    // Dither has to go on before the samples are rounded, which then falls to the converter.
    const unrounded = dither && !layoutOf(format.sampleFormat).float;
    const mix = this.#mix('writing', unrounded ? 'f64le' : format.sampleFormat, gainDb, clipping);
    const converted = mix.to('converter', new AudioConverter({ ...format, dither }));
    const { output } = settings;
    await (output instanceof Sink ? this.#pass(converted.to('sink', output)) : this.#encode(converted, output, video));
    return this.#rendered;
  }

  async #encode(chain: Chain, output: string | NodeWritable, video: VideoSource | undefined): Promise<void> {
    const [timeline, settings, totalFrames] = [this.#timeline, this.#settings, this.#totalFrames];
    const { format, clipping } = this.#plan;
    const { atomic, end, normalize, logger } = settings;
    const product = {
      format,
      duration: totalFrames === undefined ? undefined : framesToTime(totalFrames, format),
      hasVideo: video !== undefined,
      changesLevel: normalize !== undefined || (clipping !== 'none' && clipping !== 'clamp'),
    };
    const inherited = passesMetadataOn(timeline, settings) ? await inherit(this.#placed[0], product) : undefined;
    const metadata = await planMetadata(timeline, settings, product, inherited);
    const encoder = encoderFor(settings, { ...this.#plan, totalFrames }, metadata);
    const sink =
      typeof output === 'string'
        ? new PooledFileSink({ path: output, atomic }, this.#pool)
        : new StreamSink({ stream: output, end });
    // Only the formats that are containers take video.
    const pictures = video ? [(encoder as ContainerEncoder).copyVideo(video.track, video.buffers())] : [];
    await this.#pass([chain.to('encoder', encoder).to('sink', sink), ...pictures]);
    const dropped = [...encoder.droppedMetadata, ...metadata.dropped, ...((await inherited?.late()) ?? [])];
    if (dropped.length > 0) logger?.warn(droppedMessage(dropped));
  }

  readonly #measure = async (gainDb: number, clipped: boolean) => {
    const meter = new Meter();
    const mix = this.#mix('measuring', 'f64le', gainDb, clipped ? this.#plan.clipping : 'none');
    await this.#pass(mix.to('meter', meter).to(new FakeSink()), false);
    return meter.measurement;
  };

  #mix(pass: 'measuring' | 'writing', sampleFormat: SampleFormat, gainDb: number, clipping: Clipping): Chain {
    const format = { ...this.#plan.format, sampleFormat };
    const pool = pass === 'writing' && typeof this.#settings.output === 'string' ? this.#pool : undefined;
    const prepared = { context: { library: this.#library, format }, placed: this.#placed, pool };
    const combine = this.#settings.combine ?? this.#timeline.combine;
    const total = this.#totalFrames === undefined ? undefined : framesToTime(this.#totalFrames, format);
    let frames = 0;
    const handleBuffer = ({ payload }: { payload: Uint8Array }) => {
      frames += payload.length / frameBytes(format);
      this.#rendered = framesToTime(frames, format);
      this.#settings.onProgress?.({ pass, rendered: this.#rendered, total });
    };
    const live = total === undefined || this.#settings.output instanceof Sink;
    const framesPerBuffer = Math.ceil(BUFFER_SAMPLES[live ? 'streams' : 'files'] / Math.max(format.channels, 2));
    return link('sequencer', sequencerFor(prepared, { combine, gainDb, clipping, framesPerBuffer })).to(
      'progress',
      new DebugFilter({ handleBuffer }),
    );
  }

  #pass(chain: Chain | Chain[], warns = true): Promise<void> {
    const { signal, logger } = this.#settings;
    const pipeline = new Pipeline({ name: 'render' });
    pipeline.spec(chain);
    // Whoever asked for a render never saw this pipeline, so the paths of its components would mean nothing to them.
    // Dropped metadata is not reported here, since one warning names all of it at the end.
    if (warns)
      pipeline.events$.subscribe((event) => {
        if (event.type === 'warning' && event.code !== 'METADATA_DROPPED' && !signal?.aborted)
          logger?.warn(event.message);
      });
    return run(pipeline, { signal, terminationTimeout: Time.seconds(1) });
  }
}
