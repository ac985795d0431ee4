import { isDeepStrictEqual } from 'node:util';
import {
  anyFormat,
  Discontinuity,
  EndOfSegment,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  option,
  ProxyClock,
  readOptions,
  type StreamEvent,
  type StreamFormat,
  Time,
} from '@drumhead/core';
import { checkFormat, type RawAudio } from '../audio/raw-audio.js';
import { BurstOutput } from './burst-output.js';
import { numberingOf } from './numbering.js';
import { type Packet, toPacket } from './packet.js';
import { PacketLoss } from './packet-loss.js';
import type { PacketOutlet } from './packet-order.js';
import { PacketSorter } from './packet-sorter.js';

/** Options of a {@link JitterBuffer}. */
export interface JitterBufferOptions {
  /** The longest that a packet waits for those before it. By default 60 ms. */
  readonly latency?: Time | undefined;
}

/** What a {@link JitterBuffer} tells its parent. The number and the time are those of the first packet concerned. */
export type JitterBufferNotification = {
  readonly sequenceNumber: number | undefined;
  readonly pts: Time | undefined;
} & (
  | { readonly type: 'packetsLost'; readonly count: number }
  | { readonly type: 'packetDropped'; readonly reason: 'duplicate' | 'late' | 'stray' }
  | { readonly type: 'senderRestarted' }
);

const rules = { latency: option.time({ min: 0n }).default(Time.milliseconds(60)) };

/** With more events than this behind the packets that it holds, it stops waiting. */
const MOST_EVENTS = 4096;
/** The longest that a busy process gets, past a deadline, to read its sockets. */
const MOST_GRACE = Time.milliseconds(10);

/**
 * Puts packets of any format in order: by `metadata.sequenceNumber`, which has 16 bits and wraps, or else by `pts`.
 * It drops duplicates and packets that come too late, and sends a {@link PacketLoss} in the place of each missing one.
 *
 * The first packet waits for `latency`, as an earlier one may follow. After that a packet waits only while one before
 * it may be missing. Where the sender starts its numbering again, it sends a `Discontinuity` and follows. A new format,
 * an `EndOfSegment` and the end of the stream end every wait, and after a flush it starts afresh.
 */
export class JitterBuffer extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly output = this.outputPad({ accepts: anyFormat() });
  readonly #latency: Time;
  /** Packets arrive in real time, so the waits must not follow a sound card's clock. */
  readonly #plainClock = new ProxyClock();
  readonly #out = new BurstOutput(this, this.output, () => this.input.mode === 'push');
  #sorter: PacketSorter;
  /** Each follows all the packets that arrived before it. */
  #events: { readonly serial: number; readonly event: StreamEvent }[] = [];
  #serial = 0;
  #timer: { readonly due: Time; readonly isGrace: boolean } | undefined;
  #hasWarned = false;

  readonly #outlet: PacketOutlet = {
    send: ({ buffer, serial }) => {
      this.#sendEventsBefore(serial);
      this.#out.send({ kind: 'buffer', buffer });
    },
    drop: (packet, reason) => this.#notify({ type: 'packetDropped', reason, ...placeOf(packet) }),
    lose: (lost) => {
      this.#sendEventsBefore(Infinity);
      for (const packet of lost) this.#out.send({ kind: 'event', event: PacketLoss(packet) });
      this.#notify({ type: 'packetsLost', count: lost.length, ...placeOf(lost[0]) });
    },
    restart: (packet) => {
      this.#sendEventsBefore(packet.serial);
      this.#out.send({ kind: 'event', event: Discontinuity() });
      this.#notify({ type: 'senderRestarted', ...placeOf(packet) });
    },
  };

  constructor(options?: JitterBufferOptions) {
    super();
    this.#latency = readOptions('JitterBuffer', options, rules).latency;
    this.#sorter = new PacketSorter(this.#latency, this.#outlet);
  }

  override handleStreamFormat(pad: InputPad, format: StreamFormat): void {
    if (format.type === 'rawAudio') checkFormat(format as RawAudio, pad.name);
    // A sender that repeats its format has not changed it, and its packets may still overtake each other.
    if (isDeepStrictEqual(format, pad.streamFormat)) return;
    this.#drain();
    this.#out.send({ kind: 'format', format });
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer<unknown>): void {
    const packet = toPacket(buffer, pad.streamFormat, this.now(), this.#serial++);
    const numbering = numberingOf(packet);
    if (numbering) this.#sorter.add(packet, numbering);
    else this.#passUnordered(buffer);
    if (this.#latency === 0n) this.#sorter.expire(packet.arrival);
    this.#proceed();
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    if (pad.direction === 'output') this.input.sendEvent(event);
    else if (event.async) this.output.sendEvent(event);
    else {
      this.#events.push({ serial: this.#serial++, event });
      if (EndOfSegment.is(event) || this.#events.length > MOST_EVENTS) this.#drain();
      else this.#proceed();
    }
  }

  override handleTick(id: unknown): void {
    if (id === BurstOutput.TIMER) this.#out.retry();
    else this.#onDeadline();
  }

  override handleFlush(): void {
    this.#sorter = new PacketSorter(this.#latency, this.#outlet);
    this.#events = [];
    this.#proceed();
    this.#out.flush();
  }

  override handleEndOfStream(): void {
    this.#drain();
    if (this.inputsEnded) this.#out.send({ kind: 'end' });
  }

  /** The output ends behind the packets that it has released, and not at once. */
  override handleStopRequest(): void {
    if (this.inputsEnded) this.handleEndOfStream();
  }

  #onDeadline(): void {
    const [now, timer] = [this.now(), this.#timer];
    this.#timer = undefined;
    const grace = this.#graceFor(timer && !timer.isGrace ? now - timer.due : 0n);
    if (grace > 0n) {
      this.#wakeAt(now + grace, true);
      return;
    }
    this.#sorter.expire(now);
    this.#proceed();
  }

  /**
   * How much longer to wait, because the missing packet may have come and be queued out of sight: on the input while the
   * receiver is full, or in a socket, since Node runs the timers that are due before it reads.
   */
  #graceFor(lateness: Time): Time {
    if (this.input.mode === 'pull' && this.output.room === 0) return this.#latency + MOST_GRACE;
    return lateness < MOST_GRACE ? lateness : MOST_GRACE;
  }

  #drain(): void {
    this.#sorter.drain();
    this.#proceed();
  }

  /** Sends the events that wait for nothing any more, and sees to it that a tick comes by the next deadline. */
  #proceed(): void {
    this.#sendEventsBefore(Infinity);
    const [deadline, timer] = [this.#sorter.deadline, this.#timer];
    if (timer && deadline !== undefined && (timer.due <= deadline || timer.isGrace)) return;
    if (timer) this.stopTimer('deadline');
    this.#timer = undefined;
    if (deadline !== undefined) this.#wakeAt(deadline, false);
  }

  #wakeAt(due: Time, isGrace: boolean): void {
    const now = this.now();
    this.#timer = { due, isGrace };
    this.startTimeout('deadline', due > now ? due - now : 0n, this.#plainClock);
  }

  #sendEventsBefore(serial: number): void {
    if (this.#events.length === 0) return;
    const limit = Math.min(serial, this.#sorter.oldestSerial);
    const waiting = this.#events.findIndex((each) => each.serial > limit);
    for (const { event } of this.#events.splice(0, waiting < 0 ? Infinity : waiting))
      this.#out.send({ kind: 'event', event });
  }

  #passUnordered(buffer: MediaBuffer<unknown>): void {
    this.#drain();
    this.#out.send({ kind: 'buffer', buffer });
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.warn(
      'UNORDERED_PACKET',
      'A buffer has neither metadata.sequenceNumber nor pts, so it is passed on in the order of arrival, as any others will be. Give each packet one of the two.',
    );
  }

  #notify(notification: JitterBufferNotification): void {
    this.notifyParent(notification);
  }
}

const placeOf = ({ sequenceNumber, pts }: Partial<Pick<Packet, 'sequenceNumber' | 'pts'>>) => ({ sequenceNumber, pts });
