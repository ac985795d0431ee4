// An item is sent in pieces, with a mark before the first and after each, and at its end an EndOfSegment and a last
// mark. The answers to the marks say how far it has been played, and it stays in the queue until the last has come.
//
// A flush is followed by one more mark. Once that has been answered, no more will be heard of the items that the flush
// has cut short, so they are settled then.
//
// Sending runs ahead of playing, so the items behind the present one may be downstream already when a skip flushes
// that. They therefore keep what they have sent until they are the present item, and send it again after a skip.

import {
  EndOfSegment,
  FlushRequest,
  type InputPad,
  MarkReached,
  type OutputPad,
  option,
  PlaybackMark,
  readOptions,
  Source,
  type StreamEvent,
  type Time,
} from '@drumhead/core';
import { warnOfClamping } from '../audio/process-filter.js';
import {
  frameBytes,
  framesToTime,
  type PartialRawAudio,
  partialRules,
  type RawAudio,
  rawAudio,
  timeToFrames,
  toRawAudio,
  withChanges,
} from '../audio/raw-audio.js';
import { StampedOutput } from '../audio/stamped-output.js';
import { type HeaderlessFormat, headerlessRule, trackRule } from '../codecs/headerless.js';
import type { PcmFormat } from '../dsp/process.js';
import { SincTable } from '../dsp/sinc-table.js';
import { checked } from '../effects/effect.js';
import { AnswerWatch } from './answer-watch.js';
import { Item, type QueuedItem } from './item.js';
import { inputRule, type PlayInput } from './item-input.js';

/** Options of a {@link PlayQueue}. */
export interface PlayQueueOptions {
  /** The format that every item is converted to. What it leaves out is taken from the first item. */
  readonly streamFormat?: PartialRawAudio | undefined;
}

/** Options of {@link PlayQueue.enqueue}. */
export interface EnqueueOptions {
  /** The format of an item that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
  /** Keeps as silence the pauses that a recording has only in its timestamps, as in `Decoder`. */
  readonly keepGaps?: boolean | undefined;
  /** Which sound track to play, counting from 1. */
  readonly track?: number | undefined;
}

const enqueueRules = { raw: headerlessRule, keepGaps: option.boolean().default(false), track: trackRule };

const PIECE_SECONDS = 0.02;
/** An item is decoded this many pieces ahead of what has been sent, and goes on when half of them are left. */
const READ_AHEAD_PIECES = 50;
/** The most that is sent of the items that wait, all of which has to be kept. */
const MOST_KEPT_BYTES = 4 * 2 ** 20;

let queues = 0;

/**
 * A source for things that are played one after another without a gap, such as an agent's replies or a bot's songs.
 * It sends nothing while it is empty, and its output ends when the pipeline is stopped. Its methods may be called at
 * any time, also before it plays.
 *
 * @example
 * const reply = voice.enqueue(response.body, { raw });
 * voice.interrupt();
 * const { played, interrupted } = await reply.finished;
 */
export class PlayQueue extends Source {
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #changes: PartialRawAudio;
  readonly #stamped = new StampedOutput(this.output);
  readonly #watch = new AnswerWatch(this);
  /** Those that have not finished, the present one first. */
  #items: Item[] = [];
  /** Those that a flush has cut short. Answers to the marks before `serial` may still be on their way. */
  readonly #cut: { readonly item: Item; readonly serial: number }[] = [];
  readonly #closing = new Set<Promise<void>>();
  /** Its name in its marks. The number tells it from an earlier queue that had the same path. */
  #source = '';
  #format: RawAudio | undefined;
  #enqueued = 0;
  #serial = 0;
  #closed = false;

  constructor(options?: PlayQueueOptions) {
    super();
    this.#changes = readOptions('PlayQueue', options, { streamFormat: option.object(partialRules) }).streamFormat;
    // This is not left to handleInit, which the crash of a sibling may forestall.
    this.resourceGuard.register(() => {
      this.#closed = true;
      for (const item of this.#items.splice(0)) this.#drop(item);
      this.#settleCut(Infinity);
      return Promise.all(this.#closing);
    });
  }

  /** How many items have not finished, counting the one that is playing. */
  get length(): number {
    return this.#items.length;
  }

  /**
   * Adds an item in any format that `Decoder` reads, or in the one that `raw` gives. The queue takes charge of a stream,
   * and bytes must not be changed afterwards. Once the queue has ended, a new item is interrupted at once. The type
   * admits `null` only so that the body of a response can be passed as it is; `null` itself is an error.
   */
  enqueue(input: PlayInput | null, options?: EnqueueOptions): QueuedItem {
    const decoding = readOptions(`${this.componentPath || 'PlayQueue'}: enqueue`, options, enqueueRules);
    const item = new Item(this.#enqueued + 1, checked(this, 'the item to enqueue', inputRule, input), decoding);
    this.#enqueued++;
    if (this.#closed) this.#drop(item);
    else this.#items.push(item);
    this.#advance();
    return { finished: item.finished };
  }

  /** Drops the present item and all that wait, cancels their streams, and flushes what is on its way downstream. */
  interrupt(): void {
    this.#dropFirst(this.#items.length, true);
  }

  /** Drops the present item, and goes on with the next from its start. */
  skip(): void {
    if (this.#items.length > 0) this.#dropFirst(1, this.#items[0].progress.sentFrames > 0);
  }

  override handleInit(): void {
    this.#source = `${this.componentPath}#${++queues}`;
    this.resourceGuard.register(SincTable.keepRecent());
  }

  override handlePlaying(): void {
    const { sampleFormat, sampleRate, channels } = this.#changes;
    if (sampleFormat && sampleRate && channels) this.#formatFor({ sampleFormat, sampleRate, channels });
    this.#advance();
  }

  override handleDemand(): void {
    this.#advance();
  }

  /** A `FlushRequest` interrupts every item of which something has been sent. */
  override handleEvent(_pad: InputPad | OutputPad, event: StreamEvent): void {
    if (MarkReached.is(event) && event.source === this.#source) {
      this.#watch.onAnswer();
      this.#reach(event.serial, event.beyond ?? 0n);
      this.#advance();
    } else if (FlushRequest.is(event)) this.#dropFirst(this.#begun, true);
  }

  override handleTick(): void {
    const present = this.#items.at(0);
    const waiting = this.#cut.at(0)?.item ?? (present?.progress.sent ? present : undefined);
    this.#watch.onTick(waiting?.name);
    // The mark behind a flush may be stuck, as behind an encoder whose sink has paused.
    if (!this.#watch.answersAreComing) this.#settleCut(Infinity);
    this.#advance();
  }

  /** What has been sent is still played, and the rest is dropped. */
  override handleStopRequest(): void {
    this.#closed = true;
    for (const item of this.#items) this.#cancel(item);
    for (const item of this.#items.splice(this.#begun)) this.#settle(item);
    const last = this.#items.at(-1);
    if (last && !last.progress.sent) {
      last.isCutShort = true;
      this.#sendEnd(last);
    }
    this.#advance();
  }

  /** How many items have been sent, in whole or in part. */
  get #begun(): number {
    return this.#items.findLastIndex(({ progress }) => progress.sentFrames > 0) + 1;
  }

  get #pieceBytes(): number {
    return this.#format ? Math.ceil(PIECE_SECONDS * this.#format.sampleRate) * frameBytes(this.#format) : 1;
  }

  #formatFor(own: PcmFormat): RawAudio {
    if (this.#format) return this.#format;
    this.#format = toRawAudio(withChanges(own, this.#changes));
    this.#stamped.sendFormat(this.#format);
    return this.#format;
  }

  #advance(): void {
    this.#settleComplete();
    if (this.playback !== 'playing' || this.output.ended) return;
    if (!this.#closed) this.#sendAndRead();
    if (this.#watch.unanswered) this.#reach(this.#serial, 0n);
    this.#settleComplete();
    const isEmpty = this.#items.length === 0 && this.#cut.length === 0;
    // The end would let the pipeline finish ahead of the last answers, so it follows them for as long as they come.
    const ends = this.#closed && (isEmpty || !this.#watch.answersAreComing);
    if (ends) this.output.end();
    if (!ends && (this.#cut.length > 0 || this.#items.at(0)?.progress.sentFrames)) this.#watch.start();
    else this.#watch.stop();
  }

  #sendAndRead(): void {
    let [index, keptBytes] = [0, 0];
    for (; index < this.#items.length; index++) {
      const item = this.#items[index];
      if (!item.progress.sent) this.#send(item, index > 0 && !this.#watch.unanswered, MOST_KEPT_BYTES - keptBytes);
      if (!item.progress.sent) break;
      keptBytes += item.pieces.keptBytes;
    }
    // The next item is opened early, so that it follows without a gap. The first must have chosen the format by then.
    for (const item of this.#items.slice(index, index + (this.#format ? 2 : 1))) this.#read(item);
  }

  #send(item: Item, keeps: boolean, mostKeptBytes: number): void {
    const [{ pieces, progress }, format] = [item, this.#format];
    while (format && pieces.unsentBytes > 0 && this.output.room > 0 && !(keeps && pieces.keptBytes >= mostKeptBytes)) {
      if (progress.sentFrames === 0) progress.mark(this.#sendMark(), 0);
      const piece = pieces.take(this.#pieceBytes, keeps);
      const frames = piece.length / frameBytes(format);
      this.#stamped.send(piece);
      progress.mark(this.#sendMark(), frames);
    }
    if (item.state === 'read' && pieces.unsentBytes === 0) this.#sendEnd(item);
  }

  #sendEnd({ progress }: Item): void {
    if (progress.sentFrames > 0) {
      this.output.sendEvent(EndOfSegment());
      this.#sendMark();
    }
    progress.end(this.#serial);
  }

  #sendMark(): number {
    this.output.sendEvent(PlaybackMark({ source: this.#source, serial: ++this.#serial }));
    return this.#serial;
  }

  #read(item: Item): void {
    const piecesAhead = () => item.pieces.unsentBytes / this.#pieceBytes;
    if (item.state !== 'waiting' || piecesAhead() > READ_AHEAD_PIECES / 2) return;
    const warn = (code: string, message: string) => {
      if (item.state !== 'cancelled') this.warn(code, `${item.name}: ${message}`);
    };
    const reading = item.read({
      formatFor: (own) => this.#formatFor(own),
      warn,
      onClamped: (count) => warnOfClamping({ warn }, count),
      wantsMore: () => piecesAhead() < READ_AHEAD_PIECES,
      onRead: () => {
        if (item.failure) this.#reportFailure(item, item.failure.error);
        this.#advance();
      },
    });
    this.runInBackground('Reading an item', () => reading, { kind: 'companion' });
  }

  /** An item that has given some audio plays that first. One that has given none leaves the queue at once. */
  #reportFailure(item: Item, error: unknown): void {
    const reason = error instanceof Error ? error.message : String(error);
    this.warn('ITEM_FAILED', `${item.name} could not be read, and the queue goes on without the rest of it: ${reason}`);
    if (item.progress.sentFrames > 0 || item.pieces.unsentBytes > 0) return;
    this.#items = this.#items.filter((other) => other !== item);
    this.#settle(item);
  }

  #reach(serial: number, beyond: Time): void {
    const frames = this.#format ? timeToFrames(beyond, this.#format) : 0;
    this.#settleCut(serial);
    for (const { item } of this.#cut) item.progress.reach(serial, frames);
    for (const { progress } of this.#items) {
      progress.reach(serial, frames);
      if (!progress.complete) break;
    }
  }

  #settleComplete(): void {
    while (this.#items.at(0)?.progress.complete) this.#settle(this.#items.shift() as Item);
    this.#items.at(0)?.pieces.forgetSent();
  }

  /** Settles the items that were cut before the mark with this serial was sent. */
  #settleCut(serial: number): void {
    while (this.#cut.length > 0 && this.#cut[0].serial <= serial) this.#settle(this.#cut.splice(0, 1)[0].item);
  }

  #settle(item: Item): void {
    item.settle(this.#format ? framesToTime(item.progress.playedFrames, this.#format) : 0n);
  }

  #dropFirst(count: number, flushes: boolean): void {
    // After a stop nothing can be sent again, so a flush loses the items that wait too.
    const dropped = this.#items.splice(0, flushes && this.#closed ? Infinity : count);
    if (flushes && this.playback === 'playing') this.#flush(dropped);
    for (const item of dropped) this.#drop(item);
    if (this.playback !== 'playing' || this.output.ended) this.#settleCut(Infinity);
    this.#advance();
  }

  #flush(dropped: readonly Item[]): void {
    const unplayed = [...dropped, ...this.#items].reduce(
      (frames, { progress }) => frames + progress.sentFrames - progress.playedFrames,
      0,
    );
    // The timestamps go on from what was played, so that the flush leaves no gap in them.
    if (this.#format) this.#stamped.shift(-framesToTime(unplayed, this.#format));
    this.output.flush();
    this.#sendMark();
    for (const item of this.#items) item.rewind();
  }

  /** An item of which nothing was sent waits only for those before it, so that they settle in order. */
  #drop(item: Item): void {
    this.#cancel(item);
    const serial = item.progress.sentFrames > 0 ? this.#serial : this.#cut.at(-1)?.serial;
    if (serial === undefined) this.#settle(item);
    else this.#cut.push({ item, serial });
  }

  #cancel(item: Item): void {
    const closing = item.cancel().then(() => void this.#closing.delete(closing));
    this.#closing.add(closing);
  }
}
