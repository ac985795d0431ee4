/** What node:test, or vitest, passes to a test. */
export type TestContext =
  | {
      /** How node:test takes work for the end of a test. */
      after(cleanup: () => Promise<void>): void;
    }
  | {
      /** How vitest does. */
      onTestFinished(cleanup: () => Promise<void>): void;
    };

type Register = (cleanup: () => Promise<void>) => boolean;

let ambient: Register = () => false;

/** Lets a runner's adapter learn of every pipeline. `register` returns whether a test is running. */
export function setAmbientHook(register: Register): void {
  ambient = register;
}

/** Returns whether there is a runner to call `cleanup`. */
export function whenTestEnds(context: TestContext | undefined, cleanup: () => Promise<void>): boolean {
  if (!context) return ambient(cleanup);
  if ('onTestFinished' in context) context.onTestFinished(cleanup);
  else context.after(cleanup);
  return true;
}
