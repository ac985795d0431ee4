// The cost of moving one buffer across one link, beside Node's object-mode streams in the same process.
// Each figure is the difference between a chain with ten pass-through stages and one with none, divided by ten.
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { anyFormat, FakeSink, Filter, link, run, Source } from '@drumhead/core';

const BUFFERS = 500_000;
const STAGES = 10;
const ROUNDS = 20;
const buffer = { payload: new Uint8Array(16) };

class Repeat extends Source {
  output = this.outputPad({ accepts: anyFormat(), flowControl: 'manual' });
  #left = BUFFERS;

  handlePlaying() {
    this.output.sendFormat({ type: 'remoteStream' });
  }

  handleDemand(pad, size) {
    for (let sent = 0; sent < size && this.#left > 0; sent++, this.#left--) pad.send(buffer);
    if (this.#left === 0) pad.end();
  }
}

class PassThrough extends Filter {
  input = this.inputPad({ accepts: anyFormat() });
  output = this.outputPad({ accepts: anyFormat() });

  handleBuffer(_pad, received) {
    this.output.send(received);
  }
}

function drumhead(stages) {
  let chain = link(new Repeat());
  for (let stage = 0; stage < stages; stage++) chain = chain.to(new PassThrough());
  return run(chain.to(new FakeSink()));
}

function nodeStreams(stages) {
  let left = BUFFERS;
  const source = new Readable({
    objectMode: true,
    read() {
      while (left-- > 0) if (!this.push(buffer)) return;
      this.push(null);
    },
  });
  const passThrough = () => new Transform({ objectMode: true, transform: (chunk, _, done) => done(null, chunk) });
  const sink = new Writable({ objectMode: true, write: (_chunk, _, done) => done() });
  return pipeline(source, ...Array.from({ length: stages }, passThrough), sink);
}

// The four chains take turns, so that a busy moment of the machine falls on all alike. The fastest round of each counts.
const works = [drumhead, nodeStreams].flatMap((chain) => [() => chain(STAGES), () => chain(0)]);
const fastestMs = works.map(() => Infinity);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, work] of works.entries()) {
    const start = performance.now();
    await work();
    fastestMs[index] = Math.min(fastestMs[index], performance.now() - start);
  }
}

const [ours, theirs] = [0, 2].map((at) => ((fastestMs[at] - fastestMs[at + 1]) * 1e6) / BUFFERS / STAGES);
console.log(
  `One hop: ${ours.toFixed(1)} ns, against ${theirs.toFixed(1)} ns in Node's streams: ${(theirs / ours).toFixed(1)}x`,
);
