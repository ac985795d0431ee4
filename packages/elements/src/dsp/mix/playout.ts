// Places the buffers of a live input on the mix, which does not wait for them. All positions are in frames of the mix.
//
// A buffer belongs at its stamp plus a shift. To anchor the input is to choose that shift so that the present buffer
// belongs where one that arrives now does, a latency ahead of what is being played. That is done whenever the input
// has fallen behind, so that nothing of it is lost. But if a real-time sender then catches up before any of it has been
// heard, it was only held up on the way: its earlier shift is restored, and what came too late is dropped.

import type { Address } from '../kernels.js';
import type { PcmFormat } from '../process.js';
import { layoutOf } from '../sample-format.js';
import type { Bus } from './bus.js';
import { bend, Drift } from './drift.js';
import { Track } from './track.js';

export interface Placing {
  /** Where a stamp of 0 belongs, and how long after its arrival a first buffer with no stamp does. */
  readonly offset: number | 'live';
  /** Whether the sender keeps its own time, rather than waiting for demand. */
  readonly realtime: boolean;
  readonly driftTolerance: number;
  /** The mix leaves in blocks of this length. */
  readonly blockFrames: number;
}

/** What is done to one block: a steady level, and then anything that moves. */
export interface Treatment {
  readonly gain: number;
  readonly pan: number;
  readonly shape?: (samples: Float64Array) => void;
}

export class Playout {
  /** Frames of audio that have been mixed, and that came too late for it. */
  played = 0;
  dropped = 0;
  underruns = 0;
  readonly #bus: Bus;
  readonly #track: Track;
  readonly #placing: Placing;
  #frameBytes = 1;
  /** How many frames of the mix one of the input makes. */
  #ratio = 1;
  /** The next frame to be mixed, and where the audio that is held ends. */
  #position: number;
  #end: number;
  #nextStamp: number | undefined;
  #shift: number | undefined;
  #earlier: { readonly shift: number; readonly until: number } | undefined;
  #state: 'resting' | 'flowing' | 'dry' = 'resting';
  #expectsBreak = false;
  #drift: Drift | undefined;
  /** How much of its audio lies before the end of each block that has been mixed but has not left the bus. */
  readonly #unsent: { readonly end: number; readonly taken: number }[] = [];
  #sent = 0;

  constructor(bus: Bus, placing: Placing) {
    this.#bus = bus;
    this.#track = new Track(bus, 1, 0);
    this.#placing = placing;
    this.#position = this.#end = bus.position;
  }

  get held(): number {
    return this.#track.available;
  }

  /** How many frames of audio it has been given, less those that were flushed. */
  get written(): number {
    return this.#track.written;
  }

  /** How many of those have been dropped, or have left the bus. */
  get sent(): number {
    return this.#sent;
  }

  setFormat(format: PcmFormat): void {
    this.#frameBytes = layoutOf(format.sampleFormat).bytes * format.channels;
    this.#ratio = this.#bus.format.sampleRate / format.sampleRate;
    this.#track.setFormat(format);
  }

  /** The sender has said that it paused, so running dry before its next buffer is no underrun. */
  expectBreak(): void {
    this.#expectsBreak = true;
  }

  /** The sender has completed a piece of its stream, so a change of rate has nothing to wait for. */
  endSegment(): void {
    this.#track.restart();
    this.expectBreak();
  }

  write(frames: Uint8Array, given: number | undefined, arrival: number): void {
    const { offset, realtime } = this.#placing;
    const [length, stamp] = [(frames.length / this.#frameBytes) * this.#ratio, given ?? this.#nextStamp ?? 0];
    const keepsTime = realtime && given !== undefined;
    const rounding = 1.5 * Math.max(this.#ratio, 1);
    if (this.#nextStamp === undefined && offset !== 'live') this.#shift = offset + (given === undefined ? arrival : 0);
    if (keepsTime) this.#returnIfCaughtUp(stamp, arrival);

    let start = stamp + (this.#shift ?? -Infinity);
    if (start < this.#end - rounding && !(keepsTime && this.#state === 'flowing')) {
      const behind = this.#state !== 'flowing';
      if (this.#state === 'dry' && !this.#expectsBreak) this.underruns++;
      this.#earlier = keepsTime && this.#shift !== undefined ? { shift: this.#shift, until: arrival } : undefined;
      start = behind ? Math.max(arrival, this.#end) : this.#end;
      this.#shift = start - stamp;
      this.#drift = undefined;
    }
    if (start > this.#end + rounding) this.#leaveGap(Math.round(start));
    const overlap = start < this.#end - rounding ? Math.min(this.#end - start, length) : 0;
    this.#track.write(frames.subarray(Math.round(overlap / this.#ratio) * this.#frameBytes));
    this.#end += length - overlap;
    this.dropped += overlap;
    this.#nextStamp = stamp + length;
    this.#state = 'flowing';
    this.#expectsBreak = false;
    if (realtime) this.#drift ??= new Drift(this.#bus.format.sampleRate, this.#placing.driftTolerance);
    this.#drift?.observe(start - arrival);
  }

  #returnIfCaughtUp(stamp: number, arrival: number): void {
    if (!this.#earlier) return;
    const { shift, until } = this.#earlier;
    if (this.#position > until || stamp + shift < (this.#position + arrival) / 2) return;
    const by = Math.round((this.#shift ?? shift) - shift);
    this.dropped += this.#track.addTo(undefined, by);
    this.#end = Math.max(this.#end - by, this.#position);
    [this.#shift, this.#earlier, this.#drift] = [shift, undefined, undefined];
  }

  #leaveGap(until: number): void {
    this.#track.restart();
    this.#track.writeSilence(until - this.#position - this.held);
    this.#end = until;
  }

  /** Keeps only the next `frames`, after which `played` counts from 0. The next buffer is placed by its arrival. */
  cutTo(frames: number): void {
    this.played = -this.#track.clear(frames);
    this.#end = this.#position + this.held;
    this.#nextStamp ??= 0;
    [this.#shift, this.#earlier, this.#drift, this.#state] = [undefined, undefined, undefined, 'resting'];
  }

  /** No more will come. */
  finish(): void {
    this.#track.finish();
    [this.#drift, this.#state] = [undefined, 'resting'];
  }

  /** Adds its next frames to the totals. */
  addTo(totals: Address, frames: number, { gain, pan, shape }: Treatment): void {
    const [bus, track] = [this.#bus, this.#track];
    const slip = this.#drift?.slip(frames) ?? 0;
    if (this.#state === 'flowing' && this.held < frames + slip) {
      track.restart();
      if (this.held < frames + slip) this.#state = 'dry';
    }
    track.setLevel(gain, pan);
    this.#noteBlockEnds(frames, slip);
    if (shape || slip !== 0) {
      const address = bus.aside(frames + Math.abs(slip));
      this.played += track.addTo(address, frames + slip);
      const samples = bus.samplesAt(address, frames);
      if (slip !== 0) samples.set(bend(bus.samplesAt(address, frames + slip), bus.format.channels, frames));
      shape?.(samples);
      bus.add(address, totals, frames);
    } else {
      this.played += track.addTo(totals, frames);
    }
    this.#position += frames;
    this.#end = Math.max(this.#end - slip, this.#position);
    if (this.#shift !== undefined) this.#shift -= slip;
  }

  #noteBlockEnds(frames: number, slip: number): void {
    const [track, start, { blockFrames }] = [this.#track, this.#position, this.#placing];
    for (let end = start - (start % blockFrames) + blockFrames; end <= start + frames; end += blockFrames)
      this.#unsent.push({ end, taken: track.taken + track.audioWithin(end - start + slip) });
  }

  /** The mix has left the bus up to `position`, which is the end of a block. */
  noteSent(position: number): void {
    while (this.#unsent[0]?.end <= position) this.#sent = this.#unsent.shift()?.taken ?? 0;
    if (position >= this.#position) this.#sent = this.#track.taken;
  }

  close(): void {
    this.#track.close();
  }
}
