// Import this in a test file, or list it in vitest's `setupFiles`. It adds the matchers, and shuts down every
// TestingPipeline when the test that started it ends.

import type { MediaBuffer } from '@drumhead/core';
import { expect, onTestFinished } from 'vitest';
import { type AudioComparison, assertSameAudio, type TestAudio } from './audio.js';
import { AssertionError, describe } from './describe.js';
import { matches, type Pattern } from './pattern.js';
import { setAmbientHook } from './test-hooks.js';

declare module 'vitest' {
  // biome-ignore lint/suspicious/noExplicitAny: declarations merge only if their type parameters are the same.
  interface Matchers<T = any> {
    /** Audio, such as the result of `runElement`, equals other audio or a list of samples. */
    toMatchAudio(expected: TestAudio | ArrayLike<number>, options?: AudioComparison): T;
    /** A testing sink, or the result of `runElement`, holds exactly these buffers, in this order. */
    toHaveBuffers(patterns: readonly Pattern<MediaBuffer<unknown>>[]): T;
  }
}

setAmbientHook((cleanup) => {
  try {
    onTestFinished(cleanup);
    return true;
  } catch {
    return false; // Outside a test, as in beforeAll.
  }
});

expect.extend({
  toMatchAudio(actual: TestAudio, expected: TestAudio | ArrayLike<number>, options?: AudioComparison) {
    try {
      assertSameAudio(actual, expected, options);
      return { pass: true, message: () => 'Expected the audio to differ.' };
    } catch (error) {
      if (!(error instanceof AssertionError)) throw error;
      return { pass: false, message: () => error.message };
    }
  },

  toHaveBuffers({ buffers }: { buffers: readonly unknown[] }, patterns: readonly unknown[]) {
    const indexes = Array.from({ length: Math.max(buffers.length, patterns.length) }, (_, index) => index);
    const at = indexes.find((index) => index >= buffers.length || !matches(buffers[index], patterns[index]));
    if (at === undefined) return { pass: true, message: () => 'Expected other buffers than these.' };
    const counts = `Expected ${patterns.length} buffers and got ${buffers.length}.`;
    return {
      pass: false,
      message: () => `${counts} Number ${at} is ${describe(buffers[at])}, not ${describe(patterns[at])}.`,
    };
  },
});
