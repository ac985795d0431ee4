import type { MPEGDecoder } from 'mpg123-decoder';
import { loadLibrary } from '../load-library.js';

/** A decoder that trims nothing. It must be freed. */
export const openMpegDecoder = (): Promise<MPEGDecoder> =>
  loadLibrary('mpg123-decoder', async () => {
    const decoder = new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false });
    await decoder.ready;
    return decoder;
  });
