import { option } from '@drumhead/core';

/** The thread that asks counts as one. */
export const threadsRule = option.integer({ min: 1, max: 1024 });

/** Past this, the thread that hands out the work cannot keep up. */
export const MOST_THREADS_BY_DEFAULT = 8;
