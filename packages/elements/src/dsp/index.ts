export { toBytes, toFloat32, toInt16 } from './bytes.js';
export { kernelMemory } from './memory.js';
export { OverlapAdd } from './overlap-add.js';
export { RingBuffer } from './ring-buffer.js';
export { type StretchOptions, stretch } from './stretch/stretch.js';
export { type WindowShape, windowOf } from './windows.js';
