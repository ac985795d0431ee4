export { type OnWorker, type OnWorkerOptions, onWorker } from './on-worker.js';
