import { type DrumheadError, TimeoutError } from '../values/errors.js';
import type { BinPad } from '../values/pads.js';
import { Time } from '../values/time.js';
import { PadHandle } from './handles.js';
import { Port } from './port.js';
import type { Wire } from './wire.js';

const TIE_WITHIN = Time.seconds(5);

/** Joins a wire outside a bin to one inside. No data passes through it. */
export class BinPort extends Port {
  readonly handle: BinPad = new PadHandle(this);
  readonly end = undefined;
  #isAnnounced = false;
  #cancelDeadline: (() => void) | undefined;

  get innerWire(): Wire | undefined {
    return this.definition.direction === 'input' ? this.downstream : this.upstream;
  }

  override onWired(wire: Wire): void {
    super.onWired(wire);
    this.cancelDeadline();
  }

  override onWireCut(wire: Wire, cause: DrumheadError | undefined): void {
    this.cancelDeadline();
    super.onWireCut(wire, cause);
  }

  /** Tells the bin that the pad is linked outside, and waits for it to be tied inside. */
  announce(): void {
    const { owner, definition } = this;
    this.#isAnnounced = true;
    if (definition.onRequest) owner.mailbox.post(() => owner.callbacks.run(['handlePadAdded', this.handle]));
    if (this.innerWire) return;
    const tie = definition.direction === 'input' ? 'linkBinInput(pad).to(…)' : 'link(…).toBinOutput(pad)';
    this.#cancelDeadline = owner.runtime.after(TIE_WITHIN, () => {
      const problem = `Its pad ${this.label} was linked from outside ${Time.pretty(TIE_WITHIN)} ago, but not inside.`;
      const fix = `Issue this.spec(${tie}) in ${definition.onRequest ? 'handlePadAdded' : 'handleInit'}.`;
      owner.fail(new TimeoutError('BIN_PAD_NOT_TIED', { problem, fix, pad: this.label }), 'Linking');
    });
  }

  cancelDeadline(): void {
    this.#cancelDeadline?.();
    this.#cancelDeadline = undefined;
  }

  /** The parent on the other side is told before its wire is cut, so it can first remove a child with static pads. */
  protected remove(wire: Wire): void {
    const { owner } = this;
    if (wire.parent !== owner) {
      if (this.#isAnnounced) owner.mailbox.post(() => this.isListed && this.#removeInside());
    } else if (this.outerWire && this.isListed) {
      this.setListed(false);
      owner.parent?.report({ type: 'childPadRemoved', child: owner.name, pad: this.padName }, () =>
        this.outerWire?.cut(),
      );
    }
  }

  #removeInside(): void {
    this.owner.callbacks.run(['handlePadRemoved', this.handle], () => {
      this.setListed(false);
      this.innerWire?.cut();
    });
  }
}
