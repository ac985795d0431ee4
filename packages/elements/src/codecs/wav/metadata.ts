// Metadata is carried from file to file as the bytes that it is, so that nothing in it can be lost. It is parsed only
// to be shown. wavefile reads the fixed layouts, given one chunk at a time, as it mixes up several.

import type { Time } from '@drumhead/core';
import { framesToTime } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { ascii, latin1, unsigned, viewOf } from '../byte-reader.js';
import type { WavChunk } from '../decoding.js';
import { readId3 } from '../tags/id3.js';
import { joinValues, type TagLists } from '../tags/metadata.js';
import { storedName, usualName } from '../tags/names.js';
import { decodeText, utf8 } from '../tags/text.js';
import { chunksInList, listOf, writeChunks } from './chunks.js';
import { formatChunk } from './header.js';

/** The `bext` chunk of a Broadcast WAV file. */
export interface BroadcastInfo {
  readonly description: string;
  readonly originator: string;
  readonly originatorReference: string;
  readonly originationDate: string;
  readonly originationTime: string;
  /** Where the recording starts, in frames since midnight. */
  readonly timeReference: number;
  readonly codingHistory: string;
}

/** A marker in a WAV file. */
export interface Cue {
  readonly frame: number;
  readonly time: Time;
  readonly label: string | undefined;
}

const BEXT_BYTES = 602;
const TIME_REFERENCE_OFFSET = 338;
const CUE_POINT_BYTES = 24;
/** In a `smpl` chunk: where the length of a frame and the number of loops lie, and where the loops start. */
const Sampler = { period: 8, loopCount: 28, loops: 36 } as const;
const LOOP_BYTES = 24;

interface Parsed {
  readonly bext: Record<Exclude<keyof BroadcastInfo, 'timeReference'>, string> & {
    timeReference: [low: number, high: number];
  };
  readonly cue: { readonly points: { dwName: number; dwSampleOffset: number }[] };
}

async function parse(chunk: WavChunk): Promise<Parsed> {
  const { WaveFile } = (await import('wavefile')).default;
  const chunks = [
    formatChunk({ sampleFormat: 'u8', sampleRate: 8000, channels: 1 }),
    chunk,
    { id: 'data', bytes: new Uint8Array(2) },
  ];
  return new WaveFile(
    writeChunks([{ id: 'RIFF', bytes: joinBytes([ascii('WAVE'), writeChunks(chunks)]) }]),
  ) as unknown as Parsed;
}

const listed = (chunks: readonly WavChunk[], type: string) =>
  chunks
    .filter(({ id, bytes }) => id === 'LIST' && latin1(bytes, 0, 4) === type)
    .flatMap(({ bytes }) => chunksInList(bytes));

/** How many cue points a chunk really holds, whatever it claims. */
const cueCount = (bytes: Uint8Array) =>
  bytes.length < 4 ? 0 : Math.min(viewOf(bytes).getUint32(0, true), Math.floor((bytes.length - 4) / CUE_POINT_BYTES));

async function readBext(chunk: WavChunk | undefined): Promise<BroadcastInfo | undefined> {
  if (!chunk || chunk.bytes.length < BEXT_BYTES) return undefined;
  const { bext } = await parse(chunk);
  const text = (key: Exclude<keyof BroadcastInfo, 'timeReference'>) => bext[key].replace(/\0.*/s, '').trim();
  return {
    description: text('description'),
    originator: text('originator'),
    originatorReference: text('originatorReference'),
    originationDate: text('originationDate'),
    originationTime: text('originationTime'),
    timeReference: bext.timeReference[0] + bext.timeReference[1] * 2 ** 32,
    codingHistory: text('codingHistory'),
  };
}

async function readCues(chunks: readonly WavChunk[], sampleRate: number): Promise<Cue[]> {
  const bytes = Uint8Array.from(chunks.find(({ id }) => id === 'cue ')?.bytes ?? []);
  if (cueCount(bytes) === 0) return [];
  viewOf(bytes).setUint32(0, cueCount(bytes), true);
  const named = listed(chunks, 'adtl').filter((chunk) => chunk.id === 'labl' && chunk.bytes.length >= 4);
  const labels = new Map(
    named.map((chunk) => [viewOf(chunk.bytes).getUint32(0, true), decodeText(chunk.bytes.subarray(4))]),
  );
  const { points } = (await parse({ id: 'cue ', bytes })).cue;
  return points.map(({ dwName, dwSampleOffset: frame }) => ({
    frame,
    time: framesToTime(frame, { sampleRate }),
    label: labels.get(dwName),
  }));
}

/** Adds the tags in the chunks to `tags`, and returns the rest of what they say. */
export async function describeChunks(chunks: readonly WavChunk[], sampleRate: number, tags: Map<string, string>) {
  for (const { id, bytes } of chunks) if (id.toLowerCase() === 'id3 ') readId3(bytes, tags);
  for (const { id, bytes } of listed(chunks, 'INFO'))
    if (decodeText(bytes)) tags.set(usualName('info', id) ?? id, decodeText(bytes));
  return { bext: await readBext(chunks.find(({ id }) => id === 'bext')), cues: await readCues(chunks, sampleRate) };
}

/** An INFO list of the tags that it has a place for, if there are any. */
export function infoList(tags: TagLists): WavChunk[] {
  const fields = Object.entries(tags).flatMap(([name, values]) => {
    const id = storedName('info', name) ?? (/^I[A-Z]{3}$/.test(name) ? name : undefined);
    return id ? [{ id, bytes: utf8(`${joinValues(values)}\0`) }] : [];
  });
  return fields.length > 0 ? [listOf('INFO', fields)] : [];
}

/** How frames `from` to `to` of a file moved: to `rateRatio` times its rate, `pace` times as fast, and `offset` later. */
export interface Retiming {
  readonly from: number;
  readonly to: number;
  readonly rateRatio: number;
  readonly pace: number;
  readonly offset: number;
}

function retimeLoops(bytes: Uint8Array, { from, to, rateRatio, pace, offset }: Retiming): Uint8Array {
  if (bytes.length < Sampler.loops) return bytes;
  const view = viewOf(bytes);
  const fitted = (value: number) => Math.min(Math.round(value), 0xffff_ffff);
  const moved = (frame: number) => Math.round(((frame - from) * rateRatio) / pace) + offset;
  const count = Math.min(
    view.getUint32(Sampler.loopCount, true),
    Math.floor((bytes.length - Sampler.loops) / LOOP_BYTES),
  );
  const loopsFrom = (index: number) => bytes.subarray(Sampler.loops + index * LOOP_BYTES);
  const kept: Uint8Array[] = [];
  for (let index = 0; index < count; index++) {
    const loop = viewOf(loopsFrom(index));
    // A loop names its last frame, not the one after it.
    const [start, end] = [loop.getUint32(8, true), loop.getUint32(12, true) + 1];
    if (start < from || end > to) continue;
    loop.setUint32(8, fitted(moved(start)), true);
    loop.setUint32(12, fitted(Math.max(moved(end) - 1, moved(start))), true);
    kept.push(loopsFrom(index).subarray(0, LOOP_BYTES));
  }
  view.setUint32(Sampler.period, fitted(view.getUint32(Sampler.period, true) / rateRatio), true);
  view.setUint32(Sampler.loopCount, kept.length, true);
  return joinBytes([bytes.subarray(0, Sampler.loops), ...kept, loopsFrom(count)]);
}

/** Copies of the chunks, whose positions still point at the same sounds. Cues and loops that were cut are left out. */
export function retimeChunks(chunks: readonly WavChunk[], retiming: Retiming): WavChunk[] {
  const { from, to, rateRatio, pace, offset } = retiming;
  const scale = (bytes: Uint8Array, at: number, origin = 0, by = 0) => {
    const view = viewOf(bytes);
    const frames = Math.max(view.getUint32(at, true) - origin, 0);
    view.setUint32(at, Math.min(Math.round((frames * rateRatio) / pace) + by, 0xffff_ffff), true);
  };
  const retimeCues = (bytes: Uint8Array) => {
    const points = Array.from({ length: cueCount(bytes) }, (_, point) =>
      bytes.subarray(4 + point * CUE_POINT_BYTES).subarray(0, CUE_POINT_BYTES),
    );
    const kept = points.filter(
      (point) => viewOf(point).getUint32(20, true) >= from && viewOf(point).getUint32(20, true) <= to,
    );
    for (const point of kept) for (const field of [4, 20]) scale(point, field, from, offset);
    return joinBytes([unsigned(kept.length, 4), ...kept]);
  };
  const copies = chunks.map(({ id, bytes }) => {
    const copy = new Uint8Array(bytes);
    return { id, bytes: id === 'cue ' ? retimeCues(copy) : id === 'smpl' ? retimeLoops(copy, retiming) : copy };
  });
  for (const { id, bytes } of copies) {
    if (id !== 'bext' || bytes.length < BEXT_BYTES || (rateRatio === 1 && from === 0)) continue;
    const frames = Number(viewOf(bytes).getBigUint64(TIME_REFERENCE_OFFSET, true)) + from;
    viewOf(bytes).setBigUint64(TIME_REFERENCE_OFFSET, BigInt(Math.round(frames * rateRatio)), true);
  }
  for (const { id, bytes } of listed(copies, 'adtl')) if (id === 'ltxt' && bytes.length >= 8) scale(bytes, 4);
  return copies;
}
