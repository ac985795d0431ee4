import type { LinkEnd } from '../flow/link-end.js';
import { ActionError } from '../values/errors.js';
import type { StreamEvent } from '../values/event.js';
import { hasType } from '../values/format.js';
import type { InputPad, OutputPad } from '../values/pads.js';
import { show } from '../values/wording.js';
import type { ElementActor } from './element-actor.js';
import { Port } from './port.js';

/** A pad of an element. It calls the element's callbacks for what its link delivers, and checks the element's actions. */
export abstract class ElementPort extends Port<ElementActor> {
  abstract override readonly handle: InputPad | OutputPad;
  abstract override readonly end: LinkEnd;
  #isAnnounced = false;
  #isRemoved = false;

  /** Whether `handlePadAdded` has been called for it, or is about to be. */
  protected get isAnnounced(): boolean {
    return this.#isAnnounced;
  }

  override setListed(isListed: boolean): void {
    super.setListed(isListed);
    this.owner.setListed(this, isListed);
  }

  announce(): void {
    const { owner } = this;
    if (this.#isAnnounced || this.#isRemoved || !this.definition.onRequest) return;
    this.#isAnnounced = true;
    owner.postChange(() => {
      this.setListed(true);
      this.end.wake();
      owner.callbacks.run(['handlePadAdded', this.handle], () => this.onAdded());
    });
  }

  protected onAdded(): void {}

  protected remove(): void {
    const { owner } = this;
    if (this.#isRemoved) return;
    this.#isRemoved = true;
    if (!this.#isAnnounced) return;
    owner.postChange(() => owner.callbacks.run(['handlePadRemoved', this.handle], () => this.setListed(false)));
  }

  onEvent(event: StreamEvent): void {
    this.owner.callbacks.run(['handleEvent', this.handle, event]);
  }

  /** Whether an action on this pad may go ahead. If it is a misuse, the element has crashed. */
  protected mayAct(action: string): boolean {
    const { owner } = this;
    const { state } = owner.life;
    if (state === 'playing' && this.isListed) return true;
    if (!owner.mayAct(action)) return false;
    if (!this.isListed) {
      const fix = 'Let go of it in handlePadRemoved.';
      return this.refuse('PAD_REMOVED', `used ${action} after the pad was removed`, fix);
    }
    // A listener that has not been detached yet is no reason to crash an element that is leaving anyway.
    if (state === 'terminating' && owner.callbacks.running === undefined) return false;
    const fix = state === 'terminating' ? 'It stopped at handleTerminateRequest.' : 'Wait for handlePlaying.';
    return this.refuse('NOT_PLAYING', `used ${action} while not playing`, fix);
  }

  /** Whether the element may use an action that needs a certain flow control. */
  protected mayActAs(needed: 'manual' | 'auto', action: string, fix: string): boolean {
    const { flowControl, direction } = this.definition;
    if (!this.mayAct(action)) return false;
    const code = needed === 'manual' ? 'NOT_MANUAL' : 'NOT_AUTO';
    return flowControl === needed || this.refuse(code, `used ${action}, but that ${direction} is ${flowControl}`, fix);
  }

  protected maySendEvent(event: unknown): boolean {
    if (!this.mayAct('sendEvent')) return false;
    const fix = 'An event is an object with a type; see defineEvent.';
    return hasType(event) || this.refuse('INVALID_EVENT', `sent ${show(event)} as an event`, fix);
  }

  /** Crashes the element for what it `did` on this pad. */
  refuse(code: string, did: string, fix: string): false {
    const pad = this.label;
    this.owner.refuse(new ActionError(code, { problem: `On pad ${pad}, it ${did}.`, fix, pad }));
    return false;
  }

  protected failForMissingCallback(problem: string, signature: string): void {
    const error = new ActionError('MISSING_CALLBACK', { problem, fix: `Add ${signature}.`, pad: this.label });
    this.owner.fail(error, 'A callback');
  }
}
