export type { PlayResult, QueuedItem } from './item.js';
export type { PlayInput } from './item-input.js';
export { type EnqueueOptions, PlayQueue, type PlayQueueOptions } from './play-queue.js';
