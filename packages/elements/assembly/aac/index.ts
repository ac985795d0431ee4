// A decoder for AAC-LC, after ISO/IEC 14496-3. It takes packets of 1,024 frames in the usual layouts of channels, and
// refuses all else. `src/codecs/aac/kernels.ts` describes what it exports. Its memory never grows.

export { INPUT, MOST_PACKET_BYTES } from './bits';
export { decodePacket, OUTPUT } from './packet';
export { CHANNEL_STATE_BYTES, STATE, STREAM_STATE_BYTES } from './state';
