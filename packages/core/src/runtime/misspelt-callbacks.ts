// Without a compiler, nothing else tells an author that a method named `handleEndofStream` will never be called.

import type { CallbackName } from '../values/callbacks.js';
import { editDistance } from '../values/wording.js';

const CALLBACKS = Object.keys({
  handleInit: 0,
  handleSetup: 0,
  handlePlaying: 0,
  handleInfo: 0,
  handleTick: 0,
  handleParentNotification: 0,
  handleTerminateRequest: 0,
  handlePadAdded: 0,
  handlePadRemoved: 0,
  handleStreamFormat: 0,
  handleStartOfStream: 0,
  handleBuffer: 0,
  handleEvent: 0,
  handleFlush: 0,
  handleEndOfStream: 0,
  handleDemand: 0,
  handleStopRequest: 0,
  handleChildNotification: 0,
  handleChildSetupCompleted: 0,
  handleChildPlaying: 0,
  handleElementStartOfStream: 0,
  handleElementEndOfStream: 0,
  handleChildPadRemoved: 0,
  handleChildTerminated: 0,
  handleCrashGroupDown: 0,
  handleCall: 0,
} satisfies Record<CallbackName, 0>);

export interface Misspelling {
  readonly written: string;
  readonly meant: string;
}

const byPrototype = new WeakMap<object, Misspelling[]>();

/** The methods, its own or inherited, whose names are very close to that of a callback. */
export function misspeltCallbacksOf(object: object): Misspelling[] {
  const prototype: object | null = Object.getPrototypeOf(object);
  if (!prototype) return [];
  const inherited = byPrototype.get(prototype) ?? misspeltCallbacksOf(prototype);
  byPrototype.set(prototype, inherited);
  const own = Object.getOwnPropertyNames(object).flatMap((written) => {
    const isMethod = typeof Object.getOwnPropertyDescriptor(object, written)?.value === 'function';
    const meant =
      isMethod && !CALLBACKS.includes(written) ? CALLBACKS.find((name) => isNear(written, name)) : undefined;
    // Beside the real callback, a similar name is a helper, such as `handleBuffers`.
    return meant === undefined || Object.hasOwn(object, meant) ? [] : { written, meant };
  });
  return [...own, ...inherited];
}

function isNear(written: string, callback: string): boolean {
  const plain = written.toLowerCase().replace(/(?<=.)_/g, '');
  const allowed = callback.length > 14 ? 2 : 1;
  const isSimilar = /^[^_$]/.test(plain) && Math.abs(plain.length - callback.length) <= allowed;
  if (!isSimilar) return false;
  // Each letter that the callback lacks takes an edit. That rules out most names at a fraction of the cost.
  const meant = callback.toLowerCase();
  return (
    [...plain].filter((letter) => !meant.includes(letter)).length <= allowed && editDistance(plain, meant) <= allowed
  );
}
