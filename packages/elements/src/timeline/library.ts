import { stat } from 'node:fs/promises';
import { DrumheadError, type Time } from '@drumhead/core';
import { frameBytes } from '../audio/raw-audio.js';
import type { SeekIndex } from '../codecs/checkpoints.js';
import type { AudioInfo, Decoded, DecodedItem, Decoding } from '../codecs/decoding.js';
import { metadataOf } from '../codecs/file-metadata.js';
import { type AudioInput, type OpenAudio, openAudio } from '../codecs/open-audio.js';
import { durationOf, readParts } from '../codecs/probe.js';
import { startAt } from '../codecs/starting-at.js';
import { TimelineError } from '../errors.js';
import { chooseFormat } from '../mix/options.js';
import { type CheckedClip, fileClips } from './fields.js';
import { excerpt, type Frames, heldTo } from './frames.js';
import type { Recording, RecordingFacts, SourceMetadata } from './recording.js';
import { SoundCache } from './sound-cache.js';
import { SoundThreads, type SoundThreadsOptions } from './sound-threads.js';

export const USUAL_CACHE_BYTES = 32 * 2 ** 20;
const FILES_AT_ONCE = 8;

export interface LibraryOptions extends SoundThreadsOptions {
  readonly signal: AbortSignal | undefined;
  /** Whether to read the files' metadata too. */
  readonly keepsMetadata?: boolean;
}

type FileClip = CheckedClip & { file: AudioInput };

/** Clips share a recording if they read the same file in the same way. */
function keyOf({ file, raw, keepGaps, track }: CheckedClip): unknown {
  if (typeof file !== 'string') return file;
  if (raw) return `${file}\0${raw.sampleFormat} ${raw.sampleRate} ${raw.channels}`;
  return `${file}\0${keepGaps ? 'keepGaps' : ''} ${track ?? ''}`;
}

/** All the items again, after the first has been taken. */
async function* resumed(first: IteratorResult<DecodedItem, void>, rest: Decoded): Decoded {
  if (!first.done) yield first.value;
  yield* rest;
}

async function sourceMetadataOf(file: Decoding, info: AudioInfo, duration?: Time): Promise<SourceMetadata> {
  const metadata = await metadataOf(file, info.streamFormat, duration);
  return { ...metadata, container: info.container, track: file.chosenTrack, tracks: file.tracks };
}

/** Knows what is in each file, and reads it when it is due. It holds no file open in between, except pipes. */
export class Library {
  readonly cache: SoundCache;
  readonly threads: SoundThreads;
  readonly #options: LibraryOptions;
  readonly #recordings = new Map<unknown, Recording>();
  readonly #pipes: OpenAudio[] = [];
  readonly #warned = new Set<string>();
  #count = 0;

  constructor(options: LibraryOptions) {
    this.#options = options;
    this.cache = new SoundCache(options.cacheBytes);
    this.threads = new SoundThreads({ ...options, warn: this.warn });
  }

  get recordings(): Recording[] {
    return [...this.#recordings.values()];
  }

  /** The clip must have been inspected. */
  recordingOf(clip: CheckedClip): Recording {
    return this.#recordings.get(keyOf(clip)) as Recording;
  }

  /** The same words are given once, however often a file is read. */
  readonly warn = (code: string, message: string): void => {
    if (!this.#warned.has(message)) this.#options.warn(code, message);
    this.#warned.add(message);
  };

  /** Looks at every file that is new to it, and reports all that cannot be read. `source` is the timeline's file. */
  async inspect(clips: readonly CheckedClip[], source?: string): Promise<void> {
    const unknown = new Map<unknown, { clip: FileClip; place: string; recording?: Recording; error?: DrumheadError }>();
    for (const [clip, place] of fileClips(clips)) {
      if (!this.#recordings.has(keyOf(clip)) && !unknown.has(keyOf(clip))) unknown.set(keyOf(clip), { clip, place });
    }
    const queue = unknown.values();
    const work = async () => {
      for (const entry of queue) {
        entry.recording = await this.#inspect(entry.clip).catch((error) => {
          if (!(error instanceof DrumheadError)) throw error;
          entry.error = error;
          return undefined;
        });
      }
    };
    await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));

    for (const [key, { recording }] of unknown) if (recording) this.#recordings.set(key, recording);
    const failures = [...unknown.values()].flatMap(({ place, error }) =>
      error ? [{ place: `${place}.file`, message: error.message, error }] : [],
    );
    if (failures.length === 1 && !source) throw failures[0].error;
    if (failures.length > 0)
      throw new TimelineError(
        'UNREADABLE_FILES',
        source,
        failures.map(({ place, message }) => ({ place, message })),
      );
  }

  async close(): Promise<void> {
    await Promise.all([this.threads.close(), ...this.#pipes.splice(0).map((pipe) => pipe.close())]);
  }

  /** The recording of a regular file that has been looked at, here or on another thread. */
  recordingFrom(clip: CheckedClip, facts: RecordingFacts): Recording {
    return { ...facts, read: (from, to) => this.#read(clip as FileClip, facts, from, to) };
  }

  async #inspect(clip: FileClip): Promise<Recording> {
    const { file, raw, keepGaps, track } = clip;
    const { signal, keepsMetadata = false } = this.#options;
    const id = this.#count++;
    const stats = typeof file === 'string' ? await stat(file).catch(() => undefined) : undefined;
    if (!stats?.isFile()) return this.#openPipe(clip, id);

    // Its faults are reported when it is read, and so only if they lie in a part that is played.
    const index: SeekIndex = {};
    const options = { raw, keepGaps, track, signal, keepsMetadata, index };
    const counting = await openAudio(file, { ...options, firstFrame: Infinity, warn() {} });
    const parts = await readParts(counting.items).finally(counting.close);
    const format = chooseFormat(
      parts.map(({ info }) => info.streamFormat),
      {},
    );
    const frames = parts.reduce(
      (sum, part) => sum + Math.round((part.frames * format.sampleRate) / part.info.streamFormat.sampleRate),
      0,
    );
    const [{ info }] = parts;
    const { codec, lossy } = info;
    const metadata = keepsMetadata ? await sourceMetadataOf(counting.file, info, durationOf(parts)) : undefined;
    return {
      ...this.recordingFrom(clip, { id, codec, lossy, format, frames, index }),
      metadataSoFar: metadata && (async () => metadata),
    };
  }

  async #openPipe({ file, raw, keepGaps, track, from }: FileClip, id: number): Promise<Recording> {
    const { signal, keepsMetadata = false } = this.#options;
    // Whoever takes the metadata also reports what is missing from it.
    const warn = (code: string, message: string) => code !== 'METADATA_DROPPED' && this.warn(code, message);
    const pipe = await openAudio(file, { raw, keepGaps, track, signal, keepsMetadata, warn, ...startAt(from) });
    this.#pipes.push(pipe);
    const info = (await pipe.items.next()).value as AudioInfo;
    const { container, codec, lossy, streamFormat: format } = info;
    // These say what they hold before they give their tags, which then come ahead of the first audio.
    const hasLateTags = keepsMetadata && (container === 'ogg' || container === 'matroska');
    const items = hasLateTags ? resumed(await pipe.items.next(), pipe.items) : pipe.items;
    return {
      id,
      codec,
      lossy,
      format,
      frames: Infinity,
      metadataSoFar: keepsMetadata ? () => sourceMetadataOf(pipe.file, info) : undefined,
      read: (from, to) => excerpt(heldTo(format, items, this.warn), format, from, to),
    };
  }

  async *#read(clip: FileClip, facts: RecordingFacts, from: number, to: number): Frames {
    const { id, format, frames } = facts;
    const size = frameBytes(format);
    // Reading on to the very end is what finds out that a file is cut short.
    if (!this.cache.suits(frames * size)) return yield* this.#decode(clip, facts, from, to < frames ? to : Infinity);
    const sound = await this.cache.fill(`${id}`, this.#decode(clip, facts, 0, Infinity));
    yield sound.subarray(from * size, to * size);
  }

  async *#decode(clip: FileClip, { format, index }: RecordingFacts, from: number, to: number): Frames {
    const { file, raw, keepGaps, track } = clip;
    const { items, close } = await openAudio(file, {
      raw,
      keepGaps,
      track,
      signal: this.#options.signal,
      firstFrame: from,
      firstFrameRate: format.sampleRate,
      index,
      lends: true,
      warn: this.warn,
    });
    try {
      yield* excerpt(items, format, from, to);
    } finally {
      await close();
    }
  }
}
