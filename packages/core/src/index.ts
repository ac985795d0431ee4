export { Bin } from './components/bin.js';
export { type CallbackResult, Component } from './components/component.js';
export {
  type DemandDetails,
  Element,
  type EndOfStreamDetails,
  type StreamFormatDetails,
} from './components/element.js';
export { Endpoint, Filter, Sink, Source } from './components/element-kinds.js';
export type * from './components/pads.js';
export { type ChildRef, Parent, type RemovalOptions } from './components/parent.js';
export {
  Pipeline,
  run,
  type StartOptions,
  type TerminateOptions,
  type TerminateResult,
} from './components/pipeline.js';
export type { CleanupOptions, ResourceGuard, ResourceTag } from './components/resource-guard.js';
export { Connector, type ConnectorNotification, type ConnectorOptions } from './elements/connector.js';
export { DebugFilter, type DebugOptions, DebugSink, FakeSink } from './elements/debug.js';
export { Funnel, type FunnelOptions } from './elements/funnel.js';
export { Tee } from './elements/tee.js';
export type { PauseBoundary } from './elements/timestamp-lane.js';
export * from './elements/timestamp-queue.js';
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
} from './errors.js';
export type * from './inspect/events.js';
export type { LinkStats, PipelineStats } from './inspect/view.js';
export * from './interop/function-filter.js';
export * from './interop/iterable-sink.js';
export * from './interop/observable-elements.js';
export * from './interop/stream-sink.js';
export * from './interop/stream-source.js';
export type { NodeWritable } from './interop/writers.js';
export { OptionRule, type OptionsOf, option, readOptions } from './options.js';
export type { Logger } from './runtime/runtime.js';
export type { Interval, TimerId } from './runtime/timers.js';
export {
  type Chain,
  type ChainAtInput,
  type ChainAtOutput,
  type CompleteChain,
  child,
  type EndingOn,
  type InputProps,
  link,
  linkBinInput,
  type OutputProps,
  type Spec,
} from './spec/chain.js';
export type { SpecOptions } from './spec/spec-options.js';
export { type MediaBuffer, toBuffer } from './stream/buffer.js';
export * from './stream/event.js';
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
} from './stream/format.js';
export type { EndReason, StreamItem } from './stream/item.js';
export { Clock, type ClockOptions, ProxyClock, type ReadonlyClock } from './time/clock.js';
export { type Rounding, Time, type TimeFraction } from './time/time.js';
export type { TimeSource } from './time/time-source.js';
export { closestName } from './wording.js';
