import { loadLibrary } from '../load-library.js';
import { interleaveInto, withoutPrinting } from '../planes.js';
import type { MpegHeader } from './frame-header.js';
import type { MpegDecoder } from './mpeg-decoder.js';

/** Layers I and II are rare, and are left to mpg123. */
export async function openMpg123({ frames, channels }: MpegHeader): Promise<MpegDecoder> {
  const mpg123 = await loadLibrary('mpg123-decoder', async () => {
    const decoder = new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false });
    await decoder.ready;
    return decoder;
  });
  return {
    decode(frame, target, at) {
      const { samplesDecoded, channelData, errors } = withoutPrinting(() => mpg123.decode(frame));
      const samples = new Float32Array(target.buffer, target.byteOffset + at, frames * channels).fill(0);
      interleaveInto(samples, channelData.slice(0, channels), 0, Math.min(samplesDecoded, frames));
      return errors.length > 0 || samplesDecoded < frames ? 'cannot be decoded' : undefined;
    },
    close: () => mpg123.free(),
  };
}
