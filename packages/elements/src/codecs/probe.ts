import { basename } from 'node:path';
import { OptionRule, option, readOptions, type Time } from '@drumhead/core';
import { frameBytes, framesToTime, toRawAudio } from '../audio/raw-audio.js';
import { toDoubles } from '../dsp/doubles.js';
import { Levels, type Measurement } from '../dsp/effects/levels.js';
import { Waveform } from '../dsp/effects/waveform.js';
import { type PcmFormat, type Process, sideBySide } from '../dsp/process.js';
import { SilenceSurvey } from '../dsp/silence/silence-survey.js';
import { pathRule } from '../io/file-errors.js';
import { SILENCE_THRESHOLD } from '../values/numbers.js';
import type { AudioInfo, Decoded, Decoding, TrackInfo } from './decoding.js';
import { type FileMetadata, metadataOf } from './file-metadata.js';
import { type HeaderlessFormat, headerlessRule, trackRule } from './headerless.js';
import { type AudioInput, openAudio } from './open-audio.js';
import { type Cue, readCues } from './wav/cues.js';
import { type BroadcastInfo, readBext } from './wav/metadata.js';

/** The pauses of a file that last for a quarter of a second or more, those at its ends included. */
export interface Silences {
  /** The RMS level that they stay under. */
  readonly thresholdDb: number;
  readonly pauses: readonly { readonly start: Time; readonly end: Time }[];
}

/** What {@link probe} finds out. */
export interface FileInfo extends AudioInfo, FileMetadata {
  /** How many frames decoding gives. */
  readonly frames: number;
  readonly duration: Time;
  /** The number of the sound track that is described. */
  readonly track: number;
  /** All of the file's sound tracks. */
  readonly tracks: readonly TrackInfo[];
  /** A Broadcast WAV file's description. */
  readonly bext: BroadcastInfo | undefined;
  readonly cues: readonly Cue[];
  readonly warnings: readonly { readonly code: string; readonly message: string }[];
  /** If `measure` was asked for. */
  readonly measurement: Measurement | undefined;
  /** An SVG picture, if `waveform` was asked for. */
  readonly waveform: string | undefined;
  /** If `silences` was asked for. */
  readonly silences: Silences | undefined;
}

/** Options of {@link probe}. `measure`, `waveform` and `silences` make it decode the whole file. */
export interface ProbeOptions {
  /** The format of a file that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
  /** Counts the pauses that a `Decoder` with `keepGaps` would keep. */
  readonly keepGaps?: boolean | undefined;
  /** Which sound track to describe, counting from 1. By default it is the one that a `Decoder` would read. */
  readonly track?: number | undefined;
  readonly measure?: boolean | undefined;
  readonly waveform?: boolean | undefined;
  readonly silences?: boolean | undefined;
  /** The threshold for `silences`. By default it is chosen to suit the file, as a clip's is. */
  readonly silenceDb?: number | undefined;
}

/** A run of frames in one format. Most files have one. */
export interface Part {
  readonly info: AudioInfo;
  frames: number;
}

export const inputRule = new OptionRule<AudioInput>((value, label) =>
  typeof value === 'object' && value && Symbol.asyncIterator in value
    ? (value as AudioInput)
    : pathRule.check(value, label),
);

const rules = {
  raw: headerlessRule,
  keepGaps: option.boolean().default(false),
  track: trackRule,
  measure: option.boolean().default(false),
  waveform: option.boolean().default(false),
  silences: option.boolean().default(false),
  silenceDb: option.number({ min: SILENCE_THRESHOLD.min, max: SILENCE_THRESHOLD.max }).optional(),
};

/** Counts the frames of each part, and runs any that were decoded through a process. */
export async function readParts(items: Decoded, processFor?: (format: PcmFormat) => Process): Promise<Part[]> {
  const parts: Part[] = [];
  let process: Process | undefined;
  try {
    for await (const item of items) {
      const part = parts[parts.length - 1];
      if (typeof item === 'number') {
        part.frames += item;
      } else if (item instanceof Uint8Array) {
        part.frames += item.length / frameBytes(part.info.streamFormat);
        process?.write(item);
      } else {
        parts.push({ info: item, frames: 0 });
        process?.finish();
        process?.close();
        process = processFor?.(item.streamFormat);
      }
    }
    process?.finish();
    return parts;
  } finally {
    process?.close();
  }
}

export const durationOf = (parts: readonly Part[]): Time =>
  parts.reduce((sum, part) => sum + framesToTime(part.frames, part.info.streamFormat), 0n);

function tracksOf({ tracks, chosenTrack }: Decoding, { codec, streamFormat }: AudioInfo): TrackInfo[] {
  const { sampleRate, channels } = streamFormat;
  const { language, title } = tracks[chosenTrack - 1] ?? {};
  const chosen = { track: chosenTrack, codec, readable: true, sampleRate, channels, language, title };
  return tracks.length > 0 ? tracks.map((track) => (track.track === chosenTrack ? chosen : track)) : [chosen];
}

const SHORTEST_PAUSE_SECONDS = 0.25;

function silencesOf(survey: SilenceSurvey, silenceDb: number | undefined): Silences {
  const { format } = survey;
  const { thresholdDb, pauses } = survey.finish(silenceDb);
  return {
    thresholdDb,
    pauses: pauses
      .filter(({ start, end }) => end - start >= SHORTEST_PAUSE_SECONDS * format.sampleRate)
      .map(({ start, end }) => ({ start: framesToTime(start, format), end: framesToTime(end, format) })),
  };
}

/** Describes a file or a stream of bytes. Its frames are counted without being decoded. */
export async function probe(
  input: string | URL | AsyncIterable<Uint8Array>,
  options?: ProbeOptions,
): Promise<FileInfo> {
  const { raw, keepGaps, track, measure, waveform, silences, silenceDb } = readOptions('probe', options, rules);
  const source = inputRule.check(input, 'probe: the path');
  const [levels, outline] = [measure ? new Levels() : undefined, waveform ? new Waveform() : undefined];
  let survey: SilenceSurvey | undefined;
  const analyse = (format: PcmFormat) => {
    if (silences) survey ??= new SilenceSurvey(format);
    return sideBySide([
      levels?.open(format, () => {}),
      outline && toDoubles(format, format, (samples) => outline.add(samples, format.channels)),
      survey?.input(format),
    ]);
  };
  const warnings: FileInfo['warnings'][number][] = [];
  const warn = (code: string, message: string) => warnings.push({ code, message });
  const { file, items, close } = await openAudio(source, {
    raw,
    keepGaps,
    track,
    warn,
    keepsMetadata: true,
    firstFrame: measure || waveform || silences ? 0 : Infinity,
  });
  const parts = await readParts(items, file.countsOnly ? undefined : analyse).finally(close);

  const [{ info }] = parts;
  const frames = parts.reduce((sum, part) => sum + part.frames, 0);
  const duration = durationOf(parts);
  return {
    ...info,
    streamFormat: toRawAudio(info.streamFormat, frames),
    frames,
    track: file.chosenTrack,
    tracks: tracksOf(file, info),
    duration,
    ...(await metadataOf(file, info.streamFormat, duration)),
    bext: await readBext(file.wavChunks),
    cues: readCues(file.wavChunks, info.streamFormat.sampleRate),
    warnings,
    measurement: levels?.measurement,
    waveform: outline?.toSvg(typeof source === 'string' ? basename(source) : 'Waveform'),
    silences: survey && silencesOf(survey, silenceDb),
  };
}
