import { readOptions, type Time } from '@drumhead/core';
import { bytesOf } from '../audio/frame-input.js';
import { framesToTime, toRawAudio } from '../audio/raw-audio.js';
import { quoted } from '../errors.js';
import { pathRule } from '../io/file-errors.js';
import { InputFile } from '../io/input-file.js';
import { ByteReader, type ByteSource } from './byte-reader.js';
import { type AudioInfo, Decoding, type WavChunk } from './decoding.js';
import { decode, type HeaderlessFormat, headerlessRule } from './headerless.js';
import type { Tags } from './tags/names.js';
import { type BroadcastInfo, type Cue, describeChunks } from './wav/metadata.js';

/** What {@link probe} finds out. */
export interface FileInfo extends AudioInfo {
  /** How many frames decoding gives. */
  readonly frames: number;
  readonly duration: Time;
  readonly tags: Tags;
  /** A Broadcast WAV file's description. */
  readonly bext: BroadcastInfo | undefined;
  readonly cues: readonly Cue[];
  /** A WAV file's metadata as it is stored, for the `chunks` of a `WavEncoder`. */
  readonly chunks: readonly WavChunk[];
  readonly warnings: readonly { readonly code: string; readonly message: string }[];
}

/** Options of {@link probe}. */
export interface ProbeOptions {
  /** The format of a file that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
}

function sourceOf(file: InputFile): ByteSource {
  const skip = (count: number) => {
    const skipped = Math.max(Math.min(count, (file.size ?? 0) - file.position), 0);
    file.position += skipped;
    return skipped;
  };
  return { next: () => file.read(2 ** 17), skip };
}

/** Describes a file or a stream of bytes, counting its frames without decoding them. */
export async function probe(
  input: string | URL | AsyncIterable<Uint8Array>,
  options?: ProbeOptions,
): Promise<FileInfo> {
  const { raw } = readOptions('probe', options, { raw: headerlessRule });
  if (Symbol.asyncIterator in Object(input)) {
    const chunks = (input as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]();
    const next = () => chunks.next().then(({ done, value }) => (done ? undefined : bytesOf(value)));
    return inspect({ next }, 'The stream', undefined, raw).finally(() => chunks.return?.());
  }
  const path = pathRule.check(input, 'probe: the path');
  const file = await InputFile.open(path);
  return inspect(sourceOf(file), quoted(path), file.size, raw).finally(() => file.close());
}

async function inspect(
  source: ByteSource,
  name: string,
  totalBytes: number | undefined,
  raw: HeaderlessFormat | undefined,
): Promise<FileInfo> {
  const warnings: FileInfo['warnings'][number][] = [];
  const file = new Decoding(new ByteReader(source), {
    name,
    totalBytes,
    probing: true,
    warn: (code, message) => warnings.push({ code, message }),
  });
  const parts: { info: AudioInfo; frames: number }[] = [];
  for await (const item of decode(file, raw)) {
    if (typeof item === 'number') parts[parts.length - 1].frames += item;
    else if (!(item instanceof Uint8Array)) parts.push({ info: item, frames: 0 });
  }
  const [{ info }] = parts;
  const frames = parts.reduce((sum, part) => sum + part.frames, 0);
  const duration = parts.reduce((sum, part) => sum + framesToTime(part.frames, part.info.streamFormat), 0n);
  const { bext, cues } = await describeChunks(file.wavChunks, info.streamFormat.sampleRate, file.tags);
  const streamFormat = toRawAudio(info.streamFormat, frames);
  return {
    ...info,
    streamFormat,
    frames,
    duration,
    tags: Object.fromEntries(file.tags),
    bext,
    cues,
    chunks: file.wavChunks,
    warnings,
  };
}
