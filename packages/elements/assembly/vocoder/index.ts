// The phase vocoder's kernels. They are a module of their own, so that only a job that uses them compiles them, but
// they work in the memory of the main module. `src/dsp/vocoder/kernels.ts` describes each one.

export { fft, fillFftTable } from '../fft';
export * from './locking';
export * from './signals';
export * from './spectra';
