// What the service tells its clients about records. These are the messages of drumhead.proto.

import type { Failure } from '../errors.js';

/** What a record tells its listeners: a block of audio, or that one of its sounds has failed. */
export type RecordNews =
  | {
      readonly audio: {
        /** Interleaved, 16-bit and little-endian. */
        readonly samples: Uint8Array;
        /** Where in the record they start, which shows any that were missed. */
        readonly frame: number;
        readonly sampleRate: number;
        readonly channels: number;
      };
    }
  | { readonly failure: Failure & { readonly evtId: string } };

/** A record, as the call `List` describes it. */
export interface RecordSummary {
  readonly recordId: string;
  /** `'EXPIRED'` means that it was stopped at the service's longest duration. */
  readonly state: 'RUNNING' | 'EXPIRED' | 'FAILED';
  /** The name of its file. */
  readonly file: string;
  /** In UTC, such as `2026-01-31T09:30:00.000Z`. */
  readonly startedAt: string;
  /** Those that are loading, playing or paused. */
  readonly sounds: readonly { readonly evtId: string; readonly asset: string; readonly volumeDb: number }[];
  /** Why it has failed, or else empty. */
  readonly failure: string;
}
