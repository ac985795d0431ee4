import type { InputPad, OutputPad } from '../components/pads.js';
import { ActionError } from '../errors.js';
import { Port } from '../graph/port.js';
import type { ElementActor } from '../runtime/element-actor.js';
import type { Task } from '../runtime/scheduler.js';
import type { StreamEvent } from '../stream/event.js';
import { hasType, type StreamFormat } from '../stream/format.js';
import { show } from '../wording.js';
import type { Link } from './link.js';

/** One end of a link. It is a task, whose steps are the element's callbacks for that pad. */
export abstract class ElementPort extends Port<ElementActor> implements Task {
  queued = false;
  stride = 1;
  abstract readonly turn: number;
  abstract override readonly handle: InputPad | OutputPad;
  readonly auto = this.definition.flowControl === 'auto';
  link: Link | undefined;
  streamFormat: StreamFormat | undefined;
  started = false;
  ended = false;
  /** What goes ahead of the link's queue: flushes, async events, and events going upstream. */
  protected readonly inbox: (() => void)[] = [];

  #removed = false;

  abstract run(limit: number): number;

  /** Whether it would take a step if its element let it. */
  protected abstract get hasWork(): boolean;

  rest(): void {
    if (this.listed && (this.inbox.length > 0 || this.hasWork)) this.owner.park(this);
  }

  wake(): void {
    this.owner.runtime.scheduler.wake(this);
  }

  /** Tells the element of an on-request instance. */
  announce(): void {
    const { owner } = this;
    if (this.announced || this.#removed || !this.definition.onRequest) return;
    this.announced = true;
    owner.postChange(() => {
      this.list();
      this.wake();
      owner.call(
        'handlePadAdded',
        () => owner.component.handlePadAdded?.(this.handle),
        () => this.onAdded(),
      );
    });
  }

  protected onAdded(): void {}

  protected remove(): void {
    const { owner } = this;
    if (this.#removed) return;
    this.#removed = true;
    if (!this.announced) return;
    owner.postChange(() => {
      owner.call(
        'handlePadRemoved',
        () => owner.component.handlePadRemoved?.(this.handle),
        () => this.unlist(),
      );
    });
  }

  /** Called when the link is closed. */
  onUnlinked(): void {
    this.link = undefined;
    this.inbox.length = 0;
  }

  postEvent(event: StreamEvent): void {
    this.postAhead(() => this.handleEvent(event));
  }

  protected postAhead(message: () => void): void {
    this.inbox.push(message);
    this.wake();
    this.owner.unpark();
  }

  protected handleEvent(event: StreamEvent): void {
    const { owner } = this;
    owner.call('handleEvent', () => owner.component.handleEvent?.(this.handle, event));
  }

  /** Whether an action on this pad may go ahead. If it is a misuse, the element has crashed. */
  protected mayAct(action: string): boolean {
    const { owner } = this;
    if (owner.phase === 'playing' && this.listed) return true;
    if (!owner.mayAct(action)) return false;
    if (!this.listed) {
      return this.refuse(
        'PAD_REMOVED',
        `used ${action} after the pad was removed`,
        'Let go of it in handlePadRemoved.',
      );
    }
    // A listener that has not been detached yet is no reason to crash an element that is leaving anyway.
    if (owner.phase === 'terminating' && owner.callback === undefined) return false;
    const fix = owner.phase === 'terminating' ? 'It stopped at handleTerminateRequest.' : 'Wait for handlePlaying.';
    return this.refuse('NOT_PLAYING', `used ${action} while not playing`, fix);
  }

  protected maySendEvent(event: unknown): boolean {
    if (!this.mayAct('sendEvent')) return false;
    const fix = 'An event is an object with a type; see defineEvent.';
    return hasType(event) || this.refuse('INVALID_EVENT', `sent ${show(event)} as an event`, fix);
  }

  refuse(code: string, deed: string, fix: string): false {
    const pad = this.label;
    this.owner.refuse(new ActionError(code, { problem: `On pad ${pad}, it ${deed}.`, fix, pad }));
    return false;
  }
}
