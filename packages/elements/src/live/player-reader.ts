import { defineEvent, type OutputPad, Source, type Time } from '@drumhead/core';
import { type RawAudio, rawAudio, timeToFrames } from '../audio/raw-audio.js';
import type { SeekIndex } from '../codecs/checkpoints.js';
import type { AudioInfo, Decoded } from '../codecs/decoding.js';
import { type AudioInput, type OpenOptions, openAudio } from '../codecs/open-audio.js';
import { inputRule } from '../codecs/probe.js';
import { excerpt, type Frames, heldTo } from '../timeline/frames.js';
import { RewindableStream } from './rewindable-stream.js';

/** The frames that follow start at this one of the file. */
export const FilePosition = defineEvent<{ frame: number }>('player.filePosition');
/** The file has been read to its end. Unless it was the `last` time, it follows again. */
export const EndOfFile = defineEvent<{ last: boolean }>('player.endOfFile');

/** Gives a path or a stream for one reading of a file from its start. The signal aborts if that reading is dropped. */
export type FileOpener = (signal: AbortSignal) => Promise<AudioInput>;

const MOST_REWIND_BYTES = 32 * 2 ** 20;
/** A sound this short is kept, or reading ahead would open its file again and again. */
const MOST_KEPT_BYTES = 2 ** 18;

/** The part of a player that reads. It runs ahead, and never ends its stream, as a seek may yet come. */
export class PlayerReader extends Source {
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'bytes' });
  readonly #file: string | FileOpener | RewindableStream;
  readonly #decoding: Pick<OpenOptions, 'raw' | 'track'>;
  readonly #warned = new Set<string>();
  readonly #index: SeekIndex = {};
  #format: RawAudio | undefined;
  #kept: readonly Uint8Array[] | undefined;
  /** One reading of the file, from a position to the end. It is dropped by a seek. */
  #pass: { readonly frames: Frames; readonly controller: AbortController } | undefined;
  /** Where the next pass is to start. Undefined while there is one, and after the last. */
  #from: Time | undefined = 0n;
  #reading = false;

  constructor(file: AudioInput | FileOpener, decoding: Pick<OpenOptions, 'raw' | 'track'>) {
    super();
    this.#file = typeof file === 'object' ? new RewindableStream(file, MOST_REWIND_BYTES) : file;
    this.#decoding = decoding;
  }

  get rewindable(): boolean {
    return typeof this.#file !== 'object' || this.#file.whole;
  }

  seek(position: Time): void {
    void this.#drop();
    this.#from = position;
    if (this.playback !== 'playing') return;
    this.output.flush();
    this.output.redemand();
  }

  override handleInit(): void {
    this.resourceGuard.register(() => typeof this.#file === 'object' && this.#file.close());
    this.resourceGuard.register(() => this.#drop());
  }

  override handleDemand(pad: OutputPad): void {
    if (this.#reading) return;
    this.#reading = true;
    this.runInBackground('Reading the file', async () => {
      try {
        while (pad.room > 0 && (this.#pass || this.#from !== undefined)) await this.#step(pad);
      } finally {
        this.#reading = false;
      }
    });
  }

  async #step(pad: OutputPad): Promise<void> {
    const controller = this.#pass?.controller ?? new AbortController();
    this.#pass ??= { controller, frames: this.#read(this.#from ?? 0n, controller.signal) };
    this.#from = undefined;
    const { signal } = controller;
    const next = await this.#pass.frames.next().catch((error) => {
      if (!signal.aborted) throw error;
    });
    if (signal.aborted) return;
    if (next && !next.done) pad.send({ payload: next.value });
    else this.#pass = undefined;
  }

  async *#read(from: Time, signal: AbortSignal): Frames {
    const start = from === 0n ? 0 : timeToFrames(from, this.#format ?? (await this.#learnFormat(signal)));
    // It goes round whether or not the player loops, so that looping can be switched on at the last moment.
    for (let frame = start, last = false; !last; frame = 0) {
      let empty = frame === 0;
      for await (const payload of this.#onceThrough(frame, signal)) {
        empty &&= payload.length === 0;
        yield payload;
      }
      signal.throwIfAborted();
      last = empty || !this.rewindable;
      this.output.sendEvent(EndOfFile({ last }));
    }
  }

  async *#onceThrough(frame: number, signal: AbortSignal): Frames {
    if (frame === 0 && this.#kept) {
      this.output.sendEvent(FilePosition({ frame }));
      return yield* this.#kept;
    }
    const { items, close } = await this.#open(frame, signal);
    const pieces: Uint8Array[] = [];
    let bytes = 0;
    try {
      const format = this.#format ?? (await this.#announceFormat(items, signal));
      signal.throwIfAborted();
      this.output.sendEvent(FilePosition({ frame }));
      for await (const payload of excerpt(heldTo(format, items, this.#warnOnce), format, frame, Infinity)) {
        bytes += payload.length;
        if (bytes <= MOST_KEPT_BYTES) pieces.push(payload);
        yield payload;
      }
      // After a warning, it may be short only because the file was cut while it was being read.
      if (frame === 0 && bytes <= MOST_KEPT_BYTES && !signal.aborted && this.#warned.size === 0) this.#kept = pieces;
    } finally {
      await close();
    }
  }

  async #learnFormat(signal: AbortSignal): Promise<RawAudio> {
    const { items, close } = await this.#open(0, signal);
    return this.#announceFormat(items, signal).finally(close);
  }

  /** The first item of a file describes it. */
  async #announceFormat(items: Decoded, signal: AbortSignal): Promise<RawAudio> {
    const { value } = await items.next();
    signal.throwIfAborted();
    this.#format = (value as AudioInfo).streamFormat;
    this.output.sendFormat(this.#format);
    return this.#format;
  }

  async #open(firstFrame: number, signal: AbortSignal) {
    const input = typeof this.#file === 'function' ? inputRule.check(await this.#file(signal), 'file()') : this.#file;
    return openAudio(input, {
      ...this.#decoding,
      firstFrame,
      index: this.#index,
      largeReads: true,
      signal,
      warn: this.#warnOnce,
    });
  }

  readonly #warnOnce = (code: string, message: string): void => {
    if (!this.#warned.has(code)) this.warn(code, message);
    this.#warned.add(code);
  };

  async #drop(): Promise<void> {
    const pass = this.#pass;
    this.#pass = undefined;
    pass?.controller.abort();
    await pass?.frames.return().catch(() => {});
  }
}
