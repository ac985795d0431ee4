/** How far the filter that shortens a window reaches across the bins, to each side. */
const REACH = 13;

/** Hann's window, at a time from -1/2 to 1/2. */
const windowAt = (time: number): number => Math.cos(Math.PI * time) ** 2;

/** There are few sizes, and a timeline may start a vocoder for each of a thousand short clips. */
const windows = new Map<number, Float32Array>();

/** The window over `size` samples, with its top at `size / 2`. It is divided by `size`, which an FFT multiplies by. */
export function analysisWindow(size: number): Float32Array {
  const window = windows.get(size) ?? new Float32Array(size).map((_, index) => windowAt(index / size - 0.5) / size);
  windows.set(size, window);
  return window;
}

/**
 * The filter across bins that turns a spectrum into that under a window of half the length, if every second result is
 * kept. It is the Fourier series of the short window divided by the long one, and a 0 that makes its length even. The
 * last terms are tapered, which keeps the error away from the middle of the window, the part that is heard.
 */
export function shorteningTaps(): number[] {
  const times = Array.from({ length: 64 }, (_, step) => (step + 0.5) / 256);
  const ratios = times.map((time) => windowAt(2 * time) / windowAt(time));
  const termAt = (bin: number) =>
    times.reduce((sum, time, step) => sum + ratios[step] * Math.cos(2 * Math.PI * bin * time), 0) / times.length;
  const taperAt = (bin: number) => 1 - (bin / (REACH + 1)) ** 8;
  return Array.from({ length: 2 * REACH + 2 }, (_, tap) => termAt(tap - REACH) * taperAt(tap - REACH));
}
