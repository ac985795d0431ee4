import { nameOfInput } from '../io/spool-files.js';
import { ByteReader } from './byte-reader.js';
import { fileSource, streamSource } from './byte-sources.js';
import { type Decoded, Decoding, type DecodingOptions } from './decoding.js';
import { decode, type HeaderlessFormat } from './headerless.js';

/** A path, or a stream of a file's bytes. */
export type AudioInput = string | AsyncIterable<Uint8Array>;

export interface OpenOptions extends Omit<DecodingOptions, 'name' | 'totalBytes'> {
  readonly raw: HeaderlessFormat | undefined;
  /** Spends memory to save reads, however many files are open. */
  readonly largeReads?: boolean | undefined;
  /** Ends a wait for a pipe. */
  readonly signal?: AbortSignal | undefined;
}

/** A file that is being decoded outside any pipeline. It must be closed. */
export interface OpenAudio {
  readonly file: Decoding;
  readonly items: Decoded;
  close(): Promise<void>;
}

export async function openAudio(
  input: AudioInput,
  { raw, signal, lends = false, largeReads, ...options }: OpenOptions,
): Promise<OpenAudio> {
  const source =
    typeof input === 'string' ? await fileSource(input, signal, lends, largeReads) : streamSource(input, signal);
  const name = nameOfInput(input);
  const file = new Decoding(new ByteReader(source), { ...options, lends, name, totalBytes: source.size });
  const items = decode(file, raw);
  return { file, items, close: () => items.return().then(source.close).then() };
}
