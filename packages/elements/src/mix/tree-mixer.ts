import type { InputPad, PadId } from '@drumhead/core';
import type { PcmFormat } from '../dsp/process.js';
import { Mixer } from './mixer.js';

/** What a mixer in a tree tells its bin. */
export type TreeReport =
  | { readonly type: 'known'; readonly id: PadId; readonly format: PcmFormat | undefined }
  | { readonly type: 'stopping' };

/** A mixer that leaves the choice of format to its bin, and starts when it is notified of it. */
export class TreeMixer extends Mixer {
  #format: PcmFormat | undefined;

  protected handleInputKnown({ id }: InputPad, format: PcmFormat | undefined): void {
    this.notifyParent({ type: 'known', id, format });
  }

  override handleParentNotification(format: PcmFormat): void {
    this.#format = format;
    if (this.playback === 'playing') this.start(format);
  }

  override handlePlaying(): void {
    if (this.#format) this.start(this.#format);
  }

  override handleStopRequest(): void {
    this.notifyParent({ type: 'stopping' });
    super.handleStopRequest();
  }
}
