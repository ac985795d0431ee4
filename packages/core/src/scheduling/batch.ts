/**
 * An input delivers buffers in a tight loop, and checks this one flag between two of them rather than every reason for
 * stopping. Whatever may be such a reason sets it. One flag serves the thread, since callbacks never nest.
 */
export const batch = { isInterrupted: false };
