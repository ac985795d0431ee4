/** What an error is made of. Its message reads `path: problem fix`. */
export interface ErrorDetails {
  /** What went wrong, as one sentence that shows the offending value. */
  readonly problem: string;
  /** What to do about it. */
  readonly fix?: string | undefined;
  /** The path of the component at fault. Left out, it is filled in when the error crashes a component. */
  readonly path?: string | undefined;
  /** The pad concerned. */
  readonly pad?: string | undefined;
  /** The error that led to this one. */
  readonly cause?: unknown;
}

/** Gives an error that names no component yet the path of the one that it crashed. */
export let locate: (error: DrumheadError, path: string) => void;

/** The base of every error that Drumhead raises. Match on `code`, which is stable; messages may improve. */
export class DrumheadError extends Error {
  /** Names the kind of fault, such as `UNKNOWN_PAD`. */
  readonly code: string;
  /** What went wrong, without the path or the fix. */
  readonly problem: string;
  /** What to do about it. */
  readonly fix: string | undefined;
  /** The pad concerned, if any. */
  readonly pad: string | undefined;
  #path: string | undefined;

  constructor(code: string, { problem, fix, path, pad, cause }: ErrorDetails) {
    super('', cause === undefined ? undefined : { cause });
    this.code = code;
    this.problem = problem;
    this.fix = fix;
    this.pad = pad;
    this.#path = path;
    // The message already holds these, so printing the error should not repeat them.
    for (const key of ['problem', 'fix', 'pad']) Object.defineProperty(this, key, { enumerable: false });
    Object.defineProperty(this, 'name', { value: new.target.name, configurable: true, writable: true });
    this.#compose();
  }

  /** The path of the component at fault, such as `pipeline/voices/mixer`. */
  get path(): string | undefined {
    return this.#path;
  }

  #compose(): void {
    const frames = this.stack?.match(/\n {4}at .*/gs)?.[0] ?? '';
    this.message = [this.#path && `${this.#path}:`, this.problem, this.fix].filter(Boolean).join(' ');
    this.stack = `${this.name} [${this.code}]: ${this.message}${frames}`;
  }

  static {
    locate = (error, path) => {
      if (error.#path !== undefined) return;
      error.#path = path;
      error.#compose();
    };
  }
}

/** An option or argument is missing, unknown or out of range. */
export class OptionError extends DrumheadError {}

/** A spec, a pad declaration or a removal cannot be carried out. */
export class LinkError extends DrumheadError {}

/** A stream format reached a pad that does not accept it. */
export class FormatError extends DrumheadError {}

/** A component did something that its kind, its pad or its state does not allow. */
export class ActionError extends DrumheadError {}

/** A pushing output sent more than its link can hold. */
export class OverflowError extends DrumheadError {}

/** A component threw an error of its own, which is the `cause`. */
export class CrashError extends DrumheadError {}

/** A pipeline can make no more progress. The message says who waits on whom. */
export class StallError extends DrumheadError {}

/** A reply, a link or a shutdown did not come in time. */
export class TimeoutError extends DrumheadError {}
