// A decoder for CELT, the layer of Opus that codes music, after RFC 6716 and RFC 8251. It does not conceal losses.
// `src/codecs/opus/celt-kernels.ts` describes what it exports. Its memory never grows.
//
// Amounts of bits count in eighths of a bit throughout, unless their name says that they are whole.

export { decodeFrame, OUTPUT } from './frame';
export { INPUT, MOST_FRAME_BYTES } from './range-decoder';
export { STATE, STATE_BYTES } from './state';
