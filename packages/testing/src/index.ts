export * from './assertions.js';
export { type AudioComparison, assertSameAudio, samplesOf, type TestAudio } from './audio.js';
export { elementContract } from './contract/contract.js';
export type { ContractInput, ContractOptions, ContractOutput, ContractPoint } from './contract/options.js';
export { AssertionError } from './describe.js';
export type { TestingSourceOptions, TestOutput } from './elements/feed.js';
export { makeDemand, type SinkLogEntry, type TestingSinkOptions } from './elements/intake.js';
export { TestingEndpoint, TestingEndpoint as Endpoint, TestingSink, TestingSink as Sink } from './elements/sinks.js';
export {
  TestingDynamicSource,
  TestingDynamicSource as DynamicSource,
  TestingSource,
  TestingSource as Source,
} from './elements/sources.js';
export {
  type ElementResult,
  type ElementRun,
  type OutputRun,
  type RunElementOptions,
  runElement,
  type TestInput,
  type TestOutputPad,
} from './harness.js';
export * from './mock-resource-guard.js';
export type { Pattern } from './pattern.js';
export type { AboutChild, Assertion } from './queries.js';
export type { WaitOptions } from './recorder.js';
export type { TestContext } from './test-hooks.js';
export { TestingPipeline, TestingPipeline as Pipeline, type TestingPipelineOptions } from './testing-pipeline.js';
