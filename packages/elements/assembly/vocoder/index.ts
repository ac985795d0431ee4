// The phase vocoder's kernels. They are a module of their own, so that only a job that uses them compiles them.
// `src/dsp/vocoder/kernels.ts` describes each one.

export { fft, fillFftTable } from '../fft';
