import { frameBytes, samePcm } from '../audio/raw-audio.js';
import { type AudioInput, type OpenOptions, openAudio } from '../codecs/open-audio.js';
import { convert } from '../dsp/converter.js';
import type { PcmFormat, Process } from '../dsp/process.js';

/** How an item is decoded, and what it is converted to. */
export interface ItemAudioOptions extends OpenOptions {
  /** Returns the format to convert to, given the item's own. */
  readonly formatFor: (own: PcmFormat) => PcmFormat;
  /** Is told at the end how many samples did not fit that format. */
  readonly onClamped: (count: number) => void;
}

/** A conversion may make many times what it is given, so it is given this much at a time. */
const STEP_SECONDS = 0.25;

/** Yields an item's frames as they are decoded and converted. If the item fails, what came before that is yielded first. */
export async function* itemAudio(
  input: AudioInput,
  { formatFor, onClamped, ...options }: ItemAudioOptions,
): AsyncGenerator<Uint8Array, void, undefined> {
  const { items, close } = await openAudio(input, options);
  const ready: Uint8Array[] = [];
  let part: { readonly format: PcmFormat; readonly converter: Process } | undefined;
  let clamped = 0;
  const finishPart = () => {
    part?.converter.finish();
    part?.converter.close();
    clamped += part?.converter.clamped ?? 0;
    part = undefined;
  };
  let failure: { readonly error: unknown } | undefined;
  try {
    for await (const item of items) {
      if (typeof item === 'number') continue;
      if (!(item instanceof Uint8Array)) {
        const format = item.streamFormat;
        if (samePcm(part?.format, format)) continue;
        options.signal?.throwIfAborted();
        finishPart();
        part = { format, converter: convert(format, formatFor(format), (frames) => ready.push(frames)) };
      } else if (part) {
        const step = Math.ceil(STEP_SECONDS * part.format.sampleRate) * frameBytes(part.format);
        for (let at = 0; at < item.length; at += step) {
          part.converter.write(item.subarray(at, at + step));
          yield* ready.splice(0);
        }
      }
    }
  } catch (error) {
    failure = { error };
  } finally {
    finishPart();
    await close();
  }
  yield* ready;
  onClamped(clamped);
  if (failure) throw failure.error;
}
