// The parsers are written to pull bytes from top to bottom, so they run as background work. Each pull becomes a
// demand on the input, and each block that they yield waits for room on the output. An event waits among the bytes, and
// is passed on when the parser asks for what follows it: by then it has yielded all that the bytes before it hold.

import {
  ActionError,
  type EndOfStreamDetails,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  option,
  type RemoteStream,
  readOptions,
  remoteStream,
  type StreamEvent,
  type Time,
} from '@drumhead/core';
import { bytesOf } from '../audio/frame-input.js';
import { rawAudio } from '../audio/raw-audio.js';
import { mayRecycle } from '../audio/recycling.js';
import { StampedOutput } from '../audio/stamped-output.js';
import { checked } from '../effects/effect.js';
import { MediaError, quoted } from '../errors.js';
import { acceptFile, type SharedFile } from '../io/random-access.js';
import { ByteReader } from './byte-reader.js';
import { type AudioInfo, Decoding } from './decoding.js';
import { decode, type HeaderlessFormat, headerlessRule, trackRule } from './headerless.js';
import { Inlet, type InletLink } from './inlet.js';
import { startAt, startingAt } from './starting-at.js';

/** Options of a {@link Decoder}. */
export interface DecoderOptions {
  /** The format of a stream that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
  /**
   * Keeps as silence the pauses that a recording has only in its timestamps. By default they are left out,
   * with a warning.
   */
  readonly keepGaps?: boolean | undefined;
  /** Which sound track to read, counting from 1. By default it is the one that the file marks, or else the first. */
  readonly track?: number | undefined;
  /** The time in the file at which to start, which is also the first timestamp. */
  readonly from?: Time | undefined;
}

/** What a {@link Decoder} tells its parent, just before it sends a format. */
export interface DecoderNotification extends AudioInfo {
  readonly type: 'audioInfo';
}

const timeRule = option.time({ min: 0n });

/**
 * Decodes WAV, AIFF, MP3, FLAC, Ogg, MP4, Matroska, WebM, ADTS, MPEG-TS and CAF, which it tells apart by their bytes.
 * Lossless audio comes out in its own sample format, and MP3, AAC, Vorbis and Opus as `f32le`. A video gives its sound.
 * Anything else is a `MediaError`; damage that leaves something to play is a warning.
 *
 * After a new format on its input, or a flush, the bytes that follow must start a new file. Events keep their place
 * in the audio. An `EndOfSegment` comes out behind every whole frame before it, and the file may go on after it.
 */
export class Decoder extends Filter {
  readonly input = this.inputPad({
    accepts: remoteStream(),
    flowControl: 'manual',
    demandUnit: 'buffers',
    maxQueuedBytes: 2 ** 18,
  });
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #raw: HeaderlessFormat | undefined;
  readonly #keepGaps: boolean;
  readonly #track: number | undefined;
  readonly #stamped = new StampedOutput(this.output);
  /** The files that have begun and are not decoded yet. Bytes go to the last. */
  readonly #inlets: Inlet[] = [];
  #wake = () => {};
  #stopping = false;
  /** It sends one block for each demand, so that the rest of the thread gets a turn between two blocks. */
  #isAsked = false;
  /** Where the next reading of a file is to start, if that has been asked for. */
  #target: Time | undefined;
  /** The file that is being decoded. */
  #current: Inlet | undefined;

  constructor(options?: DecoderOptions) {
    super();
    const { raw, keepGaps, track, from } = readOptions('Decoder', options, {
      raw: headerlessRule,
      keepGaps: option.boolean().default(false),
      track: trackRule,
      from: timeRule.optional(),
    });
    this.#raw = raw;
    this.#keepGaps = keepGaps;
    this.#track = track;
    this.#target = from;
  }

  /**
   * Flushes its output, and goes on from the frame of the file that is nearest to `position`. Once it has begun to
   * decode, it must be linked straight to a `FileSource` of a regular file. Returns false if that comes too late,
   * because it has sent the whole file.
   */
  seek(position: Time): boolean {
    const time = checked(this, 'the position', timeRule, position);
    const inlet = this.#current;
    if (!inlet && this.output.streamFormat) return false;
    if (inlet && !inlet.access) {
      throw new ActionError('NOT_SEEKABLE', {
        problem: 'It cannot seek, as its bytes can be read only in order.',
        fix: 'Link it straight to a FileSource of a regular file, or give it the option from.',
        path: this.componentPath,
      });
    }
    this.#target = time;
    if (inlet) {
      inlet.rewind();
      this.output.flush();
      this.output.redemand();
      this.#wake();
    }
    return true;
  }

  override handlePlaying(): void {
    const work = this.#decodeAll();
    this.runInBackground('Decoding', () => work);
    // Waiting for the work lets the parser free its codec before the pipeline counts as done.
    this.resourceGuard.register(async () => {
      this.#wake();
      await work.catch(() => {});
      await Promise.all(this.#inlets.map((inlet) => inlet.close()));
    });
  }

  override handleStreamFormat(pad: InputPad, format: RemoteStream): void {
    this.#begin(format, pad.started, 'ended', acceptFile(pad, format));
  }

  override handleBuffer(_pad: InputPad, { payload }: MediaBuffer): void {
    this.#inlets.at(-1)?.push(bytesOf(payload));
    this.#wake();
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    const inlet = pad.direction === 'input' && !event.async ? this.#inlets.at(-1) : undefined;
    if (inlet) inlet.push(event);
    else super.handleEvent(pad, event);
    this.#wake();
  }

  override handleDemand(): void {
    this.#isAsked = true;
    this.#wake();
  }

  override handleFlush(pad: InputPad<RemoteStream>): void {
    for (const inlet of this.#inlets) inlet.flush();
    if (pad.streamFormat && !pad.ended)
      this.#begin({ type: 'remoteStream', origin: pad.streamFormat.origin }, true, 'abandoned');
    this.#wake();
    this.output.flush();
  }

  override handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): void {
    if (reason !== 'terminated') this.#endInlet(reason === 'ended' ? 'ended' : 'abandoned');
  }

  /** A stop may come before the header has, and a stream that was cut on purpose is not damaged. */
  override handleStopRequest(): void {
    this.#stopping = true;
    this.#wake();
  }

  #begin(format: RemoteStream, optional: boolean, fateOfLast: Inlet['state'], file?: SharedFile): void {
    this.#endInlet(this.input.started ? fateOfLast : 'abandoned');
    const link: InletLink = {
      demand: () => this.input.demand(1),
      until: (condition) => this.#until(condition),
      passOn: (event) => this.output.sendEvent(event),
      recycle: (payload) => mayRecycle(this, Decoder) && this.input.recycle(payload),
    };
    this.#inlets.push(new Inlet(link, format, optional, file));
  }

  #endInlet(state: Inlet['state']): void {
    const inlet = this.#inlets.at(-1);
    if (inlet?.state === 'open') inlet.state = state;
    this.#wake();
  }

  async #until(condition: () => boolean): Promise<void> {
    while (!condition() && !this.signal.aborted) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    this.signal.throwIfAborted();
  }

  async #decodeAll(): Promise<void> {
    for (;;) {
      await this.#until(() => this.#inlets.length > 0 || this.input.ended);
      const inlet = this.#inlets.at(0);
      if (!inlet) return this.output.end();
      this.#current = inlet;
      const [origin, warned] = [this.#stamped.time, new Set<string>()];
      await this.#decode(inlet, origin, warned);
      while (this.#target !== undefined && inlet.isDirect && !inlet.abandoned) {
        inlet.rewind();
        await this.#decode(inlet, origin, warned);
      }
      this.#current = undefined;
      await inlet.drain();
      this.#inlets.shift();
    }
  }

  /** Frames in memory that the parser will use again are copied. Plain samples go on in the memory that they came in. */
  #send(frames: Uint8Array, inlet: Inlet): void {
    if (!inlet.lend) this.#stamped.send(frames);
    else if (!inlet.surrender(frames)) this.#stamped.sendCopy(frames);
    else {
      this.#stamped.send(frames);
      if (mayRecycle(this, Decoder)) this.input.recycle(frames, this.output);
    }
  }

  /** Reads a file once, until its end or a seek. `origin` is the timestamp of its start. */
  async #decode(inlet: Inlet, origin: Time, warned: Set<string>): Promise<void> {
    const from = this.#target;
    this.#target = undefined;
    const isUnwanted = () => inlet.abandoned || this.#target !== undefined || (inlet.isDirect && this.#stopping);
    const isExcused = () => isUnwanted() || this.#stopping;
    const { origin: name, totalBytes } = inlet.format;
    const file = new Decoding(new ByteReader(inlet), {
      name: name ? quoted(name) : 'The stream',
      totalBytes,
      keepGaps: this.#keepGaps,
      track: this.#track,
      index: inlet.index,
      lends: inlet.lend !== undefined,
      ...startAt(from),
      warn: (code, message) => {
        if (isExcused() || warned.has(message)) return;
        warned.add(message);
        this.warn(code, message);
      },
    });
    const items = decode(file, this.#raw);
    const moveTo = (time: Time) => this.#stamped.shift(origin + time - this.#stamped.time);
    try {
      if (inlet.optional && (await file.reader.peek(1)).length === 0) return;
      for await (const item of from === undefined ? items : startingAt(items, from, moveTo)) {
        if (item instanceof Uint8Array)
          await this.#until(() => (this.#isAsked && this.output.room > 0) || isUnwanted());
        this.signal.throwIfAborted();
        if (isUnwanted()) return;
        if (item instanceof Uint8Array) {
          this.#send(item, inlet);
          this.#isAsked = false;
          this.output.redemand();
        } else if (typeof item === 'object') {
          this.notifyParent({ type: 'audioInfo', ...item });
          this.#stamped.sendFormat(item.streamFormat);
        }
      }
    } catch (error) {
      if (!(error instanceof MediaError && isExcused())) throw error;
    }
  }
}
