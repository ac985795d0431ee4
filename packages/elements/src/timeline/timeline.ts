import type { Time } from '@drumhead/core';
import type { HeaderlessFormat } from '../codecs/headerless.js';
import type { TagValues } from '../codecs/tags/metadata.js';
import type { FadeCurve } from '../dsp/effects/curves.js';
import type { Clipping } from '../dsp/mix/bus.js';
import type { MethodChoice } from '../dsp/stretch/method-choice.js';
import type { Pace } from '../dsp/stretch/settings.js';

/** A `Time`, a number of seconds, or text such as `250ms`, `1m30s` or `1:02.5`. */
export type TimelineTime = Time | number | string;

/** How a note's level rises and falls. What it leaves out takes no time, or is full. */
export interface Envelope {
  readonly attack?: TimelineTime | undefined;
  readonly decay?: TimelineTime | undefined;
  /** The level after the decay, from 0 to 1. */
  readonly sustain?: number | undefined;
  /** How long it takes to die away after the clip's end, past which the audio goes on for that long. */
  readonly release?: TimelineTime | undefined;
}

/**
 * What any clip can have. They act in this order: `from` and `to`, the removal of silence, `loop`, the pace, `duration`,
 * and the levels.
 */
export interface ClipSettings extends Pace, MethodChoice {
  /** When it starts. */
  readonly at?: TimelineTime | undefined;
  /** Which part of its audio to play, in the audio's own time. */
  readonly from?: TimelineTime | undefined;
  readonly to?: TimelineTime | undefined;
  /** Removes the silence at the start and the end of that part. */
  readonly trimSilence?: boolean | undefined;
  /** Shortens any longer silence in that part to this, in the audio's own time. */
  readonly maxPause?: TimelineTime | undefined;
  /** The RMS level under which its audio is silence. By default it is chosen to suit the audio, from -70 to -40. */
  readonly silenceDb?: number | undefined;
  /** Repeats that part without a gap: for its `duration`, or until the last clip beside it that does not loop has ended. */
  readonly loop?: boolean | undefined;
  /** The longest that it lasts. */
  readonly duration?: TimelineTime | undefined;
  /** Evens it out at this loudness, in LUFS, as a `Leveler` does. Its gain, pan and fades come afterwards. */
  readonly level?: number | undefined;
  readonly gainDb?: number | undefined;
  readonly pan?: number | undefined;
  readonly fadeIn?: TimelineTime | undefined;
  readonly fadeOut?: TimelineTime | undefined;
  /** By default `'linear'`. */
  readonly fadeCurve?: FadeCurve | undefined;
  readonly envelope?: Envelope | undefined;
  /** How far it drops while the clips beside it that have no `duckDb` are sounding. -9 and 9 mean the same. */
  readonly duckDb?: number | undefined;
}

/** A clip that plays a file. */
export interface FileClip extends ClipSettings {
  /** A path, or a stream of the file's bytes. */
  readonly file: string | URL | AsyncIterable<Uint8Array>;
  /** The format of a file that has no header. */
  readonly raw?: HeaderlessFormat | undefined;
  /** Keeps as silence the pauses that a recording has only in its timestamps. */
  readonly keepGaps?: boolean | undefined;
  /** Which of the file's sound tracks to play, counting from 1. */
  readonly track?: number | undefined;
}

/** A clip that plays other clips, whose times count from its start. */
export interface GroupClip extends ClipSettings {
  readonly clips: readonly Clip[];
}

/** A sound, and when and how to play it. */
export type Clip = FileClip | GroupClip;

/** A named part of what a timeline renders. */
export interface TimelineChapter {
  readonly title: string;
  readonly start: TimelineTime;
  /** By default the start of the next, or the end of the output. */
  readonly end?: TimelineTime | undefined;
}

/** Clips, and how to mix them. As JSON it is a stored format, described by {@link timelineSchema}. */
export interface Timeline {
  /** A file must state it. */
  readonly version?: 1 | undefined;
  /** By default the highest among the files. */
  readonly sampleRate?: number | undefined;
  /** By default the most among the files. */
  readonly channels?: number | undefined;
  /** `'average'` divides the mix by the number of clips at the top. By default `'sum'`. */
  readonly combine?: 'sum' | 'average' | undefined;
  /** By default `'limit'`, except for a lone file, which is clamped to integers and kept as it is in floats. */
  readonly clipping?: Clipping | undefined;
  /** They replace tags of the same name that a lone file has. An empty value removes one. */
  readonly tags?: TagValues | undefined;
  /** In the time of the output. They replace those of a lone file. */
  readonly chapters?: readonly TimelineChapter[] | undefined;
  readonly clips: readonly Clip[];
}
