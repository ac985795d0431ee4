// We cut the stream into frames and trim it ourselves, and give the decoder whole frames only. That makes the length
// exact for joined files too, lets damage be reported, and lets a probe count frames without decoding them.
// A seek counts them too, since the table in a Xing header is too coarse to find a frame by.

import type { Decoded, DecodedItem, Decoding } from '../decoding.js';
import { DECODER_DELAY, type GaplessInfo, gaplessInfoIn, type MpegHeader, sameStream } from './frame-header.js';
import { type MpegDecoder, openMpegDecoder } from './mpeg-decoder.js';
import { FrameCounter, type MpegFrame, mpegFrames } from './mpeg-frames.js';
import { preRollOf } from './pre-roll.js';

/** The filter of mpg123 turns through 16 positions, which round differently. So many frames make whole turns. */
const FILTER_PERIOD_FRAMES = 8;
/** No frame is larger, so counting that stops with more in hand has met something else. */
const MOST_FRAME_BYTES = 5761;

/** A run of frames from one encoder. Positions count its decoded audio frames. */
class Part {
  readonly header: MpegHeader;
  readonly totalFrames: number | undefined;
  readonly #file: Decoding;
  /** The encoder's own frames are those before `start`, and those from `end` to `paddedEnd`. */
  readonly #start: number;
  readonly #end: number;
  readonly #paddedEnd: number;
  readonly #frameBytes: number;
  #decoder: MpegDecoder | undefined;
  /** What was wrong with the first frame that had errors inside. */
  #damage: string | undefined;
  #position = 0;
  readonly #counter: FrameCounter;
  /** How many more MPEG frames may be counted before the decoder has to start. */
  #unwanted = 0;

  constructor(file: Decoding, header: MpegHeader, { count, added }: Partial<GaplessInfo> = {}) {
    this.#file = file;
    this.header = header;
    this.#frameBytes = 4 * header.channels;
    this.#counter = new FrameCounter(header);
    this.#start = added ? added.before + DECODER_DELAY : 0;
    this.#paddedEnd = count ? count * header.frames : Infinity;
    this.#end = Math.max(this.#paddedEnd - Math.max((added?.after ?? 0) - DECODER_DELAY, 0), this.#start);
    this.totalFrames = count && this.#end - this.#start;
  }

  /** Works out where decoding has to start. All that comes before the part must have been yielded. */
  aim(): void {
    const first = Math.floor((this.#start + this.#file.unwanted) / this.header.frames) - preRollOf(this.header);
    this.#unwanted = Math.max(Math.floor(first / FILTER_PERIOD_FRAMES) * FILTER_PERIOD_FRAMES, 0);
  }

  /** Whether the next MPEG frame is unwanted. */
  get isCounting(): boolean {
    return this.#unwanted > 0;
  }

  /** Whether it must be opened before it is given so many MPEG frames. */
  lacksDecoder(mpegFrames: number): boolean {
    return !this.#decoder && mpegFrames > this.#unwanted;
  }

  async open(): Promise<void> {
    this.#decoder = await openMpegDecoder(this.header);
  }

  *decode(frames: readonly MpegFrame[]): Generator<DecodedItem> {
    const wanted = frames.slice(Math.min(this.#unwanted, frames.length));
    yield* this.#count(frames.length - wanted.length);
    if (wanted.length === 0 || !this.#decoder) return;
    const samples = this.#run(this.#decoder, wanted);
    for (const [first, last] of this.#advance(wanted.length * this.header.frames)) {
      // The pre-roll comes out wrong, and is only counted.
      const start = Math.min(first + this.#file.unwanted, last);
      if (first < start) yield start - first;
      if (start < last) yield samples.subarray(start * this.#frameBytes, last * this.#frameBytes);
    }
  }

  /** Counts the unwanted frames that come next, and jumps over those that have been counted before. */
  async *skip(): Decoded {
    const [{ reader, checkpoints, target }, { frames }] = [this.#file, this.header];
    for (let piece: Uint8Array | undefined; this.#unwanted > 0; ) {
      yield* this.#count(this.#counter.skip(reader, this.#unwanted));
      const later = checkpoints.isDue && checkpoints.visit(target.given, this.#unwanted * frames, this.#position);
      if (later) yield* this.#count((later.state - this.#position) / frames);
      if (reader.held.length >= MOST_FRAME_BYTES) return;
      piece = await reader.refill(piece);
      if (!piece) return;
    }
  }

  #count(mpegFrames: number): number[] {
    if (mpegFrames === 0) return [];
    this.#unwanted -= mpegFrames;
    return this.#advance(mpegFrames * this.header.frames).map(([first, last]) => last - first);
  }

  /** Moves on by so many audio frames, and returns the runs of them that are played. */
  #advance(frames: number): number[][] {
    const from = this.#position;
    this.#position += frames;
    return [
      [this.#start, this.#end],
      [this.#paddedEnd, Infinity],
    ]
      .map(([start, end]) => [Math.max(start, from) - from, Math.min(end, this.#position) - from])
      .filter(([first, last]) => first < last);
  }

  #run(decoder: MpegDecoder, frames: readonly MpegFrame[]): Uint8Array {
    const size = this.header.frames * this.#frameBytes;
    const samples = this.#file.room(frames.length * size);
    frames.forEach(({ bytes, position }, index) => {
      const damage = decoder.decode(bytes, samples, index * size);
      if (damage) this.#damage ??= `the MPEG frame at byte ${position} ${damage}`;
    });
    return samples;
  }

  finish(): void {
    if (this.#end < Infinity && this.#position < this.#end) {
      const had = Math.max(this.#position - this.#start, 0);
      this.#file.warn('TRUNCATED', `is cut short: it has ${had} of its ${this.totalFrames} frames.`);
    }
  }

  close(): void {
    // Bytes that were left out matter more. They are reported before this, and then stand for it too.
    if (this.#damage) this.#file.warnOfBadPacket(`is damaged: ${this.#damage}.`);
    this.#decoder?.close();
    this.#decoder = undefined;
  }
}

export async function* readMpeg(file: Decoding, container: 'mp3' | 'wav' = 'mp3'): Decoded {
  let part: Part | undefined;
  try {
    for await (const batch of mpegFrames(file)) {
      const [{ header, bytes }] = batch;
      const gapless = gaplessInfoIn(bytes, header);
      const same = sameStream(header, part?.header);
      if (!part || gapless || !same) {
        part?.finish();
        part?.close();
        part = new Part(file, header, gapless);
        const format = { sampleFormat: 'f32le', sampleRate: header.sampleRate, channels: header.channels } as const;
        if (!same) yield file.describe(container, `mp${header.layer}`, format, part.totalFrames);
        part.aim();
        file.checkpoints.interrupt();
      }
      const audio = gapless ? batch.slice(1) : batch;
      if (part.lacksDecoder(audio.length)) await part.open();
      // A `yield*` that runs for every batch makes this function several times as slow to optimise.
      for (const item of part.decode(audio)) yield item;
      if (part.isCounting) yield* part.skip();
    }
    if (!part) throw file.damaged('has no MPEG audio where its header promises some');
    part.finish();
  } finally {
    part?.close();
  }
}
