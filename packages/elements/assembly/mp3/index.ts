// A decoder for MPEG audio layer III, after ISO/IEC 11172-3 and 13818-3. It is a module of its own, so that only a job
// with MP3 in it compiles it and builds its tables. `src/codecs/mp3/layer3-kernels.ts` describes what it exports.
// All its memory is laid out when it is compiled, and never grows.

export { decodeFrame, INPUT } from './frame';
export { MOST_FRAME_BYTES, STATE, STATE_BYTES } from './state';

/** Room for the samples of a frame. */
export const OUTPUT = memory.data(1152 * 2 * 4, 16);
