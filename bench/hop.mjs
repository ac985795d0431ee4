// The cost of moving one buffer across one link, beside Node's object-mode streams in the same process.
// Each figure is the difference between a chain with ten pass-through stages and one with none, divided by ten.
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { anyFormat, FakeSink, Filter, link, run, Source } from '@drumhead/core';

const BUFFERS = 2_000_000;
const STAGES = 10;
const ROUNDS = 5;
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

async function fastestMs(work) {
  let fastest = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    await work();
    fastest = Math.min(fastest, performance.now() - start);
  }
  return fastest;
}

async function hopNs(chain) {
  const extraMs = (await fastestMs(() => chain(STAGES))) - (await fastestMs(() => chain(0)));
  return (extraMs * 1e6) / BUFFERS / STAGES;
}

const [ours, theirs] = [await hopNs(drumhead), await hopNs(nodeStreams)];
console.log(
  `One hop: ${ours.toFixed(1)} ns, against ${theirs.toFixed(1)} ns in Node's streams: ${(theirs / ours).toFixed(1)}x`,
);
