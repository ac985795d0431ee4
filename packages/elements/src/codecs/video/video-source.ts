// Reads the packets of a video stream with Mediabunny, to be written again as they are.

import { DrumheadError, type MediaBuffer } from '@drumhead/core';
import type * as Mediabunny from 'mediabunny';
import { MediaError } from '../../errors.js';
import { nameOfInput } from '../../io/spool-files.js';
import { loadLibrary } from '../load-library.js';
import { findElement } from '../matroska/ebml.js';
import { findBox, uint } from '../mp4/boxes.js';
import { unwrapped } from '../mpegts/pes-joiner.js';
import type { VideoPacket, VideoTrack } from '../mux/muxer.js';
import { idNumber } from '../mux/webm-elements.js';
import { withLengths } from './annex-b.js';
import type { Stream, Streams } from './streams.js';
import { VideoTimes } from './video-times.js';

/** The formats that video is copied into. */
export type VideoFormat = 'mp4' | 'webm';

/** A video stream, and the file that it is in. */
export interface FoundVideo {
  readonly path: string;
  readonly stream: Stream;
  readonly streams: Streams;
}

const HELD: Record<VideoFormat, readonly string[]> = {
  mp4: ['H.264', 'H.265', 'AV1', 'VP9'],
  webm: ['VP8', 'VP9', 'AV1'],
};
/** These are copied only from MP4 to MP4, where their description is copied too. */
const HELD_AS_DESCRIBED = ['MPEG-4', 'H.266'];
const IMAGES = ['JPEG', 'PNG', 'Video for Windows'];

/** `reason` ends a sentence, and `fix` begins one. */
export function refuseVideo(path: string, reason: string, fix: string, cause?: unknown): MediaError {
  const problem = `${nameOfInput(path)} has video that cannot be copied, as ${reason}.`;
  return new MediaError('VIDEO_NOT_COPIED', {
    problem,
    fix: `${fix}, or drop the video with --no-video (video: false).`,
    cause,
  });
}

const staysInKind = ({ streams }: FoundVideo, format: VideoFormat) =>
  streams.container === (format === 'mp4' ? 'mp4' : 'matroska');

function checkCopyable(video: FoundVideo, format: VideoFormat): void {
  const { codec, description } = video.stream;
  const holds = (each: VideoFormat) =>
    HELD[each].includes(codec) || (each === 'mp4' && staysInKind(video, each) && HELD_AS_DESCRIBED.includes(codec));
  const other = format === 'mp4' ? 'webm' : 'mp4';
  if (!holds(format)) {
    const reason = `it is ${codec}, and the .${format} that Drumhead writes holds only ${HELD[format].join(', ').replace(/, (?=\S+$)/, ' or ')}`;
    throw refuseVideo(video.path, reason, holds(other) ? `Write .${other}` : 'Encode it again with ffmpeg');
  }
  if (video.streams.container === 'mp4' && uint(findBox(description, 'mdia', 'minf', 'stbl', 'stsd'), 4) > 1)
    throw refuseVideo(video.path, 'its format changes midway', 'Encode it again with ffmpeg');
  if (video.streams.isJoined)
    throw refuseVideo(video.path, 'it is in several files that are joined end to end', 'Convert them one by one');
  if (video.streams.soundWaits)
    throw refuseVideo(video.path, 'an edit list puts pauses into its sound', 'Encode it again with ffmpeg');
}

/** Mediabunny's view of a file. */
class OpenFile {
  readonly library: typeof Mediabunny;
  readonly #input: Mediabunny.Input;

  private constructor(path: string, library: typeof Mediabunny) {
    const { Input, FilePathSource, MP4, QTFF, MATROSKA, WEBM, MPEG_TS } = library;
    this.library = library;
    // A read that fails ahead of time fails again when its bytes are needed.
    const source = new FilePathSource(path, { handleUnhandledError() {} });
    this.#input = new Input({ source, formats: [MP4, QTFF, MATROSKA, WEBM, MPEG_TS] });
  }

  static async open(path: string): Promise<OpenFile> {
    return new OpenFile(path, await loadLibrary('mediabunny', () => import('mediabunny')));
  }

  async track(id: number): Promise<Mediabunny.InputVideoTrack> {
    // It would print its remarks on the file's header.
    const { Logging, LogLevel } = this.library;
    const { level } = Logging;
    Logging.level = LogLevel.Silent;
    const tracks = await this.#input.getVideoTracks().finally(() => {
      if (level !== LogLevel.Silent) Logging.level = level;
    });
    // It numbers the streams of a transport stream in its own way. The one that is copied is always the first.
    const isTransportStream = (await this.#input.getFormat()) === this.library.MPEG_TS;
    const track = isTransportStream ? tracks[0] : tracks.find((each) => each.id === id);
    if (!track) throw new Error('its stream was not found');
    return track;
  }

  close(): void {
    this.#input.dispose();
  }
}

/** Whether a stream is a single image, which is how some programs store cover art. */
export async function isCoverArt({ path, stream }: FoundVideo): Promise<boolean> {
  if (!IMAGES.includes(stream.codec)) return false;
  const file = await OpenFile.open(path);
  try {
    return (await (await file.track(stream.id)).computePacketStats(2)).packetCount < 2;
  } catch {
    // It is then refused for its codec.
    return false;
  } finally {
    file.close();
  }
}

/** A video stream that has been looked through, and can be copied. It must be closed. */
export class VideoSource {
  readonly #video: FoundVideo;
  readonly #file: OpenFile;
  #packets!: Mediabunny.EncodedPacketSink;
  #first: Mediabunny.EncodedPacket | undefined;
  #times!: VideoTimes;
  /** The tick of the source that is time 0 in the copy. */
  #origin = 0;
  track!: VideoTrack;

  private constructor(video: FoundVideo, file: OpenFile) {
    this.#video = video;
    this.#file = file;
  }

  /** Throws if the format cannot hold the video as it is. */
  static async open(video: FoundVideo, format: VideoFormat, signal: AbortSignal | undefined): Promise<VideoSource> {
    checkCopyable(video, format);
    const source = new VideoSource(video, await OpenFile.open(video.path));
    try {
      await source.#prepare(format, signal);
      return source;
    } catch (error) {
      source.close();
      signal?.throwIfAborted();
      throw source.#explained(error);
    }
  }

  /** The packets in the order of decoding, for the `video` pad of an encoder. */
  async *buffers(): AsyncGenerator<MediaBuffer> {
    const hasStartCodes = this.#video.streams.container === 'mpegts';
    let index = 0;
    try {
      for await (const read of this.#packets.packets(this.#first)) {
        const dts = this.#times.dtsOf(index);
        const packet: VideoPacket = {
          data: hasStartCodes ? withLengths(read.data) : read.data,
          alpha: read.sideData.alpha,
          key: read.type === 'key',
          pts: Math.round(read.timestamp * this.track.timescale) - this.#origin,
          dts,
          duration: this.#times.dtsOf(++index) - dts,
        };
        yield { payload: packet.data, metadata: { packet } };
      }
    } catch (error) {
      throw this.#explained(error);
    }
  }

  close(): void {
    this.#file.close();
  }

  /** A stream that was cut anywhere may begin with pictures that cannot be decoded. They are passed over. */
  async #firstPacket(options: Mediabunny.PacketRetrievalOptions): Promise<Mediabunny.EncodedPacket | undefined> {
    let packet = await this.#packets.getFirstPacket(options);
    while (packet && packet.type !== 'key' && this.#video.streams.container !== 'mp4')
      packet = await this.#packets.getNextPacket(packet, options);
    return packet ?? undefined;
  }

  async #prepare(format: VideoFormat, signal: AbortSignal | undefined): Promise<void> {
    const { path, stream, streams } = this.#video;
    const track = await this.#file.track(stream.id);
    this.#packets = new this.#file.library.EncodedPacketSink(track);
    this.#first = await this.#firstPacket({});
    if (!this.#first) throw new Error('it has no picture to start from');
    const timescale = Math.round(await track.getTimeResolution());
    const { shown, end } = await this.#lookThrough(timescale, signal);

    const videoStart = shown.reduce((least, pts) => Math.min(least, pts));
    const stated = streams.soundStartSeconds;
    const soundStart = streams.container === 'mpegts' ? unwrapped(stated, videoStart / timescale) : stated;
    // The clock of a transport stream starts anywhere. Other times are kept, but only an edit list can be before 0.
    const earliest = Math.min(videoStart, Math.round(soundStart * timescale));
    const origin = streams.container === 'mp4' || (streams.container === 'matroska' && earliest > 0) ? 0 : earliest;
    this.#origin = origin;
    this.#times = new VideoTimes(
      shown.map((pts) => pts - origin),
      end - origin,
      timescale,
      streams.container === 'mp4' ? stream : undefined,
    );
    const { edits } = this.#times;
    const played = edits.filter(({ from }) => from !== undefined);
    if (format === 'webm' && (played.length > 1 || this.#times.start < (played[0].from ?? 0)))
      throw refuseVideo(path, 'it is cut by an edit list, which WebM cannot hold', 'Write .mp4');
    const description =
      stream.description && staysInKind(this.#video, format) ? stream.description : await this.#describe(track, format);
    const soundStartSeconds = Math.max(soundStart - origin / timescale, 0);
    this.track = { timescale, description, firstDts: this.#times.dtsOf(0), edits, soundStartSeconds };
  }

  /** When each packet is shown, and when the last picture is over. */
  async #lookThrough(timescale: number, signal: AbortSignal | undefined): Promise<{ shown: number[]; end: number }> {
    const options = { metadataOnly: true };
    const shown: number[] = [];
    let [end, lastKey] = [-Infinity, -Infinity];
    for await (const packet of this.#packets.packets(await this.#firstPacket(options), undefined, options)) {
      signal?.throwIfAborted();
      const pts = Math.round(packet.timestamp * timescale);
      if (packet.type === 'key' && pts < lastKey)
        throw refuseVideo(
          this.#video.path,
          'its timestamps go back, as in joined files',
          'Convert each part by itself',
        );
      if (packet.type === 'key') lastKey = pts;
      shown.push(pts);
      end = Math.max(end, pts + Math.round(packet.duration * timescale));
    }
    return { shown, end };
  }

  /** Each container describes a codec in its own way. Mediabunny knows them, so it writes a file of one picture. */
  async #describe(track: Mediabunny.InputVideoTrack, format: VideoFormat): Promise<Uint8Array> {
    const { Output, Mp4OutputFormat, WebMOutputFormat, BufferTarget, EncodedVideoPacketSource } = this.#file.library;
    const [codec, decoderConfig] = [await track.getCodec(), await track.getDecoderConfig()];
    if (!codec || !decoderConfig || !this.#first) throw new Error('its description cannot be read');
    const target = new BufferTarget();
    const output = new Output({ format: format === 'mp4' ? new Mp4OutputFormat() : new WebMOutputFormat(), target });
    const pictures = new EncodedVideoPacketSource(codec);
    output.addVideoTrack(pictures, { transformationMatrix: await track.getTransformationMatrix() });
    await output.start();
    await pictures.add(this.#first.clone({ timestamp: 0, type: 'key' }), { decoderConfig });
    await output.finalize();
    const file = new Uint8Array(target.buffer ?? []);
    const path = (['Segment', 'Tracks', 'TrackEntry'] as const).map(idNumber);
    return (format === 'mp4' ? findBox(file, 'moov', 'trak') : findElement(file, ...path)) as Uint8Array;
  }

  #explained(error: unknown): DrumheadError {
    if (error instanceof DrumheadError) return error;
    const detail = (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
    return refuseVideo(this.#video.path, `it is damaged (${detail})`, 'Fetch or export it again', error);
  }
}
