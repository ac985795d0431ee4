import type { Component } from '../components/component.js';
import { looksLikeBuffer, type MediaBuffer } from '../values/buffer.js';
import { option } from '../values/options.js';
import { listOf, show } from '../values/wording.js';

/**
 * What a source is given: bare `'payloads'`, or whole `'buffers'`. With `'auto'`, an object that has a `payload` key is
 * a buffer, and anything else is a payload.
 */
export type ItemKind = 'auto' | 'payloads' | 'buffers';

export const itemsRule = option.oneOf(['auto', 'payloads', 'buffers']).default('auto');

const BUFFER_KEYS = ['payload', 'pts', 'dts', 'metadata'];

/** Returns the function by which a source makes a buffer of each item. It warns once if `'auto'` seems to be wrong. */
export function bufferMaker(source: Component, kind: ItemKind): (item: unknown) => MediaBuffer<unknown> {
  let mayWarn = kind === 'auto';
  return (item) => {
    if (kind === 'payloads' || (kind === 'auto' && !looksLikeBuffer(item))) return { payload: item };
    const others = mayWarn ? Object.keys(item as object).filter((key) => !BUFFER_KEYS.includes(key)) : [];
    if (others.length > 0) {
      mayWarn = false;
      const problem = `It took an object with a payload key for a buffer, so its ${listOf(others.map(show))} are not in the payload.`;
      source.warn(
        'AMBIGUOUS_ITEM',
        `${problem} Give it items: 'payloads' to send objects whole, or items: 'buffers' if this is meant.`,
      );
    }
    return item as MediaBuffer<unknown>;
  };
}
