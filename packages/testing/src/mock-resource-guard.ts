import type { CleanupOptions, Component, ResourceGuard, ResourceTag } from '@drumhead/core';
import type { Pattern } from './pattern.js';
import { Recorder, type WaitOptions } from './recorder.js';

/** One call to a {@link MockResourceGuard}. */
export interface GuardCall {
  readonly method: 'register' | 'unregister' | 'cleanup';
  readonly tag: ResourceTag | undefined;
  /** What `register` was given. */
  readonly cleanup?: () => unknown;
}

let recorderOf: (guard: MockResourceGuard) => Recorder<GuardCall>;

/** A resource guard that records its calls and runs nothing. */
export class MockResourceGuard implements ResourceGuard {
  readonly #recorder = new Recorder<GuardCall>();

  static {
    recorderOf = (guard) => guard.#recorder;
  }

  /** Every call so far. */
  get calls(): readonly GuardCall[] {
    return this.#recorder.all;
  }

  /** Makes this the `resourceGuard` of a component that has not started, and returns the component. */
  install<Subject extends Component>(component: Subject): Subject {
    return Object.defineProperty(component, 'resourceGuard', { value: this, configurable: true });
  }

  register(cleanup: () => unknown, { tag = Symbol('resource') }: CleanupOptions = {}): ResourceTag {
    this.#recorder.add({ method: 'register', tag, cleanup });
    return tag;
  }

  unregister(tag: ResourceTag): void {
    this.#recorder.add({ method: 'unregister', tag });
  }

  async cleanup(tag?: ResourceTag): Promise<void> {
    this.#recorder.add({ method: 'cleanup', tag });
  }
}

/** Waits for a call to a mock guard, past or future. */
export type GuardAssertion<Result> = (
  guard: MockResourceGuard,
  pattern?: Pattern<GuardCall>,
  options?: WaitOptions,
) => Promise<Result>;

function calls(method: GuardCall['method']): [GuardAssertion<GuardCall>, GuardAssertion<void>] {
  const pick = (call: GuardCall): [GuardCall] | false => call.method === method && [call];
  const what = `a call to ${method}`;
  return [
    (guard, pattern, options) => recorderOf(guard).assert({ what, pick, pattern }, options),
    (guard, pattern, options) => recorderOf(guard).refute({ what, pick, pattern }, options),
  ];
}

export const [
  /** A function was registered. */
  assertResourceGuardRegister,
  /** The opposite of {@link assertResourceGuardRegister}. */
  refuteResourceGuardRegister,
] = calls('register');
export const [
  /** A tag was unregistered. */
  assertResourceGuardUnregister,
  /** The opposite of {@link assertResourceGuardUnregister}. */
  refuteResourceGuardUnregister,
] = calls('unregister');
export const [
  /** A cleanup was asked for. */
  assertResourceGuardCleanup,
  /** The opposite of {@link assertResourceGuardCleanup}. */
  refuteResourceGuardCleanup,
] = calls('cleanup');
