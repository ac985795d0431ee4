import { frameBytes } from '../audio/raw-audio.js';
import { joinBytes } from '../dsp/bytes.js';
import { DuckEnvelope, USUAL_DUCK_TIMING } from '../dsp/effects/duck-envelope.js';
import { Bus, type Clipping } from '../dsp/mix/bus.js';
import type { PcmFormat } from '../dsp/process.js';
import type { LiveInput } from './live-input.js';

/** Makes the blocks of a live mix, from whatever its inputs have at that moment. */
export class LiveMix {
  readonly bus: Bus;
  readonly blockFrames: number;
  /** Each leaves once it has ended and been played out. */
  readonly inputs = new Set<LiveInput>();
  /** Those that have left, with marks behind audio that the limiter still holds. */
  readonly #answering = new Set<LiveInput>();
  #sent = 0;
  /** Where the last of those that have left fell silent. */
  #soundsUntil = 0;
  #duck: DuckEnvelope | undefined;

  constructor(format: PcmFormat, clipping: Clipping, blockFrames: number) {
    this.bus = new Bus(format, clipping);
    this.blockFrames = blockFrames;
  }

  /** Whether all that its inputs had has gone out. */
  get drained(): boolean {
    return this.inputs.size === 0 && this.#sent >= this.#soundsUntil;
  }

  /** The limiter holds a few frames back, so the mix runs that far ahead of the blocks. */
  nextBlock(): Uint8Array {
    const parts: Uint8Array[] = [];
    for (let missing = this.blockFrames; missing > 0; ) {
      this.#mix(missing);
      const part = this.bus.take();
      parts.push(part);
      missing -= part.length / frameBytes(this.bus.format);
    }
    this.#sent += this.blockFrames;
    return parts.length === 1 ? parts[0] : joinBytes(parts);
  }

  /** Has the inputs answer the marks that the last block has reached. */
  answerMarks(): void {
    for (const input of this.inputs) input.noteSent(this.#sent);
    for (const input of this.#answering) {
      input.noteSent(this.#sent);
      if (!input.marks.pending) this.#answering.delete(input);
    }
  }

  #mix(frames: number): void {
    const { bus, inputs } = this;
    const [start, ducking]: [number, LiveInput[]] = [bus.position, []];
    const totals = bus.begin(frames);
    const leaving = [...inputs].filter(({ ended, held }) => ended && held <= frames);
    for (const { held } of leaving) if (held > 0) this.#soundsUntil = Math.max(this.#soundsUntil, start + held);

    for (const input of inputs) {
      if (input.ducks) ducking.push(input);
      else input.addTo(totals, frames);
    }
    this.#duck =
      ducking.length > 0 ? (this.#duck ?? new DuckEnvelope(USUAL_DUCK_TIMING, bus.format.sampleRate)) : undefined;
    const depths = this.#duck?.follow(bus.samplesAt(totals, frames), bus.format.channels, frames);
    for (const input of ducking) input.addTo(totals, frames, depths);

    for (const input of leaving) {
      inputs.delete(input);
      if (input.marks.pending) this.#answering.add(input);
      input.close();
      input.tell({ type: 'finished' });
    }
  }

  close(): void {
    for (const input of this.inputs) input.close();
    this.bus.close();
  }
}
