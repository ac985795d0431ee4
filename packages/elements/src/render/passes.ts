import {
  anyFormat,
  type CallbackResult,
  type Chain,
  Filter,
  type InputPad,
  type MediaBuffer,
  Pipeline,
  run,
  Sink,
  Time,
} from '@drumhead/core';

/** Runs one of a render's pipelines. Without `warn`, its warnings are dropped. */
export function runPass(
  chains: Chain | Chain[],
  signal: AbortSignal | undefined,
  warn?: (message: string) => void,
): Promise<void> {
  const pipeline = new Pipeline({ name: 'render' });
  pipeline.spec(chains);
  // Whoever asked for a render never saw this pipeline, so the paths of its components would mean nothing to them.
  // Dropped metadata is not reported here, since one warning names all of it at the end.
  if (warn)
    pipeline.events$.subscribe((event) => {
      if (event.type === 'warning' && event.code !== 'METADATA_DROPPED' && !signal?.aborted) warn(event.message);
    });
  return run(pipeline, { signal, terminationTimeout: Time.seconds(1) });
}

/** Hands each payload to a function, which must not keep it. The next one waits for any promise that it returns. */
export class CallbackSink extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly #take: (payload: Uint8Array) => CallbackResult;

  constructor(take: (payload: Uint8Array) => CallbackResult) {
    super();
    this.#take = take;
  }

  override async handleBuffer(pad: InputPad, { payload }: MediaBuffer): Promise<void> {
    await this.#take(payload);
    pad.recycle(payload);
  }
}

/** Passes buffers on, and reports how many bytes have passed. */
export class ByteCounter extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly output = this.outputPad({ accepts: anyFormat() });
  readonly #report: (bytes: number) => void;
  #bytes = 0;

  constructor(report: (bytes: number) => void) {
    super();
    this.#report = report;
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    this.#bytes += buffer.payload.length;
    this.#report(this.#bytes);
    this.output.send(buffer);
    pad.recycle(buffer.payload, this.output);
  }
}
