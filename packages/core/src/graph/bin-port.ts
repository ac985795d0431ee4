import type { BinPad } from '../components/pads.js';
import { TimeoutError } from '../errors.js';
import type { BinActor } from '../runtime/bin-actor.js';
import { Time } from '../time/time.js';
import { PadHandle } from './handles.js';
import { Port } from './port.js';
import type { Wire } from './wire.js';

const TIE_WITHIN = Time.seconds(5);

/** Joins a wire outside a bin to one inside. No data passes through it. */
export class BinPort extends Port<BinActor> {
  readonly handle: BinPad = new PadHandle(this);
  #cancelDeadline: (() => void) | undefined;

  get innerWire(): Wire | undefined {
    return this.definition.direction === 'input' ? this.downstream : this.upstream;
  }

  onWired(): void {
    this.cancelDeadline();
  }

  /** Tells the bin that the pad is linked outside, and waits for it to be tied inside. */
  announce(): void {
    const { owner, definition } = this;
    this.announced = true;
    if (definition.onRequest) {
      owner.mailbox.post(() => owner.call('handlePadAdded', () => owner.component.handlePadAdded?.(this.handle)));
    }
    if (this.innerWire) return;
    const { timeSource } = owner.runtime;
    const tie = definition.direction === 'input' ? 'linkBinInput(pad).to(…)' : 'link(…).toBinOutput(pad)';
    this.#cancelDeadline = timeSource.schedule(timeSource.now() + TIE_WITHIN, () => {
      const problem = `Its pad ${this.label} was linked from outside ${Time.pretty(TIE_WITHIN)} ago, but not inside.`;
      const fix = `Issue this.spec(${tie}) in ${definition.onRequest ? 'handlePadAdded' : 'handleInit'}.`;
      owner.fail(new TimeoutError('BIN_PAD_NOT_TIED', { problem, fix, pad: this.label }), 'Linking');
    });
  }

  cancelDeadline(): void {
    this.#cancelDeadline?.();
    this.#cancelDeadline = undefined;
  }

  // Whoever is on the far side hears before their wire is cut, and so has a chance to remove a child with static pads.
  protected remove(wire: Wire): void {
    const { owner } = this;
    this.cancelDeadline();
    if (wire.parent !== owner) {
      if (this.announced) owner.mailbox.post(() => this.listed && this.#leaveBin());
    } else if (this.outerWire && this.listed) {
      this.unlist();
      const report = { type: 'childPadRemoved', child: owner.name, pad: this.padName } as const;
      owner.parent.report(report, { after: () => this.outerWire?.sever() });
    }
  }

  #leaveBin(): void {
    const { owner } = this;
    const finish = () => {
      this.unlist();
      this.innerWire?.sever();
    };
    owner.call('handlePadRemoved', () => owner.component.handlePadRemoved?.(this.handle), finish);
  }
}
