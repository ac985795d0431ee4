import type { MpegHeader } from './frame-header.js';

/** Decodes the frames of one stream in their order, and trims nothing. */
export interface MpegDecoder {
  /**
   * Writes all of a whole frame's samples as `f32le`, from the byte `at` of `target` on. If the frame is damaged, it
   * returns words that follow its name in a sentence, and what could not be read is silent.
   */
  decode(frame: Uint8Array, target: Uint8Array, at: number): string | undefined;
  close(): void;
}

/** Each layer's decoder is loaded when a stream first needs it. It must be closed. */
export async function openMpegDecoder(stream: MpegHeader): Promise<MpegDecoder> {
  if (stream.layer !== 3) return (await import('./mpg123.js')).openMpg123(stream);
  return new (await import('./layer3-decoder.js')).Layer3Decoder(stream);
}
