// The parsers are written to pull bytes from top to bottom, so they run as background work. Each pull becomes a
// demand on the input, and each block that they yield waits for room on the output. An event waits among the bytes, and
// is passed on when the parser asks for what follows it: by then it has yielded all that the bytes before it hold.

import {
  EndOfSegment,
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
} from '@drumhead/core';
import { bytesOf } from '../audio/frame-input.js';
import { rawAudio } from '../audio/raw-audio.js';
import { StampedOutput } from '../audio/stamped-output.js';
import { MediaError, quoted } from '../errors.js';
import { ByteReader } from './byte-reader.js';
import { type AudioInfo, Decoding } from './decoding.js';
import { decode, type HeaderlessFormat, headerlessRule } from './headerless.js';

/** Options of a {@link Decoder}. */
export interface DecoderOptions {
  /** The format of a stream that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
  /**
   * Keeps as silence the pauses that an Ogg Opus recording has only in its timestamps. By default they are left out,
   * with a warning.
   */
  readonly keepGaps?: boolean | undefined;
}

/** What a {@link Decoder} tells its parent, just before it sends a format. */
export interface DecoderNotification extends AudioInfo {
  readonly type: 'audioInfo';
}

/** The bytes of one file. */
interface Inlet {
  readonly format: RemoteStream;
  /** What has come and has not been read, in order. */
  readonly items: (Uint8Array | StreamEvent)[];
  /** Whether it may turn out to have no bytes. */
  readonly optional: boolean;
  state: 'open' | 'ended' | 'abandoned';
}

const isBytes = (item: Uint8Array | StreamEvent): item is Uint8Array => item instanceof Uint8Array;

/**
 * Decodes WAV, AIFF, MP3, FLAC, Ogg Vorbis and Ogg Opus, which it tells apart by their bytes. Lossless audio comes out
 * in its own sample format, and MP3, Vorbis and Opus as `f32le`. Anything else is a `MediaError`; damage that leaves
 * something to play is a warning.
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
  readonly #stamped = new StampedOutput(this.output);
  /** The files that have begun and are not decoded yet. Bytes go to the last. */
  readonly #inlets: Inlet[] = [];
  #wake = () => {};
  #stopping = false;
  /** It sends one block for each demand, so that the rest of the thread gets a turn between two blocks. */
  #isAsked = false;

  constructor(options?: DecoderOptions) {
    super();
    const { raw, keepGaps } = readOptions('Decoder', options, {
      raw: headerlessRule,
      keepGaps: option.boolean().default(false),
    });
    this.#raw = raw;
    this.#keepGaps = keepGaps;
  }

  override handlePlaying(): void {
    const work = this.#decodeAll();
    this.runInBackground('Decoding', () => work);
    // Waiting for the work lets the parser free its codec before the pipeline counts as done.
    this.resourceGuard.register(() => {
      this.#wake();
      return work.catch(() => {});
    });
  }

  override handleStreamFormat(pad: InputPad, format: RemoteStream): void {
    this.#begin(format, pad.started, 'ended');
  }

  override handleBuffer(_pad: InputPad, { payload }: MediaBuffer): void {
    this.#inlets.at(-1)?.items.push(bytesOf(payload));
    this.#wake();
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    const inlet = pad.direction === 'input' && !event.async ? this.#inlets.at(-1) : undefined;
    if (inlet) inlet.items.push(event);
    else super.handleEvent(pad, event);
    this.#wake();
  }

  override handleDemand(): void {
    this.#isAsked = true;
    this.#wake();
  }

  override handleFlush(pad: InputPad<RemoteStream>): void {
    for (const inlet of this.#inlets) {
      inlet.state = 'abandoned';
      inlet.items.length = 0;
    }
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
  }

  #begin(format: RemoteStream, optional: boolean, fateOfLast: Inlet['state']): void {
    this.#endInlet(this.input.started ? fateOfLast : 'abandoned');
    this.#inlets.push({ format, items: [], optional, state: 'open' });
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
      const reader = new ByteReader({
        next: () => this.#nextChunk(inlet),
        endsSegment: () => this.#endsSegment(inlet),
      });
      try {
        if (!inlet.optional || (await reader.peek(1)).length > 0) await this.#decode(inlet, reader);
      } catch (error) {
        if (!(error instanceof MediaError && (inlet.state === 'abandoned' || this.#stopping))) throw error;
      }
      await reader.skip(Infinity);
      for (const item of inlet.items) if (!isBytes(item)) this.output.sendEvent(item);
      this.#inlets.shift();
    }
  }

  async #nextChunk(inlet: Inlet): Promise<Uint8Array | undefined> {
    for (;;) {
      const item = await this.#nextItem(inlet);
      // The item is gone if a flush has come in the meantime.
      if (!item || inlet.items.shift() !== item) return undefined;
      if (isBytes(item)) return item;
      this.output.sendEvent(item);
    }
  }

  async #endsSegment(inlet: Inlet): Promise<boolean> {
    for (;;) {
      const item = await this.#nextItem(inlet);
      if (!item || isBytes(item) || inlet.items[0] !== item) return false;
      if (EndOfSegment.is(item)) return true;
      inlet.items.shift();
      this.output.sendEvent(item);
    }
  }

  /** Waits for the next item, and leaves it in place. Events at the end of a file wait until all of it is decoded. */
  async #nextItem(inlet: Inlet): Promise<Uint8Array | StreamEvent | undefined> {
    if (inlet.items.length === 0 && inlet.state === 'open') this.input.demand(1);
    await this.#until(() => inlet.items.length > 0 || inlet.state !== 'open');
    return inlet.state === 'open' || (inlet.state === 'ended' && inlet.items.some(isBytes))
      ? inlet.items[0]
      : undefined;
  }

  async #decode(inlet: Inlet, reader: ByteReader): Promise<void> {
    const { origin, totalBytes } = inlet.format;
    const abandoned = () => inlet.state === 'abandoned';
    const warn = (code: string, message: string) => abandoned() || this.#stopping || this.warn(code, message);
    const file = new Decoding(reader, {
      name: origin ? quoted(origin) : 'The stream',
      totalBytes,
      keepGaps: this.#keepGaps,
      warn,
    });
    for await (const item of decode(file, this.#raw)) {
      if (item instanceof Uint8Array) await this.#until(() => (this.#isAsked && this.output.room > 0) || abandoned());
      if (abandoned()) return;
      if (item instanceof Uint8Array) {
        this.#stamped.send(item);
        this.#isAsked = false;
        this.output.redemand();
      } else if (typeof item === 'object') {
        this.notifyParent({ type: 'audioInfo', ...item });
        this.#stamped.sendFormat(item.streamFormat);
      }
    }
  }
}
