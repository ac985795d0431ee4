import type { Mark } from '../values/event.js';
import type { Time } from '../values/time.js';

/** How far an output has played. */
export interface Reached extends Mark {
  readonly beyond?: Time;
}

/** The marks of one source that not all outputs have answered yet. */
interface Account<Output> {
  /** The serial of the latest mark that was sent, and of the latest before a flush. */
  sent: number;
  flushed: number;
  readonly latest: Map<Output, Reached>;
  /** Answers to marks from before the flush. An answer to a later mark says nothing of the audio that was discarded. */
  readonly beforeFlush: Map<Output, Reached>;
  answered?: Reached;
}

const isBefore = (a: Reached, b: Reached) =>
  a.serial === b.serial ? (a.beyond ?? 0n) < (b.beyond ?? 0n) : a.serial < b.serial;

/** Works out which playback marks all the outputs of an element have reached, when each output is sent all of them. */
export class SharedMarks<Output> {
  readonly #answer: (reached: Reached) => void;
  readonly #outputs = new Set<Output>();
  readonly #accounts = new Map<string, Account<Output>>();

  constructor(answer: (reached: Reached) => void) {
    this.#answer = answer;
  }

  /** The output is new, or has been flushed by itself. Either way it will not answer the marks so far. */
  restart(output: Output): void {
    this.#outputs.add(output);
    for (const [source, account] of this.#accounts) {
      account.latest.set(output, { source, serial: account.sent });
      this.#review(source, account);
    }
  }

  remove(output: Output): void {
    this.#outputs.delete(output);
    for (const [source, account] of this.#accounts) {
      account.latest.delete(output);
      account.beforeFlush.delete(output);
      this.#review(source, account);
    }
  }

  /** A mark has been sent to every output. With no outputs, it is answered at once. */
  onMark({ source, serial }: Mark): void {
    const account = this.#accounts.get(source) ?? { sent: 0, flushed: -1, latest: new Map(), beforeFlush: new Map() };
    this.#accounts.set(source, account);
    account.sent = serial;
    if (this.#outputs.size === 0) this.#review(source, account);
  }

  onAnswer(output: Output, reached: Reached): void {
    const account = this.#accounts.get(reached.source);
    const previous = account?.latest.get(output);
    if (!account || (previous && isBefore(reached, previous))) return;
    account.latest.set(output, reached);
    if (reached.serial <= account.flushed) account.beforeFlush.set(output, reached);
    this.#review(reached.source, account);
  }

  /** Every output has been flushed. */
  onFlush(): void {
    for (const account of this.#accounts.values()) {
      account.flushed = account.sent;
      for (const [output, reached] of account.latest) account.beforeFlush.set(output, reached);
    }
  }

  #review(source: string, account: Account<Output>): void {
    let least = this.#leastOf(account.latest, source, account.sent);
    if (least && least.serial <= account.flushed) least = this.#leastOf(account.beforeFlush, source, account.flushed);
    if (!least || (account.answered && !isBefore(account.answered, least))) return;
    account.answered = least;
    if (least.serial >= account.sent) this.#accounts.delete(source);
    this.#answer(least);
  }

  #leastOf(answers: Map<Output, Reached>, source: string, serial: number): Reached | undefined {
    let least: Reached | undefined;
    for (const output of this.#outputs) {
      const reached = answers.get(output);
      if (!reached) return undefined;
      if (!least || isBefore(reached, least)) least = reached;
    }
    return least ?? { source, serial };
  }
}
