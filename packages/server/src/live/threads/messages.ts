// What the main thread and a record's thread say to each other. Each record has a channel of its own.

import type { MessagePort } from 'node:worker_threads';
import type { Time } from '@drumhead/core';
import type { Failure } from '../../errors.js';
import type { RECORD_FORMATS } from '../formats.js';

/** The shape of every record's audio, which has 16-bit samples. */
export const RECORD_SHAPE = { sampleRate: 48_000, channels: 2 } as const;

export interface RecordSettings {
  readonly path: string;
  readonly format: keyof typeof RECORD_FORMATS;
  readonly maxDuration: Time;
}

/** Has a thread start a record. */
export interface ToThread extends RecordSettings {
  readonly port: MessagePort;
}

/** A thread sends this once it can take records, and then every second. */
export interface FromThread {
  /** The longest that its event loop was late since the last time. */
  readonly delaySeconds: number;
}

/** New settings for a sound's player. What is left out stays as it is. */
export interface Controls {
  readonly state?: 'playing' | 'paused' | 'stopped' | undefined;
  readonly loop?: boolean | undefined;
  readonly gainDb?: number | undefined;
  readonly positionSec?: number | undefined;
}

/** A `sound` is a number that the main thread gives it. A `ping` is answered with a `pong`. */
export type ToRecord =
  | { readonly type: 'play' | 'control'; readonly sound: number; readonly controls: Controls }
  | { readonly type: 'sendAudio'; readonly wanted: boolean }
  | { readonly type: 'ping' | 'finish' };

/**
 * - `'read'`: it wants its asset from the start, through this port.
 * - `'loaded'`: its asset has turned out to be audio.
 * - `'played'`: it has reached its end, and takes no more controls.
 * - `'hole'`: it should have sounded `at` this time of the record, and was silent for this `length`.
 * - `'gone'`: it has left the record, and reads its asset no more.
 */
export type SoundNews = { readonly sound: number } & (
  | { readonly type: 'read'; readonly port: MessagePort }
  | { readonly type: 'loaded' | 'played' }
  | { readonly type: 'hole'; readonly at: Time; readonly length: Time }
  | { readonly type: 'gone'; readonly failure: Failure | undefined }
);

/** `'expired'` says that it stops by itself, at its longest duration. `'ended'` comes last, when the file is closed. */
export type FromRecord =
  | SoundNews
  | { readonly type: 'started' | 'expired' | 'pong' }
  | { readonly type: 'audio'; readonly samples: Uint8Array; readonly frame: number }
  | { readonly type: 'warning'; readonly message: string }
  | { readonly type: 'ended'; readonly failure: Failure | undefined };
