// What the browser runs. Each export returns plain data for the test to look at.
import { DebugFilter, Filter, formatOf, link, run, Source, StreamSink, StreamSource, Tee, Time } from 'drumhead/core';
import { assertEndOfStream, assertSinkBuffer, TestingPipeline, TestingSink, TestingSource } from 'drumhead/testing';

class Double extends Filter {
  input = this.inputPad({ accepts: formatOf('remoteStream') });
  output = this.outputPad({ accepts: formatOf('remoteStream') });

  handleBuffer(_pad, { payload }) {
    this.output.send({ payload: payload.map((byte) => 2 * byte) });
  }
}

/** Counts to three, at a number an interval. */
class Counter extends Source {
  output = this.outputPad({ accepts: formatOf('count'), flowControl: 'push' });
  #count = 0;

  constructor(interval) {
    super();
    this.interval = interval;
  }

  handlePlaying() {
    this.output.sendFormat({ type: 'count' });
    this.startTimer('count', this.interval);
  }

  handleTick() {
    this.output.send({ payload: ++this.#count });
    if (this.#count < 3) return;
    this.stopTimer('count');
    this.output.end();
  }
}

const payloadsOf = (sink) => sink.buffers.map(({ payload }) => payload);

export async function webStreams() {
  const received = [];
  await run(
    link(new StreamSource({ stream: new Blob([Uint8Array.of(1, 2, 3)]).stream() }))
      .to(new Double())
      .to(new StreamSink({ stream: new WritableStream({ write: (chunk) => void received.push(...chunk) }) })),
  );
  return received;
}

export async function assertions() {
  const pipeline = TestingPipeline.start({
    spec: link(new TestingSource({ output: [Uint8Array.of(21)] }))
      .to(new Double())
      .to(new Tee())
      .to('sink', new TestingSink()),
  });
  const { payload } = await assertSinkBuffer(pipeline, 'sink');
  const { reason } = await assertEndOfStream(pipeline, 'sink');
  const failure = await assertSinkBuffer(pipeline, 'sink', { payload: [7] }).catch((error) => error.name);
  return { payload: [...payload], reason, failure };
}

export async function realTime() {
  const sink = new TestingSink();
  await run(link(new Counter(Time.milliseconds(5))).to(sink));
  return payloadsOf(sink);
}

export async function virtualTime() {
  const sink = new TestingSink();
  const pipeline = TestingPipeline.start({ spec: link(new Counter(Time.hours(1))).to(sink), virtualTime: true });
  await pipeline.advance(Time.hours(2));
  await pipeline.terminate();
  return payloadsOf(sink);
}

export function crash() {
  const handleBuffer = () => {
    throw new Error('Out of tune');
  };
  const chain = link(new TestingSource()).to('tuner', new DebugFilter({ handleBuffer })).to(new TestingSink());
  return run(chain).catch(({ name, message }) => ({ name, message }));
}
