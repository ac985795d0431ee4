// A decoder for Vorbis I, after Xiph.Org's specification. An instance decodes one stream at a time, since most of its
// memory is tables that are built from the stream's own header. `src/codecs/vorbis/kernels.ts` describes what it
// exports.

export { allocate, freeAll } from './heap';
export { blockSizeOfMode, modeCount } from './modes';
export { decodePacket } from './packet';
export { readSetup } from './setup';
export { ORDER } from './synthesis';
