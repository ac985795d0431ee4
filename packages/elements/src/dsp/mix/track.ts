import { convert } from '../converter.js';
import type { Address } from '../kernels.js';
import { Arena } from '../memory.js';
import type { PcmFormat, Process } from '../process.js';
import { Remixer } from '../remixer.js';
import { layoutOf, type SampleLayout } from '../sample-format.js';
import type { Bus } from './bus.js';

/** How to add frames of one format to the bus. */
interface Route {
  readonly layout: SampleLayout;
  readonly frameBytes: number;
  readonly remixer: Remixer;
}

/** One input of a mix: its frames at the bus's rate, waiting to be added. Payloads are kept as they came. */
export class Track {
  /** Frames of silence that come before everything else. */
  silence = 0;
  readonly #arena = new Arena();
  readonly #bus: Bus;
  readonly #gain: number;
  readonly #pan: number;
  readonly #pieces: { bytes: Uint8Array; readonly route: Route }[] = [];
  readonly #routes = new Map<string, Route>();
  #frames = 0;
  #format: PcmFormat | undefined;
  #converter: Process | undefined;

  constructor(bus: Bus, gain: number, pan: number) {
    this.#bus = bus;
    this.#gain = gain;
    this.#pan = pan;
  }

  /** How many frames it can add now. */
  get available(): number {
    return this.silence + this.#frames;
  }

  /** Sets the format of the frames that follow. */
  setFormat(format: PcmFormat): void {
    const { sampleRate } = this.#bus.format;
    this.finish();
    this.#format = format;
    const queued: PcmFormat =
      format.sampleRate === sampleRate ? format : { ...format, sampleRate, sampleFormat: 'f32le' };
    const route = this.#routeFor(queued);
    const enqueue = (bytes: Uint8Array) => {
      this.#pieces.push({ bytes, route });
      this.#frames += bytes.length / route.frameBytes;
    };
    this.#converter = convert(format, queued, enqueue);
  }

  write(frames: Uint8Array): void {
    this.#converter?.write(frames);
  }

  /** Makes available what a change of rate was holding back. */
  finish(): void {
    this.#converter?.finish();
    this.#converter?.close();
    this.#converter = undefined;
  }

  /** Discards its audio. Silence that is yet to pass stays. */
  clear(): void {
    if (this.#format) this.setFormat(this.#format);
    this.#pieces.length = 0;
    this.#frames = 0;
  }

  /** Adds its next frames to the totals, or as many as it has. */
  addTo(totals: Address, frames: number): void {
    const { port, format } = this.#bus;
    let done = Math.min(this.silence, frames);
    this.silence -= done;
    while (done < frames && this.#frames > 0) {
      const piece = this.#pieces[0];
      const { layout, frameBytes, remixer } = piece.route;
      const count = Math.min(frames - done, piece.bytes.length / frameBytes);
      const source = port.load(piece.bytes.subarray(0, count * frameBytes), layout);
      remixer.add(port, source, layout.kind, totals + 8 * done * format.channels, count);
      piece.bytes = piece.bytes.subarray(count * frameBytes);
      if (piece.bytes.length === 0) this.#pieces.shift();
      this.#frames -= count;
      done += count;
    }
  }

  close(): void {
    this.#converter?.close();
    this.#arena.close();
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
