import { OverlapAdd, RingBuffer, stretch, windowOf } from '@drumhead/elements/dsp';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { noise, peak, synthesise } from './signals.js';

test('a ring buffer behaves like a plain list of frames, however it wraps and grows', () => {
  const operation = fc.tuple(
    fc.constantFrom('write', 'add', 'markReadable', 'peek', 'read', 'discard', 'clear'),
    fc.nat(9),
    fc.nat(5),
  );
  const property = fc.property(fc.array(operation, { maxLength: 60, size: 'max' }), (operations) => {
    const ring = new RingBuffer({ channels: 2, capacityFrames: 3 });
    let [model, readable] = [new Array(4000).fill(0), 0];
    for (const [name, frames, offset] of operations) {
      const samples = Array.from({ length: 2 * frames }, (_, index) => index + 1);
      const front = (from) => model.slice(2 * from, 2 * Math.min(from + frames, readable));
      if (name === 'write' || name === 'add') {
        const at = name === 'add' ? offset : 0;
        ring[name](samples, at);
        for (const [index, sample] of samples.entries()) model[2 * (readable + at) + index] += sample;
      }
      if (name === 'markReadable' || name === 'discard' || name === 'clear') ring[name](frames);
      if (name === 'peek') expect([...ring.peek(frames, offset)]).toEqual(front(offset));
      if (name === 'read') expect([...ring.read(frames)]).toEqual(front(0));
      if (name === 'write' || name === 'markReadable') readable += frames;
      if (name === 'read' || name === 'discard') readable -= model.splice(0, 2 * Math.min(frames, readable)).length / 2;
      if (name === 'clear') [model, readable] = [model.map(() => 0), 0];
      expect(ring.frames).toBe(readable);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('half a frame, or a negative count, is refused', () => {
  expect(() => new RingBuffer({ channels: 2 }).write([1])).toThrow('not a whole number of frames');
  expect(() => new RingBuffer().read(-1)).toThrow('at least 0');
  expect(() => stretch(new Float32Array(3), { sampleRate: 8000, channels: 2 })).toThrow('not a whole number of frames');
  expect(() => new OverlapAdd().add(new Float32Array(3), windowOf('hann', 4))).toThrow('has a window of 4');
});

test('Hann windows half a length apart add up to one', () => {
  const window = windowOf('hann', 64);
  expect(peak(window.subarray(32).map((weight, index) => weight + window[index] - 1))).toBeLessThan(1e-6);
});

test.each(['hann', 'hamming', 'blackman', 'sine', 'triangle', 'rectangle'])(
  'overlap-add under a %s window gives back its input, at any spacing and to both ends',
  (shape) => {
    const [samples, window, sum] = [
      synthesise(64 + 23 * 9, 2, noise(1)),
      windowOf(shape, 64),
      new OverlapAdd({ channels: 2 }),
    ];
    const output = Array.from({ length: 10 }, (_, grain) => {
      sum.add(samples.subarray(46 * grain, 46 * grain + 128), window);
      return [...sum.take(grain < 9 ? 23 : 64)];
    }).flat();
    expect(peak(samples.map((sample, index) => sample - output[index]))).toBeLessThan(1e-6);
    expect([[...sum.take(1)], peak(window.map((weight, index) => weight - window[63 - index]))]).toEqual([
      [0, 0],
      expect.closeTo(0),
    ]);
  },
);
