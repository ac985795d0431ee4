import type { DrumheadError } from './errors.js';
import type { EndReason } from './item.js';
import type { PadId } from './pads.js';

/** How a child ended. */
export interface ChildExit {
  /** `'killed'` means that another member of its crash group crashed. */
  readonly reason: 'normal' | 'crashed' | 'killed';
  /** The crash: its own, or the one that took its group down. */
  readonly error?: DrumheadError;
  /** Its crash group, or else its group. */
  readonly group?: string;
  /** The member whose crash took the group down. */
  readonly crashInitiator?: string;
}

/** What became of a crash group. */
export interface CrashGroupReport {
  /** The member that crashed. */
  readonly crashInitiator: string;
  readonly error: DrumheadError;
  /** Everyone who went down, the initiator first. */
  readonly members: readonly string[];
}

/** The pad instance that a report is about. */
export interface PadName {
  readonly name: string;
  readonly id?: PadId | undefined;
}

/** What a parent has been told. Each is emitted after the parent's own callback for it has finished. */
export type ParentReport =
  | { readonly type: 'notification'; readonly child: string; readonly notification: unknown }
  | { readonly type: 'childSetupCompleted'; readonly child: string }
  | { readonly type: 'childPlaying'; readonly child: string }
  | { readonly type: 'startOfStream'; readonly child: string; readonly pad: PadName }
  | { readonly type: 'endOfStream'; readonly child: string; readonly pad: PadName; readonly reason: EndReason }
  | { readonly type: 'childPadRemoved'; readonly child: string; readonly pad: PadName }
  | ({ readonly type: 'childTerminated'; readonly child: string } & ChildExit)
  | ({ readonly type: 'crashGroupDown'; readonly group: string } & CrashGroupReport);

/** What a component itself went through. */
export type ComponentReport =
  | { readonly type: 'setupCompleted' }
  | { readonly type: 'playing' }
  | { readonly type: 'info'; readonly message: unknown }
  | { readonly type: 'warning'; readonly code: string; readonly message: string }
  /** A link into the component overflowed. `dropped` counts buffers since the link was made. */
  | { readonly type: 'drop'; readonly from: string; readonly to: string; readonly dropped: number }
  | { readonly type: 'crash'; readonly error: DrumheadError }
  | { readonly type: 'terminated'; readonly reason: ChildExit['reason'] };

/** One entry of `pipeline.events$`. `path` is that of the component concerned, or of the parent that was told. */
export type PipelineEvent = { readonly path: string } & (ComponentReport | ParentReport);
