// A WAV file's markers lie in two chunks. `cue ` has their positions. A list of type `adtl` has their labels, in `labl`
// chunks, and the lengths of those that are regions, in `ltxt` chunks. All refer to a cue point by its number.

import type { Time } from '@drumhead/core';
import { framesToTime, timeToFrames } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { ascii, unsigned, viewOf } from '../byte-reader.js';
import type { WavChunk } from '../decoding.js';
import type { OpenChapter } from '../tags/chapters.js';
import type { Chapter } from '../tags/metadata.js';
import { decodeText, utf8 } from '../tags/text.js';
import { isList, listed, listOf } from './chunks.js';

/** A marker in a WAV file. */
export interface Cue {
  readonly frame: number;
  readonly time: Time;
  readonly label: string | undefined;
}

/** A `Retiming` in frames: those of the file for `from` and `to`, and those of the output for what `move` gives. */
export interface FrameRetiming {
  readonly from: number;
  readonly to: number;
  move(frame: number): number;
}

/** The last frame that a chunk can refer to. */
export const LAST_FRAME = 0xffff_ffff;
const Point = { position: 4, frame: 20, bytes: 24 } as const;
const REGION_LENGTH_OFFSET = 4;

const fieldOf = (bytes: Uint8Array, at = 0) => viewOf(bytes).getUint32(at, true);

export const holdsCues = (chunk: WavChunk): boolean => chunk.id === 'cue ' || isList(chunk, 'adtl');

/** The points that the chunks really hold, whatever they claim. Their bytes are those of the chunks. */
function pointsIn(chunks: readonly WavChunk[]) {
  const bytes = chunks.find(({ id }) => id === 'cue ')?.bytes ?? new Uint8Array(0);
  const count = bytes.length < 4 ? 0 : Math.min(fieldOf(bytes), Math.floor((bytes.length - 4) / Point.bytes));
  const byNumber = (id: string, leastBytes: number) =>
    new Map(
      listed(chunks, 'adtl')
        .filter((chunk) => chunk.id === id && chunk.bytes.length >= leastBytes)
        .map((chunk) => [fieldOf(chunk.bytes), chunk.bytes]),
    );
  const [labels, regions] = [byNumber('labl', 4), byNumber('ltxt', 8)];
  return Array.from({ length: count }, (_, index) => {
    const point = bytes.subarray(4 + index * Point.bytes).subarray(0, Point.bytes);
    const [label, region] = [labels.get(fieldOf(point)), regions.get(fieldOf(point))];
    return {
      point,
      region,
      frame: fieldOf(point, Point.frame),
      frames: region ? fieldOf(region, REGION_LENGTH_OFFSET) : 0,
      label: label && decodeText(label.subarray(4)),
    };
  });
}

export function readCues(chunks: readonly WavChunk[], sampleRate: number): Cue[] {
  return pointsIn(chunks).map(({ frame, label }) => ({ frame, time: framesToTime(frame, { sampleRate }), label }));
}

/** Each cue point starts a chapter, which has an end of its own if the point is a region. */
export function cuesAsChapters(chunks: readonly WavChunk[], sampleRate: number): OpenChapter[] {
  return pointsIn(chunks).map(({ frame, frames, label = '' }) => ({
    title: label,
    start: framesToTime(frame, { sampleRate }),
    end: frames > 0 ? framesToTime(frame + frames, { sampleRate }) : undefined,
  }));
}

/** A labelled region for each chapter. */
export function chaptersAsCues(chapters: readonly Chapter[], sampleRate: number, dropped: Set<string>): WavChunk[] {
  const [points, labels, regions]: [Uint8Array[], WavChunk[], WavChunk[]] = [[], [], []];
  for (const [index, { title, start, end }] of chapters.entries()) {
    const [first, last] = [start, end].map((time) => timeToFrames(time, { sampleRate }));
    if (first > LAST_FRAME) {
      dropped.add(`the chapters after frame ${LAST_FRAME}`);
      break;
    }
    const [number, frame] = [unsigned(index + 1, 4), unsigned(first, 4)];
    points.push(joinBytes([number, frame, ascii('data'), new Uint8Array(8), frame]));
    if (title) labels.push({ id: 'labl', bytes: joinBytes([number, utf8(`${title}\0`)]) });
    if (last > LAST_FRAME) continue;
    // The zeros are a country, a language, a dialect and a code page.
    regions.push({
      id: 'ltxt',
      bytes: joinBytes([number, unsigned(last - first, 4), ascii('rgn '), new Uint8Array(8)]),
    });
  }
  if (points.length === 0) return [];
  // ffmpeg stops reading labels at the first chunk that is not one.
  return [
    { id: 'cue ', bytes: joinBytes([unsigned(points.length, 4), ...points]) },
    listOf('adtl', [...labels, ...regions]),
  ];
}

/** Moves the points, and shortens the regions in place. A point that was cut is left out; a region is clipped. */
export function retimeCues(chunks: readonly WavChunk[], { from, to, move }: FrameRetiming): WavChunk[] {
  const moved = (frame: number) => Math.min(move(Math.min(Math.max(frame, from), to)), LAST_FRAME);
  const kept = pointsIn(chunks).filter(({ frame, frames }) =>
    frames > 0 ? frame + frames > from && frame < to : frame >= from && frame <= to,
  );
  for (const { point, region, frame, frames } of kept) {
    for (const at of [Point.position, Point.frame]) viewOf(point).setUint32(at, moved(fieldOf(point, at)), true);
    if (region) viewOf(region).setUint32(REGION_LENGTH_OFFSET, moved(frame + frames) - moved(frame), true);
  }
  const bytes = joinBytes([unsigned(kept.length, 4), ...kept.map(({ point }) => point)]);
  return chunks.map((chunk) => (chunk.id === 'cue ' ? { id: chunk.id, bytes } : chunk));
}
