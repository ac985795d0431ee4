// From WAV to WAV, metadata is carried as the bytes that it is, so that nothing in it can be lost. Only positions and
// levels in it are changed. wavefile reads the fixed layout of `bext`, given that chunk alone, as it mixes up several.

import { framesToTime, timeToFrames } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { ascii, latin1, viewOf } from '../byte-reader.js';
import type { WavChunk } from '../decoding.js';
import { loadLibrary } from '../load-library.js';
import type { Retiming } from '../tags/retiming.js';
import { listed, writeChunks } from './chunks.js';
import { type FrameRetiming, holdsCues, LAST_FRAME, retimeCues } from './cues.js';
import { formatChunk } from './header.js';
import { holdsTags } from './tag-chunks.js';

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

/** In a `bext` chunk: where some fields lie, and its least length. Version 2 added five measures of loudness. */
const Bext = { timeReference: 338, version: 346, loudness: 412, loudnessEnd: 422, bytes: 602 } as const;
const UNMEASURED = 0x7fff;
/** In a `smpl` chunk: where the length of a frame and the number of loops lie, and where the loops start. */
const Sampler = { period: 8, loopCount: 28, loops: 36 } as const;
const LOOP_BYTES = 24;

const isBext = ({ id, bytes }: WavChunk) => id === 'bext' && bytes.length >= Bext.bytes;

interface Parsed {
  readonly bext: Record<Exclude<keyof BroadcastInfo, 'timeReference'>, string> & {
    timeReference: [low: number, high: number];
  };
}

async function parse(chunk: WavChunk): Promise<Parsed> {
  const { WaveFile } = (await loadLibrary('wavefile', () => import('wavefile'))).default;
  const chunks = [
    formatChunk({ sampleFormat: 'u8', sampleRate: 8000, channels: 1 }),
    chunk,
    { id: 'data', bytes: new Uint8Array(2) },
  ];
  return new WaveFile(
    writeChunks([{ id: 'RIFF', bytes: joinBytes([ascii('WAVE'), writeChunks(chunks)]) }]),
  ) as unknown as Parsed;
}

export async function readBext(chunks: readonly WavChunk[]): Promise<BroadcastInfo | undefined> {
  const chunk = chunks.find(isBext);
  if (!chunk) return undefined;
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

/** Names for what the chunks hold beside tags, pictures and chapters, which only a WAV file can take over. */
export function onlyInWav(chunks: readonly WavChunk[]): string[] {
  const others = chunks.filter((chunk) => !holdsTags(chunk) && !holdsCues(chunk));
  return [
    ...others.map(({ id, bytes }) => `the WAV chunk ${id === 'LIST' ? `LIST ${latin1(bytes, 0, 4)}` : id}`),
    ...(listed(chunks, 'adtl').some(({ id }) => id === 'note') ? ['the notes of the cue points'] : []),
  ];
}

function retimeLoops(bytes: Uint8Array, { from, to, move }: FrameRetiming, rateRatio: number): Uint8Array {
  if (bytes.length < Sampler.loops) return bytes;
  const view = viewOf(bytes);
  const fitted = (value: number) => Math.min(Math.round(value), LAST_FRAME);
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
    loop.setUint32(8, fitted(move(start)), true);
    loop.setUint32(12, fitted(Math.max(move(end) - 1, move(start))), true);
    kept.push(loopsFrom(index).subarray(0, LOOP_BYTES));
  }
  view.setUint32(Sampler.period, fitted(view.getUint32(Sampler.period, true) / rateRatio), true);
  view.setUint32(Sampler.loopCount, kept.length, true);
  return joinBytes([bytes.subarray(0, Sampler.loops), ...kept, loopsFrom(count)]);
}

/** Copies of the chunks, whose positions still point at the same sounds. Cues and loops that were cut are left out. */
export function retimeChunks(
  chunks: readonly WavChunk[],
  retiming: Retiming,
  input: { readonly sampleRate: number },
  output: { readonly sampleRate: number },
): WavChunk[] {
  const [from, to, firstPlayed] = [retiming.from, retiming.to, retiming.firstPlayed].map((time) =>
    timeToFrames(time, input),
  );
  // Counted from the frame that is played first, since the time that was asked for may lie between two.
  const move = (frame: number) =>
    timeToFrames(retiming.move(retiming.from + framesToTime(frame - from, input)), output);
  const rateRatio = output.sampleRate / input.sampleRate;
  const copies = chunks.map(({ id, bytes }) => {
    const copy = new Uint8Array(bytes);
    return { id, bytes: id === 'smpl' ? retimeLoops(copy, { from, to, move }, rateRatio) : copy };
  });
  for (const { bytes } of rateRatio === 1 && firstPlayed === 0 ? [] : copies.filter(isBext)) {
    const frames = Number(viewOf(bytes).getBigUint64(Bext.timeReference, true)) + firstPlayed;
    viewOf(bytes).setBigUint64(Bext.timeReference, BigInt(Math.round(frames * rateRatio)), true);
  }
  return retimeCues(copies, { from, to, move });
}

/** The chunk, or a copy of it that no longer claims to know the loudness. */
export function withoutLoudness(chunk: WavChunk): WavChunk {
  if (!isBext(chunk) || viewOf(chunk.bytes).getUint16(Bext.version, true) < 2) return chunk;
  const bytes = new Uint8Array(chunk.bytes);
  for (let at = Bext.loudness; at < Bext.loudnessEnd; at += 2) viewOf(bytes).setUint16(at, UNMEASURED, true);
  return { id: chunk.id, bytes };
}
