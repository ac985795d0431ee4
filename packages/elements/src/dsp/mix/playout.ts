// Places the buffers of a live input on the mix, which does not wait for them. All positions are in frames of the mix.
//
// A buffer belongs at its stamp plus a shift. To anchor the input is to choose that shift so that the present buffer
// belongs where one that arrives now does, a latency ahead of what is being played. That is done whenever the input
// has fallen behind, so that nothing of it is lost, and when a stamp is too far off to be believed. An anchor can be
// moved back until the first of its audio is played, for two reasons:
//
// - A real-time sender that catches up was only held up on the way. Its earlier shift is restored, and what came too
//   late is dropped.
// - After a stall of the process, a buffer may have been waiting to be read. If more follows at once, it had been.

import type { Address } from '../kernels.js';
import type { PcmFormat } from '../process.js';
import { layoutOf } from '../sample-format.js';
import type { Bus } from './bus.js';
import { DelayCutter } from './delay-cutter.js';
import { bend, Drift } from './drift.js';
import { PiecePool } from './piece-pool.js';
import { SentCount } from './sent-count.js';
import { type Incident, Tally } from './tally.js';
import { Track } from './track.js';

/** A real-time stamp that is further than this from where its arrival would put it is not believed. */
const MOST_JUMP_SECONDS = 5;
/** Audio that conceals a lost packet is of no use once its place has been silence for this long. */
const STALE_CONCEALMENT_SECONDS = 1;

export interface Placing {
  /** Where a stamp of 0 belongs, and how long after its arrival a first buffer with no stamp does. */
  readonly offset: number | 'live';
  /** Whether the sender keeps its own time, rather than waiting for demand. */
  readonly realtime: boolean;
  readonly driftTolerance: number;
  /** A stamp that is no further than this from continuous is continuous. */
  readonly rounding: number;
  /** How long after the place of its arrival a buffer may be played, if there is a limit. */
  readonly mostLead: (() => number) | undefined;
  /** The mix leaves in blocks of this length. */
  readonly blockFrames: number;
}

/** Where in the mix a buffer belongs by its arrival. The two differ if it may have come while the process was stalled. */
export interface Arrival {
  readonly earliest: number;
  readonly latest: number;
}

interface Anchor {
  /** Where its audio starts. */
  start: number;
  /** How much sooner that may have arrived. */
  doubt: number;
  /** The shift that a sender which has fallen behind had before. */
  readonly formerShift: number | undefined;
}

export class Playout {
  readonly tally = new Tally();
  readonly sent: SentCount;
  readonly #bus: Bus;
  readonly #track: Track;
  readonly #placing: Placing;
  readonly #cutter: DelayCutter | undefined;
  #level = { gain: 1, pan: 0 };
  #frameBytes = 1;
  /** How many frames of the mix one of the input makes. */
  #ratio = 1;
  /** The next frame to be mixed, and where the audio that is held ends. */
  #position: number;
  #end: number;
  #nextStamp: number | undefined;
  #shift: number | undefined;
  /** How far after its arrival the offset has put the input. That much delay is meant. */
  #offsetLead = 0;
  /** The latest anchor, while it can still be moved. */
  #anchor: Anchor | undefined;
  #state: 'resting' | 'flowing' | 'dry' = 'resting';
  /** How much silence has been mixed since it ran dry. */
  #dryFor = 0;
  #expectsBreak = false;
  #expectsConcealment = false;
  #drift: Drift | undefined;

  constructor(bus: Bus, placing: Placing) {
    this.#bus = bus;
    this.#track = new Track(bus, 1, 0, new PiecePool());
    this.#placing = placing;
    this.#position = this.#end = bus.position;
    this.sent = new SentCount(this.#track, placing.blockFrames);
    if (placing.mostLead) this.#cutter = new DelayCutter(this.#track, bus.format);
  }

  get held(): number {
    return this.#track.available;
  }

  /** How many frames of audio it has been given, less those that were flushed. */
  get written(): number {
    return this.#track.written;
  }

  /** Whether its audio has gone on up to now without a break. */
  get flowing(): boolean {
    return this.#state === 'flowing';
  }

  /** Whether mixing that many frames now could come out differently from mixing them once more has been written. */
  lacks(frames: number): boolean {
    return this.held <= frames + (this.#drift?.mostSlip(frames) ?? 0) || (this.#anchor?.doubt ?? 0) > 0;
  }

  setFormat(format: PcmFormat): void {
    this.#frameBytes = layoutOf(format.sampleFormat).bytes * format.channels;
    this.#ratio = this.#bus.format.sampleRate / format.sampleRate;
    this.#track.setFormat(format);
  }

  setLevel(gain: number, pan: number): void {
    if (gain !== this.#level.gain || pan !== this.#level.pan) this.#level = { gain, pan };
  }

  /** The sender has said that it paused, so running dry before its next buffer is no underrun. */
  expectBreak(): void {
    this.#expectsBreak = true;
  }

  /** A packet was lost, so the next buffer may only stand in for it. */
  expectConcealment(): void {
    this.#expectsConcealment = true;
  }

  /** The sender has completed a piece of its stream, so a change of rate has nothing to wait for. */
  endSegment(): void {
    this.#track.restart();
    this.expectBreak();
  }

  write(frames: Uint8Array, given: number | undefined, arrival: Arrival): void {
    const { realtime, rounding, driftTolerance, mostLead } = this.#placing;
    const [length, stamp] = [(frames.length / this.#frameBytes) * this.#ratio, given ?? this.#nextStamp ?? 0];
    if (this.#dropStaleConcealment(stamp, length)) return;
    const tolerance = Math.max(1.5 * Math.max(this.#ratio, 1), this.flowing ? rounding : 0);
    const keepsTime = realtime && given !== undefined;
    if (this.#nextStamp === undefined) this.#placeFirst(given, arrival);
    else this.#moveAnchor(stamp, arrival);
    const { start, underran } = this.#place(stamp, keepsTime, arrival, tolerance);

    const silence = this.#dryFor + (start > this.#end + tolerance ? this.#leaveGap(Math.round(start)) : 0);
    if (this.#state !== 'resting' && !this.#expectsBreak) this.tally.note(underran ? 'underrun' : 'gap', silence);
    const overlap = start < this.#end - tolerance ? Math.min(this.#end - start, length) : 0;
    this.#track.write(frames.subarray(Math.round(overlap / this.#ratio) * this.#frameBytes));
    this.tally.note('dropped', overlap);
    this.#end += length - overlap;
    this.#nextStamp = stamp + length;
    this.#state = 'flowing';
    this.#dryFor = 0;
    this.#expectsBreak = false;

    const lead = start - arrival.latest;
    if (mostLead) this.#cutter?.observe(lead, mostLead() + this.#offsetLead);
    if (!realtime || this.#cutter?.cutting) this.#drift = undefined;
    else this.#drift ??= new Drift(this.#bus.format.sampleRate, driftTolerance);
    if (arrival.earliest === arrival.latest) this.#drift?.observe(lead);
  }

  /** An outage is concealed only when it is over. To play all that then would make the sender late by its length. */
  #dropStaleConcealment(stamp: number, length: number): boolean {
    const staleBefore = this.#position - STALE_CONCEALMENT_SECONDS * this.#bus.format.sampleRate;
    const isStale = this.#placing.realtime && this.#state === 'dry' && stamp + (this.#shift ?? Infinity) < staleBefore;
    const drops = this.#expectsConcealment && isStale;
    this.#expectsConcealment = false;
    if (!drops) return false;
    this.tally.note('dropped', length);
    this.#nextStamp = stamp + length;
    return true;
  }

  #placeFirst(given: number | undefined, arrival: Arrival): void {
    const { offset, realtime } = this.#placing;
    if (offset === 'live') return;
    const wild = realtime && (given ?? 0) > arrival.latest + MOST_JUMP_SECONDS * this.#bus.format.sampleRate;
    if (wild) this.tally.note('discontinuity');
    if (given === undefined || wild) this.#anchorAt(arrival.latest + offset, given ?? 0, arrival);
    else this.#shift = offset;
    this.#offsetLead = Math.min(Math.max((given ?? 0) + (this.#shift ?? 0) - arrival.latest, 0), offset);
  }

  /** Where a buffer starts. It anchors the input if the stamp is no use. */
  #place(stamp: number, keepsTime: boolean, arrival: Arrival, tolerance: number): { start: number; underran: boolean } {
    const [shift, end, { flowing }] = [this.#shift, this.#end, this];
    const stamped = stamp + (shift ?? -Infinity);
    const behind = stamped < end - tolerance;
    const known = keepsTime && shift !== undefined;
    const continues = flowing && !behind && stamped <= end + tolerance;
    const wild = known && this.#state !== 'resting' && !continues && this.#isWild(stamped, arrival);
    if (!wild && (!behind || (keepsTime && flowing))) return { start: stamped, underran: false };

    if (wild && !(behind && this.#expectsBreak)) this.tally.note('discontinuity');
    const start = flowing ? end : Math.max(arrival.latest, end);
    if (flowing) [this.#shift, this.#anchor, this.#drift] = [start - stamp, undefined, undefined];
    else this.#anchorAt(start, stamp, arrival, known && !wild ? shift : undefined);
    return { start, underran: behind && this.#state === 'dry' };
  }

  #isWild(start: number, { earliest, latest }: Arrival): boolean {
    const most = MOST_JUMP_SECONDS * this.#bus.format.sampleRate;
    return (
      start > Math.max(latest + this.#offsetLead, this.#end) + most || start <= Math.max(earliest, this.#end) - most
    );
  }

  #anchorAt(start: number, stamp: number, { earliest, latest }: Arrival, formerShift?: number): void {
    const doubt = this.#placing.realtime ? latest - earliest : 0;
    this.#anchor = doubt > 0 || formerShift !== undefined ? { start, doubt, formerShift } : undefined;
    this.#shift = start - stamp;
    this.#drift = undefined;
  }

  #moveAnchor(stamp: number, { earliest, latest }: Arrival): void {
    const [anchor, shift, track] = [this.#anchor, this.#shift, this.#track];
    if (!anchor || shift === undefined) return;
    const { formerShift } = anchor;
    if (formerShift !== undefined && stamp + formerShift >= (this.#position + earliest) / 2) {
      const [by, held] = [Math.round(shift - formerShift), this.held];
      const dropped = track.addTo(undefined, by);
      this.tally.note('dropped', dropped);
      this.tally.takeBackSilence(held - this.held - dropped);
      this.#end = Math.max(this.#end - by, this.#position);
      [this.#shift, this.#anchor, this.#drift] = [formerShift, undefined, undefined];
      this.#cutter?.stop();
    } else if (earliest === latest) {
      anchor.doubt = 0;
    } else {
      const early = Math.floor(stamp + shift - latest - this.#offsetLead);
      const by = track.shortenSilence(Math.min(Math.max(early, 0), anchor.doubt));
      this.tally.takeBackSilence(by);
      anchor.start -= by;
      anchor.doubt -= by;
      this.#moveSooner(by);
    }
  }

  /** All that it holds, and all that follows, comes this many frames sooner. */
  #moveSooner(frames: number): void {
    this.#end -= frames;
    if (this.#shift !== undefined) this.#shift -= frames;
  }

  /** Returns how much silence that takes. */
  #leaveGap(until: number): number {
    this.#track.restart();
    const frames = Math.max(until - this.#position - this.held, 0);
    this.#track.writeSilence(frames);
    this.#end = until;
    return frames;
  }

  /** Keeps only the next `frames`, after which `played` counts from 0. The next buffer is placed by its arrival. */
  cutTo(frames: number): void {
    this.tally.played = -this.#track.clear(frames);
    this.#end = this.#position + this.held;
    this.#nextStamp ??= 0;
    this.#shift = undefined;
    this.#cutter?.stop(frames);
    this.#rest();
  }

  /** No more will come. */
  finish(): void {
    this.#track.finish();
    this.#rest();
  }

  #rest(): void {
    [this.#anchor, this.#drift, this.#state] = [undefined, undefined, 'resting'];
  }

  /** What has been done to its audio since the last call. */
  report(): readonly Incident[] {
    return this.tally.report(this.#anchor !== undefined);
  }

  /** Adds its next frames to the totals. */
  addTo(totals: Address, frames: number): void {
    for (let done = 0; done < frames; ) {
      const cutter = this.#anchor ? undefined : this.#cutter;
      const cut = cutter?.cut() ?? 0;
      this.tally.note('shortened', cut);
      this.#moveSooner(cut);
      const count = Math.min(frames - done, cutter?.untilStep ?? Infinity);
      const target = totals + 8 * done * this.#bus.format.channels;
      this.#play(target, count);
      cutter?.play(count, () => this.#bus.samplesAt(target, count), this.#level.gain, this.#level.pan);
      done += count;
    }
  }

  #play(totals: Address, frames: number): void {
    const [bus, track] = [this.#bus, this.#track];
    const slip = this.#drift?.slip(frames) ?? 0;
    if (this.flowing && this.held < frames + slip) {
      track.restart();
      if (this.held < frames + slip) this.#state = 'dry';
    }
    if (this.#state === 'dry') this.#dryFor += Math.max(frames - this.held, 0);
    track.setLevel(this.#level.gain, this.#level.pan);
    this.sent.willMix(this.#position, frames, slip);
    if (slip !== 0) {
      const bent = bend(track.peek(frames + slip), bus.format.channels, frames);
      const samples = bus.samplesAt(totals, frames);
      for (let at = 0; at < samples.length; at++) samples[at] += bent[at];
    }
    this.tally.played += track.addTo(slip === 0 ? totals : undefined, frames + slip);
    this.#position += frames;
    this.#moveSooner(slip);
    this.#end = Math.max(this.#end, this.#position);
    if (this.#anchor && this.#position > this.#anchor.start) this.#anchor = undefined;
  }

  close(): void {
    this.#cutter?.close();
    this.#track.close();
  }
}
