import { threadId } from 'node:worker_threads';
import { Filter, type InputPad, type MediaBuffer } from '@drumhead/core';
import { rawAudio, toBytes, toFloat32 } from '@drumhead/elements';

/** Halves each sample, and notes which thread did. */
export class Halve extends Filter {
  readonly input = this.inputPad({ accepts: rawAudio({ sampleFormat: 'f32le' }) });
  readonly output = this.outputPad({ accepts: rawAudio() });

  override handleBuffer(_pad: InputPad, { payload }: MediaBuffer): void {
    this.output.send({ payload: toBytes(toFloat32(payload).map((sample) => sample / 2)), metadata: { threadId } });
  }
}
