import { Gatherer } from '../../dsp/bytes.js';
import type { AudioInfo, Decoding } from '../decoding.js';
import { type FlacRun, type FrameHeader, formatOf, sameShape } from './frame-header.js';
import { decodeRun } from './frame-reader.js';
import { frameBytesOf, type StreamInfo } from './stream-info.js';

/** What a FLAC stream decodes to, in either container. Its comments must have been read. */
export function describeFlac(
  file: Decoding,
  container: 'flac' | 'ogg',
  { sampleRate, channels, bits, totalFrames, channelMask }: StreamInfo,
): AudioInfo {
  const sampleFormat = (['s8', 's16le', 's24le', 's32le'] as const)[Math.ceil(bits / 8) - 1];
  return file.describe(
    container,
    'flac',
    { sampleFormat, sampleRate, channels, channelMask },
    totalFrames || undefined,
  );
}

/** Decodes or counts the frames of one stream. One whose format changes is read like files that are joined. */
export class FlacDecoder {
  readonly #file: Decoding;
  readonly #container: 'flac' | 'ogg';
  readonly #stream: StreamInfo;
  readonly #lent = new Gatherer();
  #format: StreamInfo;

  constructor(file: Decoding, container: 'flac' | 'ogg', stream: StreamInfo) {
    this.#file = file;
    this.#container = container;
    this.#stream = stream;
    this.#format = stream;
  }

  /** Whether a frame is in the same format as the last. */
  continues(header: FrameHeader): boolean {
    return sameShape(formatOf(header, this.#stream), this.#format);
  }

  *decode(run: FlacRun): Generator<AudioInfo | Uint8Array | number> {
    const file = this.#file;
    if (!this.continues(run)) {
      this.#format = formatOf(run, this.#stream);
      yield describeFlac(file, this.#container, { ...this.#format, totalFrames: 0 });
    }
    if (run.runFrames <= file.unwanted) return yield run.runFrames;
    const decoded = this.#copy(decodeRun(run, this.#format));
    if (decoded.length < run.runFrames * frameBytesOf(this.#format))
      file.warn('DAMAGED', 'is damaged, and a frame that cannot be decoded is left out.');
    if (decoded.length > 0) yield decoded;
  }

  #copy(samples: Uint8Array): Uint8Array {
    if (!this.#file.lends) return new Uint8Array(samples);
    this.#lent.add(samples);
    return this.#lent.take();
  }
}
