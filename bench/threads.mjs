// Whether worker threads pay: what it costs to start one and to cross to one, and what MixerBin gains from them.
// Each figure is the fastest of several runs, which take turns so that a busy machine slows them alike.
import { availableParallelism } from 'node:os';
import { DebugFilter, FakeSink, link, run, StreamSource } from '@drumhead/core';
import { onWorker } from '@drumhead/core/worker';
import { MixerBin } from '@drumhead/elements';

const ROUNDS = 3;
const times = (count, make) => Array.from({ length: count }, make);

/** For each maker of a spec: the milliseconds that passed, and those for which the main thread was busy. */
async function race(makers) {
  const best = makers.map(() => ({ ms: Infinity }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, make] of makers.entries()) {
      const [spec, start, before] = [make(), performance.now(), performance.eventLoopUtilization()];
      await run(spec);
      const result = { ms: performance.now() - start, busyMs: performance.eventLoopUtilization(before).active };
      if (result.ms < best[index].ms) best[index] = result;
    }
  }
  return best;
}

const through = (count, bytes) => () =>
  link(new StreamSource({ stream: Array(count).fill(new Uint8Array(bytes)) }))
    .to(onWorker(DebugFilter, { module: import.meta.resolve('@drumhead/core') }))
    .to(new FakeSink());

const [empty, small, large] = await race([through(1, 1), through(200_000, 64), through(16_384, 65_536)]);
console.log(`${availableParallelism()} cores`);
console.log(`starting and ending a thread: ${empty.ms.toFixed(0)} ms`);
console.log(`to a worker and back, 64 bytes: ${((small.ms - empty.ms) / 200).toFixed(1)} µs for each buffer`);
console.log(`to a worker and back, 64 KiB: ${(1024e3 / (large.ms - empty.ms)).toFixed(0)} MiB/s`);

const mix = (inputs, seconds, sampleRate, threads) => () => {
  const second = new Uint8Array(Int16Array.from({ length: 2 * sampleRate }, (_, at) => 500 * Math.sin(at / 20)).buffer);
  const streamFormat = { type: 'rawAudio', sampleFormat: 's16le', sampleRate, channels: 2 };
  const bin = new MixerBin({ threads, mixerOptions: { streamFormat: { sampleRate: 48_000 } } });
  const feed = () => link(new StreamSource({ stream: Array(seconds).fill(second), streamFormat })).to(bin);
  return [times(inputs, feed), link(bin).to(new FakeSink())];
};

const counts = [1, 2, 4, 8].filter((threads) => threads <= availableParallelism());
for (const [seconds, sampleRate] of [
  [60, 44_100],
  [5, 44_100],
  [60, 48_000],
]) {
  const results = await race(counts.map((threads) => mix(40, seconds, sampleRate, threads)));
  console.log(`MixerBin, 40 stereo inputs of ${seconds} s, ${sampleRate} Hz to 48000 Hz:`);
  for (const [index, { ms, busyMs }] of results.entries()) {
    console.log(`  threads ${counts[index]}: ${ms.toFixed(0)} ms, main thread busy for ${busyMs.toFixed(0)} ms`);
  }
}
