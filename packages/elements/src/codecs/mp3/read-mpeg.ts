// We cut the stream into frames and trim it ourselves, and give the decoder whole frames only. That makes the length
// exact for joined files too, lets damage be reported, and lets a probe count frames without decoding them.

import type { MPEGDecoder } from 'mpg123-decoder';
import { joinBytes } from '../../dsp/bytes.js';
import type { Decoded, Decoding } from '../decoding.js';
import { interleave, withoutPrinting } from '../planes.js';
import { DECODER_DELAY, type GaplessInfo, gaplessInfoIn, type MpegHeader, sameStream } from './frame-header.js';
import { type MpegFrame, mpegFrames } from './mpeg-frames.js';

/** A run of frames from one encoder. Positions count its decoded audio frames. */
class Part {
  readonly header: MpegHeader;
  readonly totalFrames: number | undefined;
  readonly #file: Decoding;
  /** The encoder's own frames are those before `start`, and those from `end` to `paddedEnd`. */
  readonly #start: number;
  readonly #end: number;
  readonly #paddedEnd: number;
  #decoder: MPEGDecoder | undefined;
  #position = 0;

  constructor(file: Decoding, header: MpegHeader, { count, added }: Partial<GaplessInfo> = {}) {
    this.#file = file;
    this.header = header;
    this.#start = added ? added.before + DECODER_DELAY : 0;
    this.#paddedEnd = count ? count * header.frames : Infinity;
    this.#end = Math.max(this.#paddedEnd - Math.max((added?.after ?? 0) - DECODER_DELAY, 0), this.#start);
    this.totalFrames = count && this.#end - this.#start;
  }

  async *decode(frames: readonly MpegFrame[]): Decoded {
    if (frames.length === 0) return;
    const decoded = this.#file.countsOnly ? undefined : await this.#run(joinBytes(frames.map(({ bytes }) => bytes)));
    const from = this.#position;
    this.#position += decoded?.samplesDecoded ?? frames.length * this.header.frames;
    for (const [start, end] of [
      [this.#start, this.#end],
      [this.#paddedEnd, Infinity],
    ]) {
      const [first, last] = [Math.max(start, from) - from, Math.min(end, this.#position) - from];
      if (first < last)
        yield decoded ? interleave(decoded.channelData.slice(0, this.header.channels), first, last) : last - first;
    }
  }

  async #run(bytes: Uint8Array) {
    const decoder = this.#decoder ?? new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false });
    await decoder.ready;
    this.#decoder = decoder;
    const decoded = withoutPrinting(() => decoder.decode(bytes));
    if (decoded.errors.length > 0) this.#file.warn('DAMAGED', `is damaged: ${decoded.errors[0].message}`);
    return decoded;
  }

  finish(): void {
    if (this.#end < Infinity && this.#position < this.#end) {
      const had = Math.max(this.#position - this.#start, 0);
      this.#file.warn('TRUNCATED', `is cut short: it has ${had} of its ${this.totalFrames} frames.`);
    }
  }

  close(): void {
    this.#decoder?.free();
    this.#decoder = undefined;
  }
}

export async function* readMpeg(file: Decoding, container: 'mp3' | 'wav' = 'mp3'): Decoded {
  let part: Part | undefined;
  try {
    for await (const batch of mpegFrames(file)) {
      const audio: MpegFrame[] = [];
      for (const frame of batch) {
        const { header, bytes } = frame;
        const gapless = gaplessInfoIn(bytes, header);
        if (gapless || !sameStream(header, part?.header)) {
          if (part) yield* part.decode(audio.splice(0));
          part?.finish();
          part?.close();
          const same = sameStream(header, part?.header);
          part = new Part(file, header, gapless);
          const format = { sampleFormat: 'f32le', sampleRate: header.sampleRate, channels: header.channels } as const;
          if (!same) yield file.describe(container, `mp${header.layer}`, format, part.totalFrames);
        }
        if (!gapless) audio.push(frame);
      }
      if (part) yield* part.decode(audio);
    }
    if (!part) throw file.damaged('has no MPEG audio where its header promises some');
    part.finish();
  } finally {
    part?.close();
  }
}
