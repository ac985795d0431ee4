// The inner loops, as WebAssembly SIMD. `src/dsp/kernels.ts` describes each one. They own no memory: every pointer
// is a byte address in a block that the caller allocated, and every block has 64 spare bytes at its end to be read.

export * from './convert';
export * from './levels';
export * from './limiter';
export * from './match';
export * from './mix';
export * from './resample';
export * from './spectral-change';
export * from './stretch';
export * from './true-peak';
