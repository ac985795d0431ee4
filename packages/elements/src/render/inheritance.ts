// The output of a lone file inherits its metadata, corrected for what the render does to its sound.

import { Time } from '@drumhead/core';
import { framesToTime, timeToFrames } from '../audio/raw-audio.js';
import type { FileMetadata } from '../codecs/file-metadata.js';
import { clamped, UNKNOWN_END } from '../codecs/tags/chapters.js';
import { inWords } from '../codecs/tags/dropped.js';
import type { Retiming } from '../codecs/tags/retiming.js';
import { onlyInWav } from '../codecs/wav/metadata.js';
import type { PcmFormat } from '../dsp/process.js';
import { beforeCutting, removedBefore } from '../dsp/silence/cuts.js';
import type { Placed } from '../timeline/placement.js';
import type { Recording, SourceMetadata } from '../timeline/recording.js';
import type { Changes } from './stale-tags.js';

/** The metadata of a lone file, and what happens to the sound that it describes. */
export interface Inheritance {
  readonly metadata: SourceMetadata;
  readonly input: PcmFormat;
  readonly retiming: Retiming;
  readonly changes: Changes;
  /** Names for what a stream has shown only after its sound began. Ask once it has been played. */
  late(): Promise<string[]>;
}

/** What a render makes. */
export interface Product {
  readonly format: PcmFormat;
  /** Undefined if a pipe's length is not known. */
  readonly duration: Time | undefined;
  /** Whether the mix as a whole is brought to another level. */
  readonly changesLevel: boolean;
  /** Whether video is copied, which may last longer than the sound. */
  readonly hasVideo: boolean;
}

/** Where the sound of a clip's file goes. Of a loop, it is the first round that counts. */
function retimingOf({ clip, from, to, length }: Placed, input: PcmFormat, output: PcmFormat): Retiming {
  const { cuts = [] } = clip;
  const pace = clip.tempo * clip.speed;
  const scaled = (time: Time, factor: number) => (factor === 1 ? time : Time.nanoseconds(Number(time) * factor));
  /** Converts between a moment of the file and how much of the file has been played by then. */
  const playedBy = (time: Time) => {
    const frame = timeToFrames(time, input);
    return cuts.length === 0 ? time - clip.from : framesToTime(frame - removedBefore(cuts, frame) - from, input);
  };
  const momentAfter = (played: Time) => {
    const frame = from + timeToFrames(played, input);
    return clip.from + played + framesToTime(beforeCutting(cuts, frame).position - frame, input);
  };
  const trimmed = clip.to === undefined ? UNKNOWN_END : framesToTime(beforeCutting(cuts, to).position, input);
  const stopped = clip.duration === undefined ? UNKNOWN_END : momentAfter(scaled(framesToTime(length, output), pace));
  return {
    from: clip.from,
    to: clamped(stopped, 0n, trimmed),
    firstPlayed: momentAfter(0n),
    move: (time) => (time === UNKNOWN_END ? time : clip.at + scaled(playedBy(time), 1 / pace)),
  };
}

function changesOf({ clip, length }: Placed, { format: input, frames }: Recording, product: Product): Changes {
  const { format, duration, changesLevel } = product;
  const pace = clip.tempo * clip.speed;
  const isRecut =
    clip.from > 0n || pace !== 1 || length !== Math.round((frames * format.sampleRate) / input.sampleRate);
  const isShaped = clip.fadeIn > 0n || clip.fadeOut > 0n || clip.envelope !== undefined || clip.level !== undefined;
  const isConverted = format.channels !== input.channels || format.sampleRate < input.sampleRate;
  const pitch = clip.pitch !== 0 || clip.speed !== 1;
  return {
    level: changesLevel || clip.gainDb !== 0 || clip.pan !== 0 || isRecut || isShaped || isConverted || pitch,
    timing: isRecut || clip.at > 0n,
    pitch,
    pace,
    duration,
  };
}

function addedTo(before: FileMetadata, after: FileMetadata): string[] {
  const isNew = (name: string) => name !== 'encoder' && before.tags[name] !== after.tags[name];
  const names = [
    ...Object.keys(after.tags).flatMap((name) => (isNew(name) ? [`the tag ${name}`] : [])),
    ...(after.pictures.length > before.pictures.length ? ['cover art'] : []),
    ...(after.chapters.length > before.chapters.length ? ['the chapters'] : []),
    ...onlyInWav(after.chunks.slice(before.chunks.length)),
  ];
  return [
    ...(names.length > 0 ? [`what came too late in the stream (${inWords(names)})`] : []),
    ...after.otherMetadata.slice(before.otherMetadata.length),
  ];
}

/** The clip must play a file from a library that keeps metadata. */
export async function inherit(placed: Placed, product: Product): Promise<Inheritance> {
  const recording = placed.audio as Recording;
  const metadataSoFar = recording.metadataSoFar as () => Promise<SourceMetadata>;
  const metadata = await metadataSoFar();
  return {
    metadata,
    input: recording.format,
    retiming: retimingOf(placed, recording.format, product.format),
    changes: changesOf(placed, recording, product),
    late: async () => addedTo(metadata, await metadataSoFar()),
  };
}
