import type { MediaBuffer } from '@drumhead/core';

interface Receiver {
  handleBuffer(pad: never, buffer: MediaBuffer): unknown;
}

/**
 * Whether a built-in element may recycle what it receives. It may not once a subclass has overridden `handleBuffer`,
 * since that sees the payloads too, and may keep them.
 */
export const mayRecycle = (element: Receiver, { prototype }: { readonly prototype: Receiver }): boolean =>
  element.handleBuffer === prototype.handleBuffer;
