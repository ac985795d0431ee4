export { type BatchOptions, type JobReport, runBatch } from './batch/batch.js';
export { type BatchWorker, type BatchWorkerOptions, startBatchWorker } from './batch/worker.js';
export { type Failure, ServiceError } from './errors.js';
export type { ServeOptions, UploadOptions } from './live/options.js';
export { type Service, serve } from './live/serve.js';
export { jsonLogger, type LogEntry, type LogFields, type ServiceLogger } from './monitor/log.js';
export type { MonitorOptions } from './monitor/monitor.js';
