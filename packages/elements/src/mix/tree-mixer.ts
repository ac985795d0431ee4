import type { InputPad, PadId } from '@drumhead/core';
import type { PcmFormat } from '../dsp/process.js';
import { Mixer } from './mixer.js';
import type { MixPlan } from './options.js';

/** What a mixer in a tree tells its bin. */
export type TreeReport =
  | { readonly type: 'known'; readonly id: PadId; readonly format: PcmFormat | undefined }
  | { readonly type: 'stopping' };

/** A mixer that leaves the choice of format and level to its bin, and starts when it is notified of it. */
export class TreeMixer extends Mixer {
  #plan: MixPlan | undefined;

  protected handleInputKnown({ id }: InputPad, format: PcmFormat | undefined): void {
    this.notifyParent({ type: 'known', id, format });
  }

  override handleParentNotification(plan: MixPlan): void {
    this.#plan = plan;
    if (this.playback === 'playing') this.start(plan);
  }

  override handlePlaying(): void {
    if (this.#plan) this.start(this.#plan);
  }

  override handleStopRequest(): void {
    this.notifyParent({ type: 'stopping' });
    super.handleStopRequest();
  }
}
