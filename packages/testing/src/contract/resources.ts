// What an element begins behind the runtime's back, such as a bare timer or a request, shows only in the host's list of
// active resources. Node has such a list, and a browser has none.

import { Time } from '@drumhead/core';
import { nextTurn, resolvesWithin } from '../real-time.js';

const POLL_INTERVAL = Time.milliseconds(10);
/** This makes the longest wait about a second, and longer on a busy machine, where the element is slower too. */
const MOST_POLLS = 100;
const POLLS_WITHOUT_LIST = 10;
const HIDDEN_TIMER_WAIT = Time.milliseconds(50);

/** Lists the kinds of the timers, sockets and requests that are active after one turn of the event loop. */
export async function activeResources(): Promise<string[]> {
  await nextTurn();
  return globalThis.process?.getActiveResourcesInfo?.() ?? [];
}

/** Counts the resources of one kind. */
export const countOf = (kind: string, resources: readonly string[]): number =>
  resources.filter((each) => each === kind).length;

/**
 * Waits while the host has more resources of some kind than it had `before`, or while more is `expected`, for about a
 * second at most. Resources of others in the process can only change how long this takes.
 */
export async function waitForResources(before: readonly string[], expected = () => false): Promise<void> {
  const fewestPolls = globalThis.process?.getActiveResourcesInfo === undefined ? POLLS_WITHOUT_LIST : 0;
  for (let poll = 0; poll < MOST_POLLS; poll++) {
    const now = await activeResources();
    const busy = now.some((kind) => countOf(kind, now) > countOf(kind, before));
    if (!busy && !expected() && poll >= fewestPolls) return;
    await resolvesWithin(POLL_INTERVAL, new Promise(() => {}));
  }
}

/**
 * Waits for the timers that have been set since `before`. An older timer that ends meanwhile hides one of those in the
 * count, so where there was any, a short time passes first.
 */
export async function waitForNewTimers(before: readonly string[]): Promise<void> {
  if (before.includes('Timeout')) await resolvesWithin(HIDDEN_TIMER_WAIT, new Promise(() => {}));
  await waitForResources(before);
}
