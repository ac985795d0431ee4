import { latin1 } from '../byte-reader.js';

const SIGNATURES = { Theora: /^.theora/s, Daala: /^.daala/s, OGM: /^.video/s, 'Ogg VP8': /^OVP80/, Dirac: /^BBCD/ };

/** The name of a stream's video codec, by its first packet. Undefined if it is not video. */
export const videoCodecOf = (head: Uint8Array): string | undefined =>
  Object.entries(SIGNATURES).find(([, signature]) => signature.test(latin1(head, 0, 8)))?.[0];
