// The parsers are written to pull bytes from top to bottom, so they run as background work. Each pull becomes a
// demand on the input, and each block that they yield waits for room on the output. An event waits among the bytes, and
// is passed on when the parser asks for what follows it: by then it has yielded all that the bytes before it hold.

import {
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
import { acceptFile, type SharedFile } from '../io/random-access.js';
import { ByteReader } from './byte-reader.js';
import { type AudioInfo, Decoding } from './decoding.js';
import { decode, type HeaderlessFormat, headerlessRule, trackRule } from './headerless.js';
import { Inlet, type InletLink } from './inlet.js';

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
}

/** What a {@link Decoder} tells its parent, just before it sends a format. */
export interface DecoderNotification extends AudioInfo {
  readonly type: 'audioInfo';
}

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

  constructor(options?: DecoderOptions) {
    super();
    const { raw, keepGaps, track } = readOptions('Decoder', options, {
      raw: headerlessRule,
      keepGaps: option.boolean().default(false),
      track: trackRule,
    });
    this.#raw = raw;
    this.#keepGaps = keepGaps;
    this.#track = track;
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
      const reader = new ByteReader(inlet);
      try {
        if (!inlet.optional || (await reader.peek(1)).length > 0) await this.#decode(inlet, reader);
      } catch (error) {
        if (!(error instanceof MediaError && (inlet.abandoned || this.#stopping))) throw error;
      }
      await inlet.drain();
      this.#inlets.shift();
    }
  }

  async #decode(inlet: Inlet, reader: ByteReader): Promise<void> {
    const { origin, totalBytes } = inlet.format;
    const abandoned = () => inlet.abandoned || (inlet.isDirect && this.#stopping);
    const warn = (code: string, message: string) => abandoned() || this.#stopping || this.warn(code, message);
    const file = new Decoding(reader, {
      name: origin ? quoted(origin) : 'The stream',
      totalBytes,
      keepGaps: this.#keepGaps,
      track: this.#track,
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
