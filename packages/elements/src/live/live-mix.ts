import { frameBytes } from '../audio/raw-audio.js';
import { joinBytes } from '../dsp/bytes.js';
import type { Bus, Clipping } from '../dsp/mix/bus.js';
import { Mix } from '../dsp/mix/mix.js';
import type { PcmFormat } from '../dsp/process.js';
import type { LiveInput } from './live-input.js';

/** Makes the blocks of a live mix, from whatever its inputs have at that moment. */
export class LiveMix {
  readonly bus: Bus;
  readonly blockFrames: number;
  /** Each leaves once it has ended and been played out. */
  readonly inputs = new Set<LiveInput>();
  readonly #mix: Mix;
  /** Those that have left, with marks behind audio that the limiter still holds. */
  readonly #answering = new Set<LiveInput>();
  #sent = 0;
  /** Where the last of those that have left fell silent. */
  #soundsUntil = 0;

  constructor(format: PcmFormat, clipping: Clipping, blockFrames: number) {
    this.#mix = new Mix({ format, clipping });
    this.bus = this.#mix.bus;
    this.blockFrames = blockFrames;
  }

  /** How many frames have gone out. */
  get sent(): number {
    return this.#sent;
  }

  /** Whether all that its inputs had has gone out. */
  get drained(): boolean {
    return this.inputs.size === 0 && this.#sent >= this.#soundsUntil;
  }

  /** The limiter holds a few frames back, so the mix runs that far ahead of the blocks. */
  nextBlock(): Uint8Array {
    const parts: Uint8Array[] = [];
    for (let missing = this.blockFrames; missing > 0; ) {
      this.#round(missing);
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

  #round(frames: number): void {
    const { inputs } = this;
    const start = this.bus.position;
    this.#mix.round(inputs, frames);
    for (const input of inputs) {
      input.report();
      if (!input.ended || input.held > 0) continue;
      if (input.heldBefore > 0)
        this.#soundsUntil = Math.max(this.#soundsUntil, start + Math.min(input.heldBefore, frames));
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
