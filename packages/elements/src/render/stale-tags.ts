import { Time } from '@drumhead/core';
import type { TagLists } from '../codecs/tags/metadata.js';

/** What a render does to the sound of a lone file. */
export interface Changes {
  /** Whether its loudness or its peak may differ. */
  readonly level: boolean;
  /** Whether any of it is cut, moved or repeated. */
  readonly timing: boolean;
  readonly pitch: boolean;
  /** How many times as fast it plays. */
  readonly pace: number;
  /** That of the output, if it is known. */
  readonly duration: Time | undefined;
}

/** These describe how the input was encoded, so they hold for no other file. */
const OF_ENCODING =
  /^(encoder|encoder[ _]?(options|settings)|encoding params|itunsmpb|tsiz|tflt|mp3gain_.*|major_brand|minor_version|compatible_brands)$/i;
const OF_LEVEL = /^(replaygain_.*|r128_.*_gain|itunnorm)$/i;
const OF_TIMING = /^(cuesheet|acoustid_fingerprint)$/i;
const OF_PITCH = /^(tkey|key|initial_?key)$/i;
/** In milliseconds. */
const LENGTH = /^tlen$/i;

function correctValues(name: string, values: readonly string[], changes: Changes): readonly string[] {
  const { level, timing, pitch, pace, duration } = changes;
  if (OF_ENCODING.test(name) || (level && OF_LEVEL.test(name))) return [];
  if ((timing && OF_TIMING.test(name)) || (pitch && OF_PITCH.test(name))) return [];
  if (LENGTH.test(name) && timing) return duration === undefined ? [] : [`${Time.asMilliseconds(duration, 'round')}`];
  if (name === 'bpm' && pace !== 1) return values.flatMap((bpm) => (+bpm > 0 ? [`${Math.round(+bpm * pace)}`] : []));
  return values;
}

/** The tags that still hold after the changes, with the length and the tempo worked out anew. */
export function withoutStaleTags(tags: TagLists, changes: Changes): TagLists {
  const corrected = Object.entries(tags).map(([name, values]) => [name, correctValues(name, values, changes)] as const);
  return Object.fromEntries(corrected.filter(([, values]) => values.length > 0));
}
