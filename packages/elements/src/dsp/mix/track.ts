import { Gatherer } from '../bytes.js';
import { convert } from '../converter.js';
import { type Address, Kind } from '../kernels.js';
import { Arena } from '../memory.js';
import type { PcmFormat, Process } from '../process.js';
import { Remixer } from '../remixer.js';
import { layoutOf, type SampleLayout } from '../sample-format.js';
import type { Bus } from './bus.js';
import type { PiecePool } from './piece-pool.js';

/** How to add frames of one format to the bus. */
interface Route {
  readonly layout: SampleLayout;
  readonly frameBytes: number;
  readonly remixer: Remixer;
}

/** Frames of one format, or silence. */
interface Piece {
  frames: number;
  /** `start` is how many of the bytes have been played. */
  readonly audio?: { bytes: Uint8Array; start: number; owned: boolean; readonly route: Route };
}

function nextBytes({ bytes, start, route }: NonNullable<Piece['audio']>, frames: number): Uint8Array {
  const length = frames * route.frameBytes;
  return length === bytes.length ? bytes : bytes.subarray(start, start + length);
}

/**
 * One input of a mix: its frames at the bus's rate, waiting to be added. Payloads are kept as they came, unless it has a
 * pool to copy them into.
 */
export class Track {
  readonly #arena = new Arena();
  readonly #bus: Bus;
  readonly #pieces: Piece[] = [];
  readonly #routes = new Map<string, Route>();
  readonly #owned = new Gatherer();
  readonly #pool: PiecePool | undefined;
  #gain: number;
  #pan: number;
  #frames = 0;
  #audioFrames = 0;
  #format: PcmFormat | undefined;
  #converter: Process | undefined;
  /** Frames of audio that it has been given, at the bus's rate: before the present converter, and as given to that. */
  #writtenBefore = 0;
  #writtenBytes = 0;
  /** Frames of audio that it has added or skipped. */
  #taken = 0;

  constructor(bus: Bus, gain: number, pan: number, pool?: PiecePool) {
    this.#bus = bus;
    this.#pool = pool;
    this.#gain = gain;
    this.#pan = pan;
  }

  /** How many frames it can add now. */
  get available(): number {
    return this.#frames;
  }

  /** How many frames of audio it has been given and has not discarded, with those that a change of rate holds back. */
  get written(): number {
    if (!this.#format) return this.#writtenBefore;
    const { sampleFormat, sampleRate, channels } = this.#format;
    const frames = this.#writtenBytes / (layoutOf(sampleFormat).bytes * channels);
    return this.#writtenBefore + Math.round((frames * this.#bus.format.sampleRate) / sampleRate);
  }

  /** How many of those have been added or skipped. */
  get taken(): number {
    return this.#taken;
  }

  /** How many of its next `frames` are audio. */
  audioWithin(frames: number): number {
    if (this.#audioFrames === this.#frames) return Math.min(frames, this.#frames);
    let [audio, left] = [0, frames];
    for (const piece of this.#pieces) {
      if (left <= 0) break;
      if (piece.audio) audio += Math.min(piece.frames, left);
      left -= piece.frames;
    }
    return audio;
  }

  /** Applies at once, also to what it holds. */
  setLevel(gain: number, pan: number): void {
    if (gain === this.#gain && pan === this.#pan) return;
    [this.#gain, this.#pan] = [gain, pan];
    for (const { remixer } of this.#routes.values()) remixer.setLevel(gain, pan);
  }

  /** Sets the format of the frames that follow. */
  setFormat(format: PcmFormat): void {
    const { sampleRate } = this.#bus.format;
    this.finish();
    this.#format = format;
    const queued: PcmFormat =
      format.sampleRate === sampleRate ? format : { ...format, sampleRate, sampleFormat: 'f32le' };
    const route = this.#routeFor(queued);
    const take = (given: Uint8Array) => {
      const bytes = this.#pool?.copy(given) ?? given;
      this.#push({ frames: bytes.length / route.frameBytes, audio: { bytes, start: 0, owned: false, route } });
    };
    this.#converter = convert(format, queued, Object.assign(take, { borrows: this.#pool !== undefined }));
  }

  write(frames: Uint8Array): void {
    this.#writtenBytes += frames.length;
    this.#converter?.write(frames);
  }

  /** Copies what it holds, so that the memory which that was written from can be used again. */
  own(): void {
    const first = this.#pieces.findLastIndex(({ audio }) => audio?.owned) + 1;
    // With no earlier copy left to play, that memory is free again.
    if (first === 0) this.#owned.take();
    for (const { audio } of this.#pieces.slice(first))
      if (audio)
        Object.assign(audio, { bytes: this.#owned.add(audio.bytes.subarray(audio.start)), start: 0, owned: true });
  }

  writeSilence(frames: number): void {
    this.#push({ frames });
  }

  /** Takes up to that many frames out of the first silence that it holds, and returns how many. */
  shortenSilence(most: number): number {
    const piece = this.#pieces.find(({ audio }) => !audio);
    if (!piece) return 0;
    const frames = Math.min(most, piece.frames);
    piece.frames -= frames;
    this.#frames -= frames;
    if (piece.frames === 0) this.#pieces.splice(this.#pieces.indexOf(piece), 1);
    return frames;
  }

  /** Makes available what a change of rate was holding back. */
  finish(): void {
    this.#converter?.finish();
    this.#converter?.close();
    this.#converter = this.#format = undefined;
    this.#writtenBefore = this.#taken + this.#audioFrames;
    this.#writtenBytes = 0;
  }

  /** The same, for a stream that goes on after a break. */
  restart(): void {
    if (this.#format) this.setFormat(this.#format);
  }

  /** Discards all but its first `keep` frames. By default that is the silence that is yet to pass. Returns how many are audio. */
  clear(keep = this.#pieces[0]?.audio ? 0 : (this.#pieces[0]?.frames ?? 0)): number {
    this.restart();
    this.#frames = this.#audioFrames = 0;
    for (const piece of this.#pieces.splice(0))
      this.#push({ ...piece, frames: Math.min(piece.frames, keep - this.#frames) });
    this.#writtenBefore = this.#taken + this.#audioFrames;
    return this.#audioFrames;
  }

  /** Adds its next frames to the totals, or as many as it has, or without totals skips them. Returns how many were audio. */
  addTo(totals: Address | undefined, frames: number): number {
    let heard = 0;
    for (let done = 0; done < frames && this.#frames > 0; ) {
      const piece = this.#pieces[0];
      const count = Math.min(frames - done, piece.frames);
      if (piece.audio) {
        if (totals !== undefined) this.#addPiece(piece, totals, done, count);
        piece.audio.start += count * piece.audio.route.frameBytes;
        heard += count;
      }
      piece.frames -= count;
      if (piece.frames === 0) this.#pieces.shift();
      if (piece.frames === 0 && piece.audio) this.#pool?.release(piece.audio.bytes);
      this.#frames -= count;
      done += count;
    }
    this.#audioFrames -= heard;
    this.#taken += heard;
    return heard;
  }

  /**
   * Takes up to `most` of its next frames, if adding them to the bus would only copy them, or round floats to its
   * integers. They must be copied at once.
   */
  takeUnchanged(most: number): Uint8Array | undefined {
    const { frames = 0, audio } = this.#pieces.at(0) ?? {};
    if (!audio?.route.remixer.neutral) return undefined;
    const { port, format } = this.#bus;
    const [from, to] = [audio.route.layout, layoutOf(format.sampleFormat)];
    if (from !== to && from !== layoutOf('f32le')) return undefined;
    const count = Math.min(most, frames);
    const bytes = nextBytes(audio, count);
    this.addTo(undefined, count);
    return from === to ? bytes : port.storeFloats(port.load(bytes, from), count * format.channels, to, true);
  }

  /** Its next frames, which stay, with silence past its end. They are good until the next call, or until any block grows. */
  peek(frames: number): Float64Array {
    const address = this.#bus.aside(frames, 'track');
    let done = 0;
    for (const piece of this.#pieces) {
      if (done >= frames) break;
      this.#addPiece(piece, address, done, Math.min(frames - done, piece.frames));
      done += piece.frames;
    }
    return this.#bus.samplesAt(address, frames);
  }

  close(): void {
    this.#converter?.close();
    this.#format = undefined;
    this.#arena.close();
  }

  #addPiece({ audio }: Piece, totals: Address, lead: number, frames: number): void {
    if (!audio) return;
    const { port, format, integers } = this.#bus;
    const { layout, remixer } = audio.route;
    const source = port.load(nextBytes(audio, frames), layout);
    const target = totals + 8 * lead * format.channels;
    if (layout.kind === Kind.s16 && remixer.neutral && integers.add(source, target, frames * format.channels)) return;
    integers.close();
    remixer.add(port, source, layout.kind, target, frames);
  }

  #push(piece: Piece): void {
    if (piece.frames <= 0) return;
    this.#pieces.push(piece);
    this.#frames += piece.frames;
    if (piece.audio) this.#audioFrames += piece.frames;
  }

  /** Routes are remembered, so that a stream which keeps changing its format does not keep taking memory. */
  #routeFor(format: PcmFormat): Route {
    const key = `${format.sampleFormat} ${format.channels} ${format.channelMask}`;
    const layout = layoutOf(format.sampleFormat);
    const route = this.#routes.get(key) ?? {
      layout,
      frameBytes: layout.bytes * format.channels,
      remixer: new Remixer(this.#arena, format, this.#bus.format, this.#gain, this.#pan),
    };
    this.#routes.set(key, route);
    return route;
  }
}
