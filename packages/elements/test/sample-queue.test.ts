import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SampleQueue } from '../src/dsp/sample-queue.js';

test('a SampleQueue gives what a plain array would, and keeps no memory of its callers', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('push', 'peek', 'take', 'borrow'), fc.nat(40)), { size: 'medium' });
  const property = fc.property(steps, (sequence) => {
    const [queue, model] = [new SampleQueue(), []];
    let next = 1;
    for (const [method, count] of sequence) {
      const samples = method === 'push' ? Float64Array.from({ length: count }, () => next++) : queue[method](count);
      if (method === 'push') {
        queue.push(samples);
        model.push(...samples);
      } else expect([...samples]).toEqual(method === 'peek' ? model.slice(0, count) : model.splice(0, count));
      samples.fill(Number.NaN);
      expect(queue.length).toBe(model.length);
    }
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1) });
});
