import {
  type CallbackResult,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  type RemoteStream,
  RewriteBytes,
  remoteStream,
  type StreamEvent,
} from '@drumhead/core';
import { GapWarning } from '../audio/gap-warning.js';
import { ProcessFilter } from '../audio/process-filter.js';
import { type RawAudio, rawAudio } from '../audio/raw-audio.js';
import { Aligner } from '../dsp/bytes.js';
import { convert } from '../dsp/converter.js';
import type { PcmFormat, Process } from '../dsp/process.js';
import { type ByteRange, RebuildFile } from '../io/rebuild-file.js';
import { EncoderThreads } from './sections/encoder-threads.js';
import type { PacketCodec } from './sections/packet-codec.js';
import { PacketStream, type PacketTaker } from './sections/packet-stream.js';
import { droppedMessage } from './tags/dropped.js';

/** Where an encoding puts its bytes. */
export interface ByteOutput {
  append(bytes: Uint8Array): void;
  /** Overwrites earlier bytes, or adds some that only a finished file should have. A pipe does not get these. */
  rewrite(position: number, bytes: Uint8Array): void;
  /** Replaces the finished file with `head` and these ranges of it. A pipe keeps the file as it was sent. */
  rebuild(head: Uint8Array, ranges: readonly ByteRange[]): void;
}

/** One file being written. */
export interface Encoding {
  /** What `write` takes. */
  readonly format: PcmFormat;
  /** It may append the frames as they are, but must copy any that it holds for later. */
  write(frames: Uint8Array): void;
  finish(): void;
}

/** What an encoder writes if its stream ends without ever having had a format. */
const FALLBACK: RawAudio = { type: 'rawAudio', sampleFormat: 's16le', sampleRate: 48_000, channels: 2, totalFrames: 0 };

/**
 * What the encoders of files share. Each takes any raw audio and converts it to something that its format can hold,
 * with a warning if that loses more than the format must. The first format on its input decides; later ones are
 * converted to it. A flush goes no further, since it would tear a hole in the file. Gaps in timestamps are ignored,
 * with one warning.
 */
export abstract class Encoder extends ProcessFilter {
  readonly input = this.inputPad({ accepts: rawAudio() });
  readonly output = this.outputPad({ accepts: remoteStream() });
  /** @internal Names for metadata that the file will lack, such as "the cover art". One warning follows `finish`. */
  readonly droppedMetadata = new Set<string>();
  /** @internal How long the audio is likely to be. It helps to share it out among threads, and has no effect on the bytes. */
  expectedSeconds: number | undefined;
  readonly #contentFormat: string;
  readonly #gaps = new GapWarning(this);
  #encoding: Encoding | undefined;
  /** Whether the encoding never sends or keeps the frames that it is given. */
  #onlyCopies = false;
  readonly #holds = new Set<string>();
  /** The most that any format on the input has had. */
  #most = { channels: 0, sampleRate: 0 };

  /** @internal */
  protected constructor(contentFormat: string) {
    super();
    this.#contentFormat = contentFormat;
  }

  /** @internal */
  protected abstract begin(input: RawAudio, output: ByteOutput): Encoding;

  /** @internal */
  protected open(format: RawAudio): Process {
    const later = this.#encoding !== undefined;
    const encoding = this.#encodingFor(format);
    if (later) this.#warnOfLoss(format, encoding.format);
    this.#most = {
      channels: Math.max(format.channels, this.#most.channels),
      sampleRate: Math.max(format.sampleRate, this.#most.sampleRate),
    };
    const write = (frames: Uint8Array) => encoding.write(frames);
    return convert(format, encoding.format, Object.assign(write, { borrows: this.#onlyCopies }));
  }

  /** @internal Mono or stereo at one of the given rates: the lowest that loses nothing, or else the highest. */
  protected stereoAt(
    rates: readonly number[] | undefined,
    input: RawAudio,
    sampleFormat: PcmFormat['sampleFormat'],
  ): PcmFormat {
    const sampleRate = rates
      ? (rates.find((rate) => rate >= input.sampleRate) ?? rates[rates.length - 1])
      : input.sampleRate;
    const name = this.#contentFormat;
    if (input.channels > 2)
      this.warn(
        'FORMAT_REDUCED',
        `${input.channels} channels are folded down to 2, the most that it writes as ${name}.`,
      );
    if (sampleRate < input.sampleRate)
      this.warn('FORMAT_REDUCED', `${input.sampleRate} Hz is resampled to ${sampleRate} Hz, the most for ${name}.`);
    return { sampleFormat, sampleRate, channels: Math.min(input.channels, 2) };
  }

  /** @internal Opens the one stream of packets that the file holds. */
  protected encodePackets(codec: PacketCodec, threadCount: number | undefined, taker: PacketTaker): PacketStream {
    const threads = new EncoderThreads(this, { codec, threads: threadCount, expectedSeconds: this.expectedSeconds });
    const stream = new PacketStream(codec, taker, threads, {
      inBackground: (work) => this.runInBackground('Encoding on another thread', work, { kind: 'stream' }),
      holdInput: (holds) => this.holdInput('threads', holds),
    });
    this.resourceGuard.register(() => threads.close());
    this.resourceGuard.register(() => stream.close());
    this.#onlyCopies = true;
    return stream;
  }

  /** @internal The input is paused for as long as there is any reason to. */
  protected holdInput(reason: 'threads' | 'video', holds: boolean): void {
    if (holds === this.#holds.has(reason)) return;
    if (holds) this.#holds.add(reason);
    else this.#holds.delete(reason);
    if (this.#holds.size > 0) this.input.pauseAutoDemand();
    else this.input.resumeAutoDemand();
  }

  /** @internal */
  protected override handleArrival(pad: InputPad, buffer: MediaBuffer): void {
    this.#gaps.check(pad, buffer);
  }

  /** A file goes on past the end of a segment, so its bytes do not depend on where those are. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    return this.endsSegments ? super.handleEvent(pad, event) : Filter.prototype.handleEvent.call(this, pad, event);
  }

  /** @internal Whether it sends all that it holds at an `EndOfSegment`. */
  protected get endsSegments(): boolean {
    return false;
  }

  /** Drops the audio that it has not yet encoded. The flush goes no further, as it would tear the file. */
  override handleFlush(pad: InputPad): void {
    this.#gaps.reset(pad);
    this.discardHeld();
  }

  /** @internal */
  protected override handleDrained(): void {
    this.#encodingFor(FALLBACK).finish();
    if (this.droppedMetadata.size > 0) this.warn('METADATA_DROPPED', droppedMessage(this.droppedMetadata));
  }

  #warnOfLoss(later: RawAudio, written: PcmFormat): void {
    const exceeds = (key: 'channels' | 'sampleRate') => later[key] > Math.max(written[key], this.#most[key]);
    if (exceeds('channels'))
      this.warn(
        'FORMAT_REDUCED',
        `A later part with ${later.channels} channels is folded down to the ${written.channels} that the file began with.`,
      );
    if (exceeds('sampleRate'))
      this.warn(
        'FORMAT_REDUCED',
        `A later part at ${later.sampleRate} Hz is resampled to the ${written.sampleRate} Hz that the file began with.`,
      );
  }

  #encodingFor(format: RawAudio): Encoding {
    if (this.#encoding) return this.#encoding;
    const { output } = this;
    this.expectedSeconds ??= format.totalFrames && format.totalFrames / format.sampleRate;
    output.sendFormat<RemoteStream>({ type: 'remoteStream', contentFormat: this.#contentFormat });
    this.#encoding = this.begin(format, {
      append: (payload) => {
        this.passesOn(payload, output);
        if (payload.length > 0) output.send({ payload });
      },
      rewrite: (position, bytes) => output.sendEvent(RewriteBytes({ position, bytes })),
      rebuild: (head, ranges) => output.sendEvent(RebuildFile({ head, ranges })),
    });
    return this.#encoding;
  }
}

/** Regroups frames into blocks of one size, for codecs that need it or whose output would depend on the cuts. */
export function inBlocks(
  blockBytes: number,
  encode: (block: Uint8Array) => void,
): { write(frames: Uint8Array): void; rest(): Uint8Array } {
  const aligner = new Aligner(blockBytes);
  return {
    write(frames) {
      for (const run of aligner.push(frames)) {
        for (let at = 0; at < run.length; at += blockBytes) encode(run.subarray(at, at + blockBytes));
      }
    },
    rest: () => aligner.partial,
  };
}
