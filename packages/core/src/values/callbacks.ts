import type { MediaBuffer } from './buffer.js';
import type { StreamEvent } from './event.js';
import type { StreamFormat } from './format.js';
import type { EndReason } from './item.js';
import type { AmountUnit, BinPad, InputPad, OutputPad } from './pads.js';
import type { ChildExit, CrashGroupReport, PadName } from './reports.js';

/** Names one of a component's timers. */
export type TimerId = string | number;

/** The last argument of `handleStreamFormat`. */
export interface StreamFormatDetails {
  /** The format that this one replaces. */
  readonly oldStreamFormat: StreamFormat | undefined;
}

/** The last argument of `handleEndOfStream`. */
export interface EndOfStreamDetails {
  readonly reason: EndReason;
}

/** The last argument of `handleDemand`. */
export interface DemandDetails {
  /** How much of the demand is new since the last `handleDemand`. */
  readonly incomingDemand: number;
}

/** All that the runtime knows of a component: the callbacks that it may have. The public classes document them. */
export interface Callbacks {
  handleInit?(): unknown;
  handleSetup?(): unknown;
  handlePlaying?(): unknown;
  handleInfo?(message: unknown): unknown;
  handleTick?(id: TimerId): unknown;
  handleParentNotification?(notification: unknown): unknown;
  handleTerminateRequest?(): unknown;

  handlePadAdded?(pad: BinPad): unknown;
  handlePadRemoved?(pad: BinPad): unknown;
  handleStreamFormat?(pad: InputPad, format: StreamFormat, details: StreamFormatDetails): unknown;
  handleStartOfStream?(pad: InputPad): unknown;
  handleBuffer?(pad: InputPad, buffer: MediaBuffer<unknown>): unknown;
  handleEvent?(pad: InputPad | OutputPad, event: StreamEvent): unknown;
  handleFlush?(pad: InputPad): unknown;
  handleEndOfStream?(pad: InputPad, details: EndOfStreamDetails): unknown;
  handleDemand?(pad: OutputPad, size: number, unit: AmountUnit, details: DemandDetails): unknown;
  handleStopRequest?(): unknown;

  handleChildNotification?(notification: unknown, child: string): unknown;
  handleChildSetupCompleted?(child: string): unknown;
  handleChildPlaying?(child: string): unknown;
  handleElementStartOfStream?(child: string, pad: PadName): unknown;
  handleElementEndOfStream?(child: string, pad: PadName, details: EndOfStreamDetails): unknown;
  handleChildPadRemoved?(child: string, pad: PadName): unknown;
  handleChildTerminated?(child: string, exit: ChildExit): unknown;
  handleCrashGroupDown?(group: string, report: CrashGroupReport): unknown;
  handleCall?(message: unknown, reply: (value: unknown) => void): unknown;
}

export type CallbackName = keyof Callbacks;

/** A callback's name, followed by its arguments. */
export type Call = { [Name in CallbackName]: [Name, ...Parameters<Required<Callbacks>[Name]>] }[CallbackName];
