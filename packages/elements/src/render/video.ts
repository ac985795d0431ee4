// Which video a render copies, and whether the sound still fits it.

import { createReadStream } from 'node:fs';
import { DrumheadError, Time } from '@drumhead/core';
import { framesToTime } from '../audio/raw-audio.js';
import type { AudioInfo } from '../codecs/decoding.js';
import { type AudioInput, openAudio } from '../codecs/open-audio.js';
import { type Stream, type Streams, streamsOf } from '../codecs/video/streams.js';
import {
  type FoundVideo,
  isCoverArt,
  refuseVideo,
  type VideoFormat,
  VideoSource,
} from '../codecs/video/video-source.js';
import type { PcmFormat } from '../dsp/process.js';
import { nameOfInput } from '../io/spool-files.js';
import { type CheckedClip, fileClips } from '../timeline/fields.js';
import { extentOf, isGroup, type Placed } from '../timeline/placement.js';
import type { RenderSettings } from './options.js';
import { isPipe } from './spool.js';

/** A clip whose video goes into the output. */
export interface VideoClip extends FoundVideo {
  readonly clip: CheckedClip;
  readonly format: VideoFormat;
}

type FileClip = CheckedClip & { readonly file: AudioInput };

/** A pipe that has not listed its streams after this many bytes may have its index at the end. */
const MOST_PEEKED_BYTES = 2 ** 23;

/** Timestamps waver by this much in recordings that are in sync. */
const MOST_SYNC_ERROR_SECONDS = 0.1;

const videoFormatOf = ({ format, video }: RenderSettings): VideoFormat | undefined =>
  video && (format === 'mp4' || format === 'webm') ? format : undefined;

const isVideo = ({ kind }: Stream) => kind === 'video';

/** Undefined for a file of sound alone, and for one that cannot be read, which is reported when it is inspected. */
async function streamsIn({ file: input, raw, track }: FileClip, signal?: AbortSignal): Promise<Streams | undefined> {
  if (raw) return undefined;
  const options = { raw, track, signal, keepGaps: true, firstFrame: Infinity, warn() {} };
  try {
    const { file, items, close } = await openAudio(input, options);
    try {
      const { container } = (await items.next()).value as AudioInfo;
      // It takes the timestamps of all packets to tell when the sound begins. A pipe is asked only for its streams.
      const isTimed = typeof input === 'string' && streamsOf(file, container)?.others.some(isVideo);
      while (isTimed && !(await items.next()).done) signal?.throwIfAborted();
      return streamsOf(file, container);
    } finally {
      await close();
    }
  } catch (error) {
    if (error instanceof DrumheadError) return undefined;
    throw error;
  }
}

/** Looks at the start of a pipe. The clip is given a stream in its place, which begins with those bytes again. */
async function mayHaveVideo(clip: FileClip, signal: AbortSignal | undefined): Promise<boolean> {
  const pipe = (typeof clip.file === 'string' ? createReadStream(clip.file) : clip.file)[Symbol.asyncIterator]();
  const reads: Promise<IteratorResult<Uint8Array>>[] = [];
  let peekedBytes = 0;
  async function* start() {
    while (peekedBytes < MOST_PEEKED_BYTES) {
      const read = pipe.next();
      reads.push(read);
      const { done, value } = await read;
      if (done) return;
      peekedBytes += value.length;
      yield value;
    }
  }
  const again = { next: () => reads.shift() ?? pipe.next(), return: pipe.return?.bind(pipe) };
  const streams = await streamsIn({ ...clip, file: start() }, signal);
  Object.assign(clip, { file: { [Symbol.asyncIterator]: () => again } });
  return streams ? streams.others.some(isVideo) : peekedBytes >= MOST_PEEKED_BYTES;
}

/**
 * Whether the clips' pipes have to be saved for the sake of video, which is read apart from its sound, and takes a mix
 * of known length. Sound alone is left to flow, as it may be live.
 */
export async function videoNeedsFiles(clips: readonly CheckedClip[], settings: RenderSettings): Promise<boolean> {
  if (!videoFormatOf(settings)) return false;
  const all = Array.from(fileClips(clips), ([clip]) => clip);
  const piped = await Promise.all(all.map(({ file }) => isPipe(file)));
  for (const [index, clip] of piped.includes(true) ? all.entries() : []) {
    if (clip.raw) continue;
    if (piped[index] ? await mayHaveVideo(clip, settings.signal) : await videoIn(clip, settings.signal)) return true;
  }
  return false;
}

/** The first video of a clip that reads a regular file. */
async function videoIn(clip: FileClip, signal: AbortSignal | undefined): Promise<FoundVideo | undefined> {
  const path = clip.file;
  if (typeof path !== 'string' || (await isPipe(path))) return undefined;
  const streams = await streamsIn(clip, signal);
  if (!streams) return undefined;
  for (const stream of streams.others.filter(isVideo))
    if (!(await isCoverArt({ path, stream, streams }))) return { path, stream, streams };
}

/** The clip that has video, if the output takes any. It is made to keep its pauses, or its sound would come early. */
export async function findVideo(
  clips: readonly CheckedClip[],
  settings: RenderSettings,
): Promise<VideoClip | undefined> {
  const format = videoFormatOf(settings);
  if (!format) return undefined;
  const videos = new Map<AudioInput, FoundVideo | undefined>();
  let found: VideoClip | undefined;
  for (const [clip] of fileClips(clips)) {
    if (!videos.has(clip.file)) videos.set(clip.file, await videoIn(clip, settings.signal));
    const video = videos.get(clip.file);
    if (video && found) throw refuseVideo(video.path, 'more than one clip has video', 'Use only one such clip');
    if (video) found = { ...video, clip: Object.assign(clip, { keepGaps: true }), format };
  }
  return found;
}

/** Why the sound of the mix would not fit the pictures, if it would not. */
function misfit({ clip }: VideoClip, placed: readonly Placed[], format: PcmFormat): string | undefined {
  const own = placed.find((each) => each.clip === clip);
  if (!own || isGroup(own.audio)) return 'its clip is in a group, which may move it or change its length';
  const pretty = (frames: number) => Time.pretty(framesToTime(frames, format));
  const before = Math.round((own.audio.frames * format.sampleRate) / own.audio.format.sampleRate);
  const after = extentOf(placed, format);
  if (after !== before) return `the length of its sound would change from ${pretty(before)} to ${pretty(after)}`;
  const isIntact = own.start === 0 && own.from === 0 && own.to === own.audio.frames && own.length >= before;
  return isIntact && clip.tempo * clip.speed === 1 ? undefined : 'its sound would be moved, or change in length';
}

/** Such as "1 other sound track, 2 subtitle tracks". */
function leftOut({ stream, streams: { others, soundTracks } }: VideoClip): string {
  const count = (kind: Stream['kind']) => others.filter((each) => each !== stream && each.kind === kind).length;
  const counts = {
    'other sound': soundTracks - 1,
    'other video': count('video'),
    subtitle: count('subtitles'),
    data: count('data'),
  };
  return Object.entries(counts)
    .flatMap(([name, number]) => (number > 0 ? `${number} ${name} track${number > 1 ? 's' : ''}` : []))
    .join(', ');
}

/** Throws unless the video can be copied as it is, in sync with the mix. */
export async function openVideo(
  video: VideoClip,
  placed: readonly Placed[],
  format: PcmFormat,
  { signal, logger }: RenderSettings,
): Promise<VideoSource> {
  const reason = misfit(video, placed, format);
  if (reason)
    throw refuseVideo(video.path, `${reason}, and the pictures would be out of sync`, 'Keep the length and the timing');
  const source = await VideoSource.open(video, video.format, signal);
  const others = leftOut(video);
  if (others) logger?.warn(`${nameOfInput(video.path)} has tracks that the output leaves out: ${others}.`);
  const { soundErrorSeconds } = video.streams;
  if (soundErrorSeconds > MOST_SYNC_ERROR_SECONDS) {
    const error = Time.pretty(Time.milliseconds(Math.round(1000 * soundErrorSeconds)));
    logger?.warn(
      `${nameOfInput(video.path)} has sound that does not keep to its timestamps. All of it is kept, so it is up to ${error} out of sync with the video.`,
    );
  }
  return source;
}
