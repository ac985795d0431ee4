// What all containers of packets have in common: trimming priming and padding, counting the frames before the first
// that is wanted, the pre-roll, and pauses. The length always comes from the packets, and never from timestamps, so it
// is the same whether they are decoded or counted.
//
// A container adds packets without waiting, as there may be millions to count. It drains the decoder when that is
// full, and before it waits for more bytes, so that a live stream is never held back.

import { frameBytes } from '../../audio/raw-audio.js';
import type { AudioInfo, Decoded, Decoding } from '../decoding.js';
import { keepsPause, silence } from '../pauses.js';
import { BATCH_SAMPLES, type PacketCodec, type Track } from './track.js';

/** What a container says of a packet, in seconds. */
export interface PacketTiming {
  readonly time?: number | undefined;
  /** How much of its end is not part of the sound, or of its start if it is negative. */
  readonly padding?: number | undefined;
  /** How long it lasts. Only the last packet may be cut to that, as other durations are often rounded or jittered. */
  readonly duration?: number | undefined;
}

/** Which of a track's frames are played, as its container states it. */
export interface Span {
  readonly start?: number | undefined;
  readonly end?: number | undefined;
  /** Whether the last packet is cut to its duration. */
  readonly hasExactEnd?: boolean;
  /** The length to announce, if it is certain. */
  readonly totalFrames?: number | undefined;
}

/** A packet whose frames have been counted. It has its bytes only if they are to be decoded. */
interface CountedPacket {
  readonly packet?: Uint8Array | undefined;
  readonly frames: number;
  readonly timing: PacketTiming;
}

/** Packets that are decoded in one call. Their frames from `first` to `last` are played. */
interface Batch {
  readonly packets: Uint8Array[];
  readonly first: number;
  last: number;
  frames: number;
}

/** One packet in this many is read even if it need only be counted, which gives the event loop a turn. */
export const MOST_SKIPS_IN_A_ROW = 2 ** 14;
/** Browsers stamp packets with the time at which they were made, which wavers by several packets' lengths. */
const JITTER_SECONDS = 0.1;
/** A track is given up if none of this many packets at its start can be decoded. */
const MOST_USELESS_PACKETS = 100;

const framesFor = (seconds: number | undefined, { format }: PacketCodec) =>
  Math.round((seconds ?? 0) * format.sampleRate);

export class TrackDecoder {
  readonly #file: Decoding;
  readonly #container: AudioInfo['container'];
  readonly #track: Track;
  readonly #spanOf: (codec: PacketCodec) => Span;
  readonly #beginsFile: boolean;
  #codec: PacketCodec | undefined;
  /** The packets that came before the codec was open, and how many of them it has been tried on. */
  readonly #early: [Uint8Array, PacketTiming][] = [];
  #tried = 0;
  /** The first packet's duration, and its frames if the two agree. Others of that duration need not be looked at. */
  #usual: { readonly duration: number | undefined; readonly frames: number } | undefined;
  /** A packet that is said to be shorter than it is, held until it shows whether it is the last. */
  #short: CountedPacket | undefined;
  #hasExactEnd = false;
  #isDecoding = false;
  #start = 0;
  #end = Infinity;
  /** How many frames the packets so far hold. */
  #position = 0;
  /** How many frames the file has given, with those that are queued. */
  #played: number;
  /** The timestamp that goes with position 0, as of the last pause. */
  #origin: number | undefined;
  /** How many more frames are sure to be only counted, with none to trim and no pre-roll to start. */
  #plainFrames = 0;
  /** Frames that were only counted, which come before all that is queued. */
  #counted = 0;
  readonly #queue: (Batch | { readonly silentFrames: number })[] = [];
  #queuedFrames = 0;
  /** The bytes of all packets, of those that could not be decoded, and of damage between them. */
  #packetBytes = 0;
  #damagedBytes = 0;
  #lostBytes = 0;

  /** `played` is how many frames the file has given before this track starts. */
  constructor(
    file: Decoding,
    container: AudioInfo['container'],
    track: Track,
    spanOf: (codec: PacketCodec) => Span = () => ({}),
    played = 0,
  ) {
    this.#file = file;
    this.#container = container;
    this.#track = track;
    this.#spanOf = spanOf;
    this.#played = played;
    this.#beginsFile = played === 0;
  }

  get played(): number {
    return this.#played;
  }

  /** Whether it must be drained before another packet is added. */
  get isFull(): boolean {
    if (!this.#codec) return this.#early.length > this.#tried;
    return this.#queuedFrames * this.#codec.format.channels >= BATCH_SAMPLES;
  }

  /** Whether all that the container plays of the track has been added. */
  get isDone(): boolean {
    return this.#position >= this.#end;
  }

  /** Counts a packet by its size and its duration, unless its bytes are needed. Returns whether it did. */
  skip(bytes: number, timing: PacketTiming): boolean {
    if (this.#isDecoding && !this.isDone) return false;
    const codec = this.#codec;
    const frames = codec?.framesIn?.(bytes) ?? (timing.duration === this.#usual?.duration && this.#usual?.frames);
    if (!codec || !frames || bytes === 0) return false;
    if (this.#pass(codec, bytes, frames, timing)) return true;
    this.#placeAt(codec, timing.time);
    if (this.#needs(codec, frames)) return false;
    this.#packetBytes += bytes;
    this.#accept(codec, { frames, timing });
    return true;
  }

  add(packet: Uint8Array, timing: PacketTiming = {}): void {
    const codec = this.#codec;
    if (packet.length === 0) return;
    if (!codec) return void this.#early.push([packet, timing]);
    const frames = codec.framesOf(packet);
    if (frames > 0 && this.#pass(codec, packet.length, frames, timing)) return;
    this.#packetBytes += packet.length;
    this.#usual ??= { duration: timing.duration, frames: framesFor(timing.duration, codec) === frames ? frames : 0 };
    if (frames === 0 && this.#position > 0) return void this.#onDamage(packet);
    this.#placeAt(codec, timing.time);
    this.#accept(codec, { packet: this.#needs(codec, frames) ? packet : undefined, frames, timing });
  }

  /**
   * For a container that has added all the packets before its reader's position, and could go on from there with only
   * `state`. While packets are only counted, this leaves a checkpoint, or jumps to a later one and returns its state.
   */
  visitCheckpoint<State>(state: State): State | undefined {
    const [{ checkpoints }, codec] = [this.#file, this.#codec];
    if (!codec || !checkpoints.isDue || this.#plainFrames <= 0 || this.#damagedBytes > 0) return undefined;
    const later = checkpoints.visit(this.#played, this.#plainFrames, {
      state,
      position: this.#position,
      origin: this.#origin,
      packetBytes: this.#packetBytes,
      lastBlockSize: codec.lastBlockSize,
    });
    if (!later) return undefined;
    const { position, origin, packetBytes, lastBlockSize } = later.state;
    this.#advance(position - this.#position, later.frame - this.#played, packetBytes - this.#packetBytes);
    [this.#origin, codec.lastBlockSize] = [origin, lastBlockSize];
    return later.state.state;
  }

  /** Reports that the file's bytes from `start` to `end`, between two packets, were passed over. */
  lose(start: number, end: number): void {
    this.#lostBytes += end - start;
    this.#file.checkpoints.interrupt();
    this.#file.lose(start, end);
  }

  /** Yields all that the packets so far give. */
  async *drain(): Decoded {
    if (!this.#codec && this.isFull) yield* this.#open();
    const codec = this.#codec;
    if (!codec) return;
    const size = frameBytes(codec.format);
    if (this.#counted > 0) yield this.#counted;
    [this.#counted, this.#queuedFrames] = [0, 0];
    for (const item of this.#queue.splice(0)) {
      if ('silentFrames' in item) {
        yield* silence(item.silentFrames, codec.format);
      } else {
        const frames = await codec.decode(item.packets, item.frames, this.#onDamage);
        if (item.first < item.last) yield frames.subarray(item.first * size, item.last * size);
      }
    }
  }

  /** Drains it for the last time. `cutShort` says that the file ends before the track does. */
  async *finish(cutShort: boolean): Decoded {
    const file = this.#file;
    yield* this.drain();
    const [codec, last] = [this.#codec, this.#short];
    if (codec && last)
      this.#take(codec, last, this.#hasExactEnd ? framesFor(last.timing.duration, codec) : last.frames);
    yield* this.drain();
    if (!this.#codec) {
      if (this.#early.length > 0) throw this.#undecodable();
      if (cutShort) throw file.damaged(`ends at byte ${file.totalBytes ?? file.reader.position}, before its audio`);
      yield* this.#open();
    }
    file.refuseIfMostlyLost(this.#damagedBytes + this.#lostBytes, this.#packetBytes + this.#lostBytes);
    if (cutShort) file.warn('TRUNCATED', `is cut short after ${this.#played} frames.`);
  }

  close(): void {
    this.#codec?.close?.();
  }

  async *#open(): Decoded {
    const file = this.#file;
    const packet = this.#early[this.#tried++]?.[0] ?? new Uint8Array(0);
    const codec = await this.#track.coding.open?.(file, packet);
    if (!codec && (packet.length === 0 || this.#tried >= MOST_USELESS_PACKETS)) throw this.#undecodable();
    if (!codec) return;
    this.#codec = codec;
    const { start = codec.primingFrames ?? 0, end = Infinity, totalFrames, hasExactEnd = false } = this.#spanOf(codec);
    this.#hasExactEnd = hasExactEnd;
    file.checkpoints.interrupt();
    [this.#start, this.#end] = [Math.max(start - (codec.leadFrames ?? 0), 0), end - (codec.leadFrames ?? 0)];
    yield file.describe(this.#container, codec.codec, codec.format, totalFrames);
    for (const early of this.#early.splice(0)) this.add(...early);
  }

  #undecodable() {
    return this.#file.damaged('has a sound track with no audio that can be decoded');
  }

  readonly #onDamage = (packet: Uint8Array): void => {
    this.#damagedBytes += packet.length;
    this.#file.warnOfBadPacket();
  };

  /** The quick way to count a packet that has nothing special about it. Returns whether it was one. */
  #pass({ format: { sampleRate } }: PacketCodec, bytes: number, frames: number, timing: PacketTiming): boolean {
    const { time, padding, duration } = timing;
    if (frames > this.#plainFrames || padding || (duration && duration * sampleRate < frames - 0.5)) return false;
    if (time !== undefined) {
      if (!(Math.abs(time - this.#position / sampleRate - (this.#origin ?? NaN)) <= JITTER_SECONDS)) return false;
      if (this.#beginsFile) this.#file.soundClock.add(time - this.#played / sampleRate);
    }
    this.#advance(frames, frames, bytes);
    return true;
  }

  /** Moves on by packets that are only counted, and of whose `frames` so many are `played`. */
  #advance(frames: number, played: number, bytes: number): void {
    this.#position += frames;
    this.#plainFrames -= Math.max(frames, played);
    this.#played += played;
    this.#counted += played;
    this.#packetBytes += bytes;
  }

  /** Whether the next packet is played, or is part of the pre-roll. */
  #needs({ preRollFrames, periodFrames = 1 }: PacketCodec, frames: number): boolean {
    const unwanted = Math.max(this.#start - this.#position, 0) + Math.max(this.#file.firstFrame - this.#played, 0);
    const startsPreRoll = frames + preRollFrames + periodFrames - 1 > unwanted && this.#position % periodFrames === 0;
    this.#isDecoding ||= frames >= unwanted || startsPreRoll;
    return this.#isDecoding && !this.isDone;
  }

  #placeAt(codec: PacketCodec, time: number | undefined): void {
    if (this.#short) this.#take(codec, this.#short);
    this.#plainFrames = 0;
    if (time === undefined) return;
    this.#lookForPause(codec, time);
    const place = this.#played - Math.max(this.#start - this.#position, 0);
    if (this.#beginsFile && !this.isDone) this.#file.soundClock.add(time - place / codec.format.sampleRate);
  }

  /** Looks for a pause before the next packet. A timestamp that goes back starts the count again. */
  #lookForPause({ format }: PacketCodec, time: number): void {
    const origin = time - this.#position / format.sampleRate;
    this.#origin ??= origin;
    const ahead = origin - this.#origin;
    if (Math.abs(ahead) <= JITTER_SECONDS) return;
    this.#origin = origin;
    const frames = Math.round(ahead * format.sampleRate);
    if (ahead < 0 || this.#position <= this.#start || this.isDone) return;
    if (!keepsPause(this.#file, frames, this.#played, format)) return;
    const silentFrames = frames - this.#count(frames);
    if (silentFrames > 0) this.#queue.push({ silentFrames });
  }

  /** Moves on by frames that are played. Returns how many of them come before the first that is wanted. */
  #count(frames: number): number {
    const unwanted = Math.min(Math.max(this.#file.firstFrame - this.#played, 0), frames);
    this.#counted += unwanted;
    this.#played += frames;
    return unwanted;
  }

  #accept(codec: PacketCodec, counted: CountedPacket): void {
    const stated = framesFor(counted.timing.duration, codec);
    if (stated > 0 && stated < counted.frames) this.#short = counted;
    else this.#take(codec, counted);
  }

  #take(codec: PacketCodec, { packet, frames, timing }: CountedPacket, stated = frames): void {
    this.#short = undefined;
    const padding = framesFor(timing.padding, codec);
    const from = Math.min(Math.max(this.#start - this.#position, -padding, 0), frames);
    const last = Math.max(Math.min(this.#end - this.#position, frames - padding, stated, frames), from);
    const first = from + this.#count(last - from);
    this.#position += frames;
    if (!packet) {
      const early = this.#file.firstFrame - this.#played - codec.preRollFrames - (codec.periodFrames ?? 1);
      if (this.#position > this.#start && !this.#isDecoding)
        this.#plainFrames = Math.min(early, this.#end - this.#position);
      return;
    }

    this.#queuedFrames += frames;
    const batch = this.#queue.at(-1);
    if (batch && 'packets' in batch && batch.last === batch.frames && first === 0) {
      batch.packets.push(packet);
      batch.last += last;
      batch.frames += frames;
    } else {
      this.#queue.push({ packets: [packet], first, last, frames });
    }
  }
}
