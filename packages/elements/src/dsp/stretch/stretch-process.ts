// Pitch and speed are a resampling, and what is then left of the change of pace is the pacer's:
//
//   input → (formant keeper) → resampler → pacer → output
//
// Until something is asked of it, the bytes go straight through and none of this exists.

import type { Address } from '../kernels.js';
import { Arena, type Block } from '../memory.js';
import { type Emit, inPieces, type PcmFormat, type Process } from '../process.js';
import { Resampler } from '../resampler.js';
import { layoutOf, type SampleFormat, type SampleLayout } from '../sample-format.js';
import { SamplePort } from '../sample-port.js';
import { FormantKeeper } from './formant-keeper.js';
import type { Pacer } from './pacer.js';
import { filterRatioFor, fineRatio, PITCH_TOLERANCE, simpleRatio } from './resampling.js';
import type { FullPace } from './settings.js';
import { TimeMap } from './time-map.js';

/** The highest speed and pitch together, rounded up to a semitone. */
const HIGHEST_RATIO = 2 ** (64 / 12);
/** A shorter sound takes less time to resample than a filter bank for its own ratio takes to make. */
const BANK_AFTER_FRAMES = 32_768;

export interface StretchMethod {
  readonly pacer: (arena: Arena, channels: number, sampleRate: number) => Pacer;
  readonly gain: number;
  /** Whether a `FormantKeeper` changes the pitch, in place of the resampler. */
  readonly preserveFormants: boolean;
  /** What the engine's output is, if not the same as its input. */
  readonly sampleFormat?: SampleFormat;
  /** A promise that the pace will not change, so that a resampler with nothing to do need not follow the stream. */
  readonly steady?: boolean;
}

export class StretchProcess implements Process {
  readonly #format: PcmFormat;
  readonly #method: StretchMethod;
  readonly #emit: Emit;
  #engine: Engine | undefined;
  #passedThrough = 0;

  /** @internal */
  constructor(format: PcmFormat, method: StretchMethod, pace: FullPace, emit: Emit) {
    this.#format = format;
    this.#method = method;
    this.#emit = emit;
    this.setPace(pace);
  }

  get clamped(): number {
    return this.#engine?.port.clamped ?? 0;
  }

  /** The input frame that the output has reached. */
  get position(): number {
    return this.#passedThrough + (this.#engine?.position ?? 0);
  }

  get owedFrames(): number {
    return this.#engine?.owedFrames ?? 0;
  }

  /** The most input frames that it holds back at the present pace. */
  get latencyFrames(): number {
    return this.#engine?.latencyFrames ?? 0;
  }

  /** Takes effect from the next frame that is written. */
  setPace(pace: FullPace): void {
    const neutral = pace.tempo === 1 && pace.pitch === 0 && pace.speed === 1 && this.#method.gain === 1;
    if (!neutral) this.#engine ??= new Engine(this.#format, this.#method, this.#emit);
    this.#engine?.setPace(pace);
  }

  write(frames: Uint8Array): void {
    if (this.#engine) {
      this.#engine.write(frames);
      return;
    }
    this.#passedThrough += frames.length / layoutOf(this.#format.sampleFormat).bytes / this.#format.channels;
    this.#emit(frames);
  }

  finish(): void {
    this.#engine?.finish();
  }

  close(): void {
    this.#engine?.close();
  }
}

class Engine {
  readonly #arena = new Arena();
  readonly port = new SamplePort(this.#arena);
  readonly #floats: Block = this.#arena.block();
  readonly #format: PcmFormat;
  readonly #layout: SampleLayout;
  readonly #method: StretchMethod;
  readonly #emit: Emit;
  readonly #pacer: Pacer;
  readonly #resampler: Resampler;
  /** From the frames that come in to those that go out. The pacer has its own, from the resampler's output. */
  readonly #map = new TimeMap(1);
  #formants: FormantKeeper | undefined;
  #pace = 1;
  #ratio = 1;
  #received = 0;

  constructor(format: PcmFormat, method: StretchMethod, emit: Emit) {
    const { channels, sampleRate, sampleFormat } = format;
    this.#format = format;
    this.#layout = layoutOf(sampleFormat);
    this.#method = method;
    this.#emit = emit;
    this.#pacer = method.pacer(this.#arena, channels, sampleRate);
    this.#resampler = new Resampler(this.#arena, channels, fineRatio(1), this.#pacer.input, HIGHEST_RATIO);
  }

  get position(): number {
    return Math.min(this.#map.inputAt(this.#pacer.output.end), this.#received);
  }

  get owedFrames(): number {
    return Math.round(this.#map.outputAt(this.#received)) - this.#pacer.output.start;
  }

  get latencyFrames(): number {
    const pacing = this.#pacer.latencyFrames(this.#pace / this.#ratio) * this.#ratio;
    return Math.ceil(pacing + this.#resampler.latencyFrames + (this.#formants?.latencyFrames ?? 0));
  }

  setPace({ tempo, pitch, speed }: FullPace): void {
    const { preserveFormants } = this.#method;
    const { channels, sampleRate } = this.#format;
    const shift = 2 ** (pitch / 12);
    if (preserveFormants && pitch !== 0) {
      this.#formants ??= new FormantKeeper(this.#arena, channels, sampleRate, (samples) => this.#resample(samples));
    }
    if (this.#formants) this.#formants.ratio = shift;

    const resampledShift = preserveFormants ? 1 : shift;
    this.#pace = tempo * speed;
    this.#ratio = resampledShift * speed;
    const pacerTempo = this.#setResampler(tempo / resampledShift);
    this.#map.change(this.#received, this.#pace);
    const resampled = this.#resampler.exactLength + (this.#formants?.heldFrames ?? 0) / this.#ratio;
    this.#pacer.map.change(resampled, pacerTempo, this.#map.outputAt(this.#received));
    this.#pacer.notePitch?.(resampled, resampledShift);
  }

  write(bytes: Uint8Array): void {
    const [layout, { channels }, { gain, steady }] = [this.#layout, this.#format, this.#method];
    const direct = steady && this.#ratio === 1 && !this.#formants;
    inPieces(bytes, layout.bytes * channels, channels, 1 / this.#pace, (piece) => {
      const count = piece.length / layout.bytes;
      const floats = direct ? this.#pacer.input.append(count / channels) : this.#floats.reserve(4 * count);
      this.#arena.kernels.decodeFloats(this.port.load(piece, layout), floats, count, layout.kind);
      if (gain !== 1) this.#amplify(floats, count);
      this.#received += count / channels;
      if (!direct) (this.#formants ?? this.#resampler).write(floats, count / channels);
      this.#pacer.advance();
      this.#deliver();
    });
  }

  finish(): void {
    this.#formants?.finish();
    // A clip of a frame or two must not be resampled away while it still has a length.
    this.#resampler.finish(Math.max(Math.round(this.#resampler.exactLength), 1));
    this.#pacer.advance();
    this.#pacer.finish(Math.round(this.#map.outputAt(this.#received)));
    this.#deliver();
  }

  close(): void {
    this.#resampler.close();
    this.#arena.close();
  }

  /**
   * The first ratio is a simple fraction if one is near enough, as that resamples much faster. The pacer makes up for
   * the difference, unless it would otherwise have next to nothing to do. Returns the pacer's tempo with that included.
   */
  #setResampler(pacerTempo: number): number {
    const wanted = this.#ratio;
    const rounds = Math.abs(pacerTempo - 1) > 1e-3;
    const simple = this.#received === 0 && simpleRatio(wanted, rounds ? PITCH_TOLERANCE : 1e-12);
    this.#resampler.setRatio(simple || fineRatio(wanted), filterRatioFor(wanted), BANK_AFTER_FRAMES);
    return simple && rounds ? pacerTempo * ((wanted * simple.period) / simple.step) : pacerTempo;
  }

  #amplify(address: Address, count: number): void {
    const samples = this.#arena.floats;
    for (let index = address / 4, end = index + count; index < end; index++) samples[index] *= this.#method.gain;
  }

  #resample(samples: Float32Array): void {
    const address = this.#floats.reserve(samples.byteLength);
    this.#arena.floats.set(samples, address / 4);
    this.#resampler.write(address, samples.length / this.#format.channels);
  }

  #deliver(): void {
    const { output } = this.#pacer;
    if (output.length === 0) return;
    const layout = layoutOf(this.#method.sampleFormat ?? this.#format.sampleFormat);
    const frames = this.port.storeFloats(
      output.addressOf(output.start),
      output.length * this.#format.channels,
      layout,
      this.#emit.borrows,
    );
    output.discardBefore(output.end);
    this.#map.forgetBefore(output.end);
    this.#emit(frames);
  }
}
