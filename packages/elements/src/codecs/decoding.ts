import { type RawAudio, toRawAudio } from '../audio/raw-audio.js';
import { HIGHEST_RATE, MOST_CHANNELS, type PcmFormat } from '../dsp/process.js';
import { MediaError } from '../errors.js';
import type { ByteReader } from './byte-reader.js';
import { FoundMetadata } from './tags/found-metadata.js';

/** What kind of file a stream comes from. */
export interface AudioInfo {
  readonly container: 'wav' | 'aiff' | 'mp3' | 'flac' | 'ogg' | 'raw';
  readonly codec: 'pcm' | 'mulaw' | 'alaw' | 'adpcm' | 'mp2' | 'mp3' | 'flac' | 'vorbis' | 'opus';
  /** Whether the samples only approximate what was encoded, so that their format says nothing of their quality. */
  readonly lossy: boolean;
  /** What it decodes to. */
  readonly streamFormat: RawAudio;
}

/** A piece of a WAV file's metadata, as it is stored. */
export interface WavChunk {
  readonly id: string;
  readonly bytes: Uint8Array;
}

/** What a parser yields: the description of what follows, whole frames, or a count of frames that it passed over. */
export type Decoded = AsyncGenerator<AudioInfo | Uint8Array | number, void, undefined>;

/** The most that is held of any one header or tag. Larger ones, such as cover art, are passed over. */
export const MOST_TAG_BYTES = 16 * 2 ** 20;

/** One file being decoded. */
export class Decoding {
  readonly reader: ByteReader;
  /** The file's name in messages. */
  readonly name: string;
  readonly totalBytes: number | undefined;
  readonly keepsMetadata: boolean;
  /** Whether a pause that shows only in the file's timestamps becomes silence. */
  readonly keepGaps: boolean;
  /** Frames before this one may be counted instead of decoded. */
  readonly firstFrame: number;
  /** Whether that goes for all of them. */
  readonly countsOnly: boolean;
  readonly tags = new Map<string, string>();
  /** A parser need only fill this if the file `keepsMetadata`. */
  readonly metadata = new FoundMetadata();
  readonly wavChunks: WavChunk[] = [];
  readonly #warn: (code: string, message: string) => void;
  readonly #warned = new Set<string>();

  constructor(reader: ByteReader, options: DecodingOptions) {
    const { name, totalBytes, keepsMetadata = false, keepGaps = false, firstFrame = 0, warn } = options;
    this.reader = reader;
    this.name = name;
    this.totalBytes = totalBytes;
    this.keepsMetadata = keepsMetadata;
    this.keepGaps = keepGaps;
    this.firstFrame = firstFrame;
    this.countsOnly = firstFrame === Infinity;
    this.#warn = warn;
  }

  /** Each kind of warning is given once. `news` continues a sentence that starts with the name. */
  warn(
    code: 'TRUNCATED' | 'UNFINISHED' | 'DAMAGED' | 'METADATA_DROPPED' | 'GAP_IGNORED' | 'GAP_CLOSED',
    news: string,
  ): void {
    if (this.#warned.has(code)) return;
    this.#warned.add(code);
    this.#warn(code, `${this.name} ${news}`);
  }

  /** Only a reader that keeps metadata loses anything by this. */
  dropsPicture(): void {
    if (this.keepsMetadata) this.warn('METADATA_DROPPED', 'has cover art, which is left out of files made from it.');
  }

  dropsLargeTag(): void {
    if (this.keepsMetadata) this.warn('METADATA_DROPPED', 'has metadata that is too large to keep, and is left out.');
  }

  damaged(fault: string, cause?: unknown): MediaError {
    return new MediaError('DAMAGED_AUDIO', {
      problem: `${this.name} ${fault}.`,
      fix: 'Fetch or export it again.',
      cause,
    });
  }

  unsupported(what: string): MediaError {
    const problem = `${this.name} holds ${what}, which Drumhead cannot read.`;
    return new MediaError('UNSUPPORTED_AUDIO', {
      problem,
      fix: 'Convert it to WAV or FLAC first, with ffmpeg for instance.',
    });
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
    if (!(channels >= 1 && channels <= MOST_CHANNELS))
      throw this.damaged(`claims ${channels} channels, where 1 to ${MOST_CHANNELS} are possible`);
    if (!(sampleRate >= 1 && sampleRate <= HIGHEST_RATE))
      throw this.damaged(`claims a rate of ${sampleRate} Hz, where 1 to ${HIGHEST_RATE} are possible`);
    return {
      container,
      codec,
      lossy: codec !== 'pcm' && codec !== 'flac',
      streamFormat: toRawAudio(format, totalFrames),
    };
  }
}

export interface DecodingOptions {
  readonly name: string;
  readonly totalBytes: number | undefined;
  readonly keepsMetadata?: boolean;
  readonly keepGaps?: boolean | undefined;
  readonly firstFrame?: number;
  readonly warn: (code: string, message: string) => void;
}
