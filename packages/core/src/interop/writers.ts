/** The part of Node's `Writable` that a {@link StreamSink} uses. */
export interface NodeWritable {
  readonly destroyed?: boolean;
  /** Returns false when the stream wants no more for now. */
  write(chunk: never, callback: (error?: Error | null) => void): boolean;
  /** Calls back once all has been written. */
  end(callback: (error?: Error | null) => void): unknown;
  /** Closes the stream at once. */
  destroy?(error?: Error): unknown;
  /** Adds a listener. */
  on(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
  /** Removes a listener. */
  off(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
}

/** Either kind of writable stream. When the stream fails, only `failure` says so: the other promises stay pending. */
export interface Writer {
  readonly failure: Promise<never>;
  /** Returns a promise if the stream wants no more for now. */
  write(payload: unknown): Promise<void> | undefined;
  /** Resolves when everything written has been taken. */
  flush(): Promise<void>;
  close(): Promise<void>;
  abort(reason: unknown): unknown;
  /** Leaves the stream to its owner. */
  release(): void;
}

function failureChannel() {
  let fail: (error: unknown) => void = () => {};
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  // It may reject before the sink is there to watch it.
  failure.catch(() => {});
  return { failure, fail };
}

export function nodeWriter(stream: NodeWritable): Writer {
  const { failure, fail } = failureChannel();
  let unwritten = 0;
  let onFlushed = () => {};
  const onWritten = (error?: Error | null) => {
    if (error) fail(error);
    else if (--unwritten === 0) onFlushed();
  };
  const flush = () =>
    new Promise<void>((resolve) => {
      onFlushed = resolve;
      if (unwritten === 0) resolve();
    });
  const onClose = () => fail(new Error('The stream was closed before everything had been written.'));
  stream.on('error', fail);
  stream.on('close', onClose);
  if (stream.destroyed) onClose();
  return {
    failure,
    flush,
    write(payload) {
      unwritten++;
      return stream.write(payload as never, onWritten) ? undefined : flush();
    },
    close: () =>
      new Promise((resolve) => {
        stream.end((error) => {
          if (error) return fail(error);
          stream.off('close', onClose);
          resolve();
        });
      }),
    abort: (reason) => stream.destroy?.(reason as Error),
    release() {
      stream.off('error', fail);
      stream.off('close', onClose);
    },
  };
}

export function webWriter(stream: WritableStream<never>): Writer {
  const { failure, fail } = failureChannel();
  const writer = stream.getWriter();
  const orFail = (work: Promise<void>) => new Promise<void>((resolve) => void work.then(resolve, fail));
  let lastWrite = Promise.resolve();
  writer.closed.catch(fail);
  return {
    failure,
    write(payload) {
      lastWrite = orFail(writer.write(payload as never));
      return (writer.desiredSize ?? 0) > 0 ? undefined : orFail(writer.ready);
    },
    flush: () => lastWrite,
    close: () => orFail(writer.close()),
    // Aborting waits for the write in progress, which may be the very thing that is stuck.
    abort: (reason) => void writer.abort(reason).catch(() => {}),
    release: () => writer.releaseLock(),
  };
}
