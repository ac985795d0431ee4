export { Bin } from './components/bin.js';
export {
  type Chain,
  type ChainAtInput,
  type ChainAtOutput,
  type ChildOptions,
  type CompleteChain,
  child,
  type EndingOn,
  type InputProps,
  link,
  linkBinInput,
  type OutputProps,
  type Spec,
} from './components/chain.js';
export { type BackgroundOptions, type CallbackResult, Component } from './components/component.js';
export { Element } from './components/element.js';
export { Endpoint, Filter, Sink, Source } from './components/element-kinds.js';
export { type ChildRef, Parent, type RemovalOptions, type SpecOptions } from './components/parent.js';
export {
  Pipeline,
  run,
  type StartOptions,
  type TerminateOptions,
  type TerminateResult,
} from './components/pipeline.js';
export { Connector, type ConnectorNotification, type ConnectorOptions } from './elements/connector.js';
export { DebugFilter, type DebugOptions, DebugSink, FakeSink } from './elements/debug.js';
export { Funnel, type FunnelOptions } from './elements/funnel.js';
export { Tee } from './elements/tee.js';
export type { PauseBoundary } from './elements/timestamp-lane.js';
export * from './elements/timestamp-queue.js';
export type { Hold } from './inspect/holds.js';
export type { LinkStats, PipelineStats } from './inspect/view.js';
export * from './interop/function-filter.js';
export type { ItemKind } from './interop/items.js';
export * from './interop/iterable-sink.js';
export * from './interop/observable-elements.js';
export * from './interop/push-source.js';
export * from './interop/stream-sink.js';
export * from './interop/stream-source.js';
export type { NodeWritable } from './interop/writers.js';
export type { WorkKind } from './runtime/background-work.js';
export type { CleanupOptions, ResourceGuard, ResourceTag } from './runtime/resource-guard.js';
export type { Logger } from './runtime/runtime.js';
export type { Interval } from './runtime/timers.js';
export type { HoldReason } from './scheduling/gate.js';
export { Clock, type ClockOptions, ProxyClock, type ReadonlyClock } from './time/clock.js';
export type { TimeSource } from './time/time-source.js';
export { type MediaBuffer, toBuffer } from './values/buffer.js';
export type { DemandDetails, EndOfStreamDetails, StreamFormatDetails, TimerId } from './values/callbacks.js';
export {
  ActionError,
  CrashError,
  DrumheadError,
  type ErrorDetails,
  FormatError,
  LinkError,
  OptionError,
  OverflowError,
  StallError,
  TimeoutError,
} from './values/errors.js';
export * from './values/event.js';
export {
  type AcceptedFormats,
  anyFormat,
  anyOf,
  type Constrained,
  type FormatConstraints,
  formatOf,
  type RemoteStream,
  remoteStream,
  type StreamFormat,
} from './values/format.js';
export type { EndReason, StreamItem } from './values/item.js';
export { OptionRule, type OptionsOf, option, readOptions } from './values/options.js';
export type * from './values/pads.js';
export { type PayloadType, payloadOf } from './values/payload-types.js';
export type * from './values/reports.js';
export { type Rounding, Time, type TimeFraction } from './values/time.js';
export { closestName } from './values/wording.js';
