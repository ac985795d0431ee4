import { anyFormat, type OutputPad, Source, type StreamFormat } from '@drumhead/core';
import type { SpoolFile } from '../io/spool-file.js';

/** Sends all that a spool holds, in payloads of one size. */
export class SpoolSource extends Source {
  readonly output = this.outputPad({ accepts: anyFormat(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #spool: SpoolFile;
  readonly #format: StreamFormat;
  readonly #payloadBytes: number;
  #position = 0;

  constructor(spool: SpoolFile, format: StreamFormat, payloadBytes: number) {
    super();
    this.#spool = spool;
    this.#format = format;
    this.#payloadBytes = payloadBytes;
  }

  override handlePlaying(): void {
    this.output.sendFormat(this.#format);
  }

  override async handleDemand(pad: OutputPad): Promise<void> {
    const length = Math.min(this.#payloadBytes, this.#spool.size - this.#position);
    if (length === 0) return pad.end();
    const payload = pad.allocate(length);
    await this.#spool.read(payload, this.#position);
    this.#position += length;
    pad.send({ payload });
    pad.redemand();
  }
}
