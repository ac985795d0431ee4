import { type Component, Time } from '@drumhead/core';

/** How long the first mark may go unanswered. Nothing lies ahead of it, so even a sink that takes nothing answers. */
const FIRST_ANSWER_SECONDS = 5;
/** How long answers may cease for. The cause may be harmless then, such as a sink that is paused. */
const LATER_ANSWER_SECONDS = 30;

const FIX = 'A filter that overrides handleEvent must pass the events that it does not know to super.handleEvent.';

/** Warns when the marks of a queue are not answered. It counts ticks, so a stall of the process counts as one second. */
export class AnswerWatch {
  readonly #owner: Component;
  #state: 'new' | 'answered' | 'unanswered' = 'new';
  #seconds = 0;
  #running = false;

  constructor(owner: Component) {
    this.#owner = owner;
  }

  /** Whether it has concluded that marks are lost on the way. An answer changes its mind. */
  get unanswered(): boolean {
    return this.#state === 'unanswered';
  }

  /** Whether there has been an answer since the last tick but one, which is at least a second. */
  get answersAreComing(): boolean {
    return this.#state === 'answered' && this.#seconds < 2;
  }

  /** A mark awaits its answer. */
  start(): void {
    if (this.#running || this.unanswered) return;
    this.#running = true;
    this.#owner.startTimeout('answers', Time.seconds(1));
  }

  /** No mark awaits an answer. */
  stop(): void {
    if (this.#running) this.#owner.stopTimer('answers');
    this.#running = false;
    if (this.#state === 'answered') this.#seconds = 0;
  }

  onAnswer(): void {
    this.#state = 'answered';
    this.#seconds = 0;
  }

  /** `waiting` names an item of which no more will be sent, and which awaits an answer. */
  onTick(waiting: string | undefined): void {
    this.#running = false;
    if (this.#state === 'new' || waiting) this.#seconds++;
    if (this.#state === 'new' && this.#seconds >= FIRST_ANSWER_SECONDS) {
      this.#state = 'unanswered';
      const problem = `Nothing downstream has answered its PlaybackMark events for ${FIRST_ANSWER_SECONDS} s, so audio counts as played once it is sent.`;
      this.#owner.warn('MARKS_UNANSWERED', `${problem} ${FIX}`);
    } else if (waiting && this.#seconds === LATER_ANSWER_SECONDS) {
      const problem = `${waiting} has been sent, but none of it has been reported as played for ${LATER_ANSWER_SECONDS} s. Either playback is paused, or a filter loses PlaybackMark or MarkReached events.`;
      this.#owner.warn('MARKS_UNANSWERED', `${problem} ${FIX}`);
    }
    this.start();
  }
}
