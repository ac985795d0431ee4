import { expect, test } from 'vitest';
import { compileKernels } from '../src/dsp/kernels.js';
import { KERNELS_BASE64 } from '../src/dsp/vocoder/kernels.generated.js';
import { noise } from './signals.js';

test.each([16, 32, 64, 128, 256, 2048, 16_384])('an FFT of %i points gives the sums of the definition', (size) => {
  const { memory, fft, fillFftTable } = new WebAssembly.Instance(compileKernels(KERNELS_BASE64)).exports;
  memory.grow(10);
  const [re, im, table, scratch] = [1, 2, 3, 5].map((place) => 4 * size * place);
  const points = Float32Array.from({ length: 2 * size }, noise(size, 1));
  const floats = new Float32Array(memory.buffer, re, 2 * size);
  floats.set(points);
  fillFftTable(table, size);
  fft(re, im, size, table, scratch);

  for (let bin = 0; bin < size; bin += 1 + 2 * (size >> 7)) {
    let [sumRe, sumIm] = [0, 0];
    for (let index = 0; index < size; index++) {
      const angle = (-2 * Math.PI * bin * index) / size;
      sumRe += points[index] * Math.cos(angle) - points[size + index] * Math.sin(angle);
      sumIm += points[index] * Math.sin(angle) + points[size + index] * Math.cos(angle);
    }
    expect(Math.hypot(floats[bin] - sumRe, floats[size + bin] - sumIm)).toBeLessThan(1e-6 * Math.sqrt(size));
  }

  fft(im, re, size, table, scratch);
  expect(floats.every((value, index) => Math.abs(value / size - points[index]) < 1e-6)).toBe(true);
});
