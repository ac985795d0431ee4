import { expect, test } from 'vitest';
import { Arena } from '../src/dsp/memory.js';
import { Fft } from '../src/dsp/vocoder/fft.js';
import { noise } from './signals.js';

test.each([16, 32, 64, 128, 256, 2048, 16_384])('an FFT of %i points gives the sums of the definition', (size) => {
  const arena = new Arena();
  const fft = new Fft(arena, size);
  const points = Float32Array.from({ length: 2 * size }, noise(size, 1));
  const [re, im] = [fft.re, fft.im].map((address) => arena.floats.subarray(address / 4, address / 4 + size));
  re.set(points.subarray(0, size));
  im.set(points.subarray(size));
  fft.forward();

  for (let bin = 0; bin < size; bin += 1 + 2 * (size >> 7)) {
    let [sumRe, sumIm] = [0, 0];
    for (let index = 0; index < size; index++) {
      const angle = (-2 * Math.PI * bin * index) / size;
      sumRe += points[index] * Math.cos(angle) - points[size + index] * Math.sin(angle);
      sumIm += points[index] * Math.sin(angle) + points[size + index] * Math.cos(angle);
    }
    expect(Math.hypot(re[bin] - sumRe, im[bin] - sumIm)).toBeLessThan(1e-6 * Math.sqrt(size));
  }

  fft.inverse();
  expect([...re, ...im].every((value, index) => Math.abs(value / size - points[index]) < 1e-6)).toBe(true);
  arena.close();
});
