import { type RawAudio, toRawAudio } from '../audio/raw-audio.js';
import { HIGHEST_RATE, MOST_CHANNELS, type PcmFormat } from '../dsp/process.js';
import { MediaError } from '../errors.js';
import type { ByteReader } from './byte-reader.js';
import { Checkpoints, type SeekIndex } from './checkpoints.js';
import { SeekTarget } from './seek-target.js';
import { FoundMetadata, TOO_LARGE } from './tags/found-metadata.js';
import { MOST_TAG_BYTES } from './tags/metadata.js';
import { SoundClock } from './tracks/sound-clock.js';

/** What kind of file a stream comes from. */
export interface AudioInfo {
  readonly container: 'wav' | 'aiff' | 'mp3' | 'flac' | 'ogg' | 'mp4' | 'matroska' | 'adts' | 'mpegts' | 'caf' | 'raw';
  readonly codec:
    | 'pcm'
    | 'mulaw'
    | 'alaw'
    | 'adpcm'
    | 'gsm'
    | 'mp1'
    | 'mp2'
    | 'mp3'
    | 'aac'
    | 'alac'
    | 'flac'
    | 'vorbis'
    | 'opus';
  /** Whether the samples only approximate what was encoded, so that their format says nothing of their quality. */
  readonly lossy: boolean;
  /** What it decodes to. */
  readonly streamFormat: RawAudio;
}

/** One of a file's sound tracks. */
export interface TrackInfo {
  /** Its number among them, counting from 1. */
  readonly track: number;
  /** As in {@link AudioInfo} if it is `readable`, and otherwise the codec's usual name, such as `AC-3`. */
  readonly codec: string;
  readonly readable: boolean;
  /** As the container states them, if it does. For the track that is read, they are those of its decoding. */
  readonly sampleRate: number | undefined;
  readonly channels: number | undefined;
  /** A code such as `eng`. */
  readonly language: string | undefined;
  readonly title: string | undefined;
}

/** A piece of a WAV file's metadata, as it is stored. */
export interface WavChunk {
  readonly id: string;
  readonly bytes: Uint8Array;
}

/** What a parser yields: the description of what follows, whole frames, or a count of frames that it passed over. */
export type DecodedItem = AudioInfo | Uint8Array | number;
export type Decoded = AsyncGenerator<DecodedItem, void, undefined>;

export { MOST_TAG_BYTES };

/** One file being decoded. */
export class Decoding {
  readonly reader: ByteReader;
  /** The file's name in messages. */
  readonly name: string;
  readonly totalBytes: number | undefined;
  readonly keepsMetadata: boolean;
  /** Whether a pause that shows only in the file's timestamps becomes silence. */
  readonly keepGaps: boolean;
  /** The number of the sound track that was asked for. */
  readonly track: number | undefined;
  /** The sound tracks, and the number of the one that is read. A format that holds only one leaves them as they are. */
  tracks: readonly TrackInfo[] = [];
  chosenTrack = 1;
  /** The container's own list of its streams, in which video is found: a `moov`, `Tracks`, program map or first pages. */
  streamList: Uint8Array | undefined;
  /** Whether another movie or segment has followed the one that listed its streams first. */
  isJoined = false;
  /** When the first frame of the sound is due, by the timestamps of the packets so far. */
  readonly soundClock = new SoundClock();
  readonly target: SeekTarget;
  readonly checkpoints: Checkpoints;
  /** Whether no frame has to be decoded. */
  readonly countsOnly: boolean;
  /** Whether a parser may write over the frames that it has yielded, once the next are asked for. */
  readonly lends: boolean;
  /** A parser need only fill this if the file `keepsMetadata`. */
  readonly metadata = new FoundMetadata();
  readonly wavChunks: WavChunk[] = [];
  readonly #warn: (code: string, message: string) => void;
  readonly #warned = new Set<string>();
  #lent: Uint8Array | undefined;

  constructor(reader: ByteReader, options: DecodingOptions) {
    const { name, totalBytes, keepsMetadata = false, keepGaps = false, firstFrame = 0, warn } = options;
    this.reader = reader;
    this.name = name;
    this.totalBytes = totalBytes;
    this.keepsMetadata = keepsMetadata;
    this.keepGaps = keepGaps;
    this.track = options.track;
    this.target = new SeekTarget(firstFrame, options.firstFrameRate);
    this.checkpoints = new Checkpoints(reader, options.index);
    this.countsOnly = firstFrame === Infinity;
    this.lends = options.lends ?? false;
    this.#warn = warn;
  }

  /** Frames before this one may be counted instead of decoded. It counts all that the parser yields, in any part. */
  get firstFrame(): number {
    return this.target.frame;
  }

  /** How many frames may still be counted, after those that the parser has yielded. */
  get unwanted(): number {
    return Math.max(this.target.frame - this.target.given, 0);
  }

  /** Memory for the next frames that a parser yields. It is not cleared, so the parser must fill all of it. */
  room(bytes: number): Uint8Array {
    if (this.#lent && this.#lent.length >= bytes) return this.#lent.subarray(0, bytes);
    const room = new Uint8Array(Buffer.allocUnsafeSlow(bytes).buffer);
    if (this.lends) this.#lent = room;
    return room;
  }

  /**
   * For a parser that has passed over `lostBytes` of the `spanBytes` from its first frame to its last. If that is most
   * of them, what it found is more likely chance, or the sound track of something else. A live stream only warns.
   */
  refuseIfMostlyLost(lostBytes: number, spanBytes: number): void {
    if (lostBytes <= spanBytes / 2) return;
    const fault = `is mostly damaged, or is not what it seems: ${lostBytes} of the ${spanBytes} bytes from its first frame to its last cannot be decoded`;
    if (this.totalBytes !== undefined) throw this.damaged(fault);
    this.warn('DAMAGED', `${fault}.`);
  }

  /** Each kind of warning is given once. `news` continues a sentence that starts with the name. */
  warn(
    code: 'TRUNCATED' | 'UNFINISHED' | 'DAMAGED' | 'METADATA_DROPPED' | 'GAP_IGNORED' | 'GAP_CLOSED' | 'TRACK_SKIPPED',
    news: string,
  ): void {
    this.#warnOnce(code, code, news);
  }

  /** Reports damage that stays within a packet. It does not use up the warning for audio that is left out. */
  warnOfBadPacket(news = 'is damaged, and a packet that cannot be decoded is silent.'): void {
    if (!this.#warned.has('DAMAGED')) this.#warnOnce('bad packet', 'DAMAGED', news);
  }

  /** For a format that is not read on past the end of a file, where another begins. */
  leavesOutJoinedFile(): void {
    this.warn('TRACK_SKIPPED', 'is followed by another file, which is left out. Read the two as separate files.');
  }

  #warnOnce(kind: string, code: string, news: string): void {
    if (this.#warned.has(kind)) return;
    this.#warned.add(kind);
    this.checkpoints.interrupt();
    this.#warn(code, `${this.name} ${news}`);
  }

  /** Only a reader that keeps metadata loses anything by this. */
  dropsLargeTag(): void {
    this.metadata.drop(TOO_LARGE);
    if (this.keepsMetadata) this.warn('METADATA_DROPPED', 'has metadata that is too large to keep, and is left out.');
  }

  /** Reports that the bytes from `start` to `end` were passed over. */
  lose(start: number, end: number): void {
    this.warn('DAMAGED', `is damaged from byte ${start} to ${end}, and what cannot be read there is left out.`);
  }

  /** Refuses a file with so many sound tracks if it has none, or not the one that was asked for. */
  checkTrack(count: number): void {
    if (count === 0)
      throw new MediaError('NO_SOUND', {
        problem: `${this.name} has no sound track.`,
        fix: 'Check that it is the right file, and that it was recorded with sound.',
      });
    if (this.track === undefined || this.track <= count) return;
    throw new MediaError('NO_SUCH_TRACK', {
      problem: `${this.name} has ${count === 1 ? 'only 1 sound track' : `${count} sound tracks`}, so there is no track ${this.track}.`,
      fix: 'Tracks count from 1, and `drumhead info` lists them.',
    });
  }

  damaged(fault: string, cause?: unknown): MediaError {
    return new MediaError('DAMAGED_AUDIO', {
      problem: `${this.name} ${fault}.`,
      fix: 'Fetch or export it again.',
      cause,
    });
  }

  unsupported(what: string, fix = `Convert it first: ${this.convertingCommand}`): MediaError {
    return new MediaError('UNSUPPORTED_AUDIO', {
      problem: `${this.name} holds ${what}, which Drumhead cannot read.`,
      fix,
    });
  }

  /** It is meant to be pasted, so it has the file's name only if no shell or ffmpeg would take that for more. */
  get convertingCommand(): string {
    const input = /^"(?!-)[\p{L}\p{M}\p{N} _.,+=@()'/-]+"$/u.test(this.name) ? this.name : 'INPUT';
    return `ffmpeg -i ${input} ${this.track ? `-map 0:a:${this.track - 1} ` : ''}converted.flac`;
  }

  /** Exactly `count` bytes of a header. */
  async require(count: number, part: string): Promise<Uint8Array> {
    if (count > MOST_TAG_BYTES)
      throw this.damaged(`claims ${count} bytes for its ${part}, where the limit is ${MOST_TAG_BYTES}`);
    const bytes = await this.reader.read(count);
    if (bytes.length < count) throw this.damaged(`ends at byte ${this.reader.position}, inside its ${part}`);
    return bytes;
  }

  /** Checks a header's claims against the limits. */
  describe(
    container: AudioInfo['container'],
    codec: AudioInfo['codec'],
    format: PcmFormat,
    totalFrames?: number,
  ): AudioInfo {
    const { channels, sampleRate } = format;
    if (this.tracks.length === 0) this.checkTrack(1);
    if (!(channels >= 1 && channels <= MOST_CHANNELS))
      throw this.damaged(`claims ${channels} channels, where 1 to ${MOST_CHANNELS} are possible`);
    if (!(sampleRate >= 1 && sampleRate <= HIGHEST_RATE))
      throw this.damaged(`claims a rate of ${sampleRate} Hz, where 1 to ${HIGHEST_RATE} are possible`);
    return {
      container,
      codec,
      lossy: !['pcm', 'flac', 'alac'].includes(codec),
      streamFormat: toRawAudio(format, totalFrames),
    };
  }
}

export interface DecodingOptions {
  readonly name: string;
  readonly totalBytes: number | undefined;
  readonly keepsMetadata?: boolean;
  readonly keepGaps?: boolean | undefined;
  readonly track?: number | undefined;
  readonly firstFrame?: number;
  /** The rate at which `firstFrame` counts. By default it is that of the file's first part. */
  readonly firstFrameRate?: number | undefined;
  /** Give the same one, empty at first, to all readings of a file, so that its frames are counted only once. */
  readonly index?: SeekIndex | undefined;
  /** Lets its frames be overwritten once the next are asked for, which saves the time to allocate them. */
  readonly lends?: boolean;
  readonly warn: (code: string, message: string) => void;
}
