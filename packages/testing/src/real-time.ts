import { Time } from '@drumhead/core';

// Captured now, so that a test's fake timers cannot hang an assertion.
const { setTimeout, clearTimeout } = globalThis;

export const DEFAULT_TIMEOUT = Time.seconds(2);

/** Whether `work` resolves before `timeout` has passed on the host's clock. */
export function resolvesWithin(timeout: Time, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(false), Time.asMilliseconds(timeout));
    work.then(() => resolve(true), reject).finally(() => clearTimeout(timer));
  });
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}
