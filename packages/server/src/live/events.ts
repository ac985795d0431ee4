// What an event does to the sounds of a record, by our own rules and by those of live-audio-mixer. Nothing here plays.

import { refusal } from '../errors.js';

/** What a client asks of a record. */
export interface SoundEvent {
  readonly recordId: string;
  readonly evtId: string;
  /** A number is a type that we do not know. */
  readonly type: 'UNSPECIFIED' | 'PLAY' | 'PAUSE' | 'RESUME' | 'STOP' | 'SEEK' | 'VOLUME' | 'OTHER' | number;
  readonly assetUrl: string;
  readonly loop: boolean;
  readonly volumeDeltaDb: number;
  readonly seekPositionSec: number;
}

/** What the rules need to know of a sound that is loading, playing or paused. */
export interface SoundState {
  readonly evtId: string;
  readonly assetUrl: string;
  /** The sum of its volume steps, which has no bounds. */
  readonly volumeDb: number;
}

/** New settings for a sound. What is left out stays as it is. */
export interface Change {
  readonly state?: 'playing' | 'paused' | 'stopped';
  readonly loop?: boolean;
  readonly volumeDb?: number;
  readonly positionSec?: number;
}

/** What an event comes to. With no change and no start, it is ignored. */
export interface Decision<Sound> {
  readonly changes: readonly (readonly [Sound, Change])[];
  /** The settings of a new sound. */
  readonly start?: Change;
}

export interface EventRules {
  /** Throws if the event is refused. */
  decide<Sound extends SoundState>(event: SoundEvent, sounds: readonly Sound[]): Decision<Sound>;
  /** The gain at which a sound of this volume plays. */
  gainDb(volumeDb: number): number;
}

const LATEST_SEEK_SECONDS = 36_000_000;
const [QUIETEST_DB, LOUDEST_DB] = [-120, 60];
/** At this volume or below, the original plays nothing. */
const COMPAT_SILENT_DB = -60;

const STATES: Partial<Record<SoundEvent['type'], Change>> = {
  PAUSE: { state: 'paused' },
  RESUME: { state: 'playing' },
  STOP: { state: 'stopped' },
};

const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);
const bounded = (volumeDb: number) => clamp(volumeDb, QUIETEST_DB, LOUDEST_DB);

/** No step could undo an infinite one, so that goes only as far as the bound. */
function stepped(volumeDb: number, { volumeDeltaDb }: SoundEvent): number {
  if (Number.isNaN(volumeDeltaDb)) throw refusal('INVALID_REQUEST', 'volumeDeltaDb is not a number.');
  const sum = volumeDb + volumeDeltaDb;
  return Number.isFinite(sum) ? sum : bounded(sum);
}

function positionOf({ seekPositionSec }: SoundEvent): number {
  if (seekPositionSec >= 0 && seekPositionSec <= LATEST_SEEK_SECONDS) return seekPositionSec;
  const problem = `seekPositionSec must be from 0 to ${LATEST_SEEK_SECONDS}, but is ${seekPositionSec}.`;
  throw refusal('INVALID_REQUEST', problem);
}

/** Our own rules. */
export const STANDARD_RULES: EventRules = {
  decide(event, sounds) {
    const { type, evtId, assetUrl, loop } = event;
    const named = sounds.filter((sound) => evtId !== '' && sound.evtId === evtId);
    const found = named.length > 0 ? named : sounds.filter((sound) => sound.assetUrl === assetUrl);
    const changeFound = (change: Change | undefined) => ({
      changes: change ? found.map((sound) => [sound, change] as const) : [],
    });
    switch (type) {
      case 'PLAY':
        return {
          changes: found.filter((sound) => sound.evtId === evtId).map((sound) => [sound, { state: 'stopped' }]),
          start: { loop, volumeDb: stepped(0, event), positionSec: positionOf(event) },
        };
      case 'VOLUME':
        stepped(0, event); // It is refused even if it finds no sound.
        return { changes: found.map((sound) => [sound, { volumeDb: stepped(sound.volumeDb, event) }]) };
      case 'SEEK':
        return changeFound({ positionSec: positionOf(event) });
      case 'OTHER':
        return changeFound({ loop });
      default:
        return changeFound(STATES[type]);
    }
  },
  gainDb: bounded,
};

/** The rules of live-audio-mixer, in which a record plays each URL at most once at a time. */
export const COMPAT_RULES: EventRules = {
  decide(event, sounds) {
    const { type, loop } = event;
    const sound = sounds.find(({ assetUrl }) => assetUrl === event.assetUrl);
    if (!sound)
      return type === 'PLAY' ? { changes: [], start: { loop, volumeDb: stepped(0, event) } } : { changes: [] };
    const change = (settings: Change | undefined) => ({ changes: [[sound, { ...settings, loop }] as const] });
    switch (type) {
      case 'VOLUME':
        return change({ volumeDb: stepped(sound.volumeDb, event) });
      case 'SEEK':
        return change({
          state: 'playing',
          volumeDb: stepped(0, event),
          positionSec: clamp(event.seekPositionSec, 0, LATEST_SEEK_SECONDS),
        });
      default:
        return change(STATES[type]);
    }
  },
  gainDb: (volumeDb) => (volumeDb <= COMPAT_SILENT_DB ? -Infinity : bounded(volumeDb)),
};
