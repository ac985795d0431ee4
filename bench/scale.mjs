// How the cost of building, running and tearing down a pipeline grows with its size. Linear growth gives a ratio of 1.
import { DebugFilter, FakeSink, Funnel, link, run, StreamSource } from '@drumhead/core';

const source = () => new StreamSource({ stream: [new Uint8Array(1)] });
const times = (count, make) => Array.from({ length: count }, make);

const SHAPES = {
  'one chain': (count) =>
    Array.from({ length: count })
      .reduce((chain) => chain.to(new DebugFilter()), link(source()))
      .to(new FakeSink()),
  'many pairs': (count) => times(count / 2, () => link(source()).to(new FakeSink())),
  'one funnel': (count) => {
    const funnel = new Funnel();
    return [times(count, () => link(source()).to(funnel)), link(funnel).to(new FakeSink())];
  },
};

async function microsecondsEach(shape, count) {
  let fastest = Infinity;
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    await run(shape(count));
    fastest = Math.min(fastest, performance.now() - start);
  }
  return (1000 * fastest) / count;
}

for (const [name, shape] of Object.entries(SHAPES)) {
  const [small, large] = [await microsecondsEach(shape, 1000), await microsecondsEach(shape, 10_000)];
  console.log(
    `${name}: ${large.toFixed(0)} µs for each of 10,000 elements, ${(large / small).toFixed(2)}x that for each of 1,000`,
  );
}
