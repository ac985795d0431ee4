// FLAC's inner loops, as a module of their own, so that a job without FLAC does not load them.
// `src/codecs/flac/flac-kernels.ts` describes each export. Nothing is kept from one frame to the next.

export { crc16 } from './crc';
export { decodeFrame } from './decode-frame';
export { encodeFrame } from './encode-frame';
export { HEADER, readHeader } from './header';
export { CODED, MOST_CODED_BYTES, SAMPLES } from './layout';
export { decodeRun, findRun, runFrames } from './runs';
