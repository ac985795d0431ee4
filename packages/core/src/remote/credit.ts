// A channel's sender may run ahead of its receiver by a window. One number bounds both the bytes and the count in it,
// since a small buffer weighs as much as one of middling size.

import { sizeOf } from '../values/buffer.js';
import type { ChannelItem } from './protocol.js';

export const WINDOW = 2 ** 20;

/** Credit goes back in steps of at least this, so that each side runs in batches. */
export const CREDIT_STEP = WINDOW / 4;

/** Fewer than a link lets a pushing output send at once, so that the arrival of a whole window is no overflow. */
const MOST_BUFFERS = 256;

/** Events and formats weigh little, so that they hold up a channel only when there are very many. */
export function weightOf(item: ChannelItem): number {
  if (item.type === 'buffer') return Math.max(sizeOf(item.buffer.payload), WINDOW / MOST_BUFFERS);
  return item.type === 'event' && item.event.async ? 0 : WINDOW / 2 ** 14;
}
