import { BinActor } from '../graph/bin-actor.js';
import { PadDefinition } from '../graph/pad-definition.js';
import type { ReadonlyClock } from '../time/clock.js';
import type { StreamFormat } from '../values/format.js';
import type { Availability, BinPad, DeclaredPad, PadSpec } from '../values/pads.js';
import type { CallbackResult } from './component.js';
import { Parent } from './parent.js';

/**
 * A group of children that is linked like one element. It ties its pads to theirs with `linkBinInput` and
 * `toBinOutput`. Data goes straight from element to element, so a bin costs nothing per buffer.
 */
export abstract class Bin extends Parent {
  readonly #actor = new BinActor(this);

  /** Declares an input. Hold it in a public field, which gives it its name. */
  protected inputPad<
    Format extends StreamFormat,
    When extends Availability = 'always',
    Options = undefined,
    Given = never,
    Payload = unknown,
  >(
    spec: PadSpec<Format, When, Options, Given, Payload>,
  ): DeclaredPad<NoInfer<When>, BinPad<'input', Format, Options, Given>, NoInfer<Payload>> {
    return new PadDefinition(this.#actor, 'input', spec).field as never;
  }

  /** Declares an output. Hold it in a public field, which gives it its name. */
  protected outputPad<
    Format extends StreamFormat,
    When extends Availability = 'always',
    Options = undefined,
    Given = never,
    Payload = unknown,
  >(
    spec: PadSpec<Format, When, Options, Given, Payload>,
  ): DeclaredPad<NoInfer<When>, BinPad<'output', Format, Options, Given>, NoInfer<Payload>> {
    return new PadDefinition(this.#actor, 'output', spec).field as never;
  }

  /** Offers the clock of the bin's own `clockProvider` to its parent, which may then choose the bin as a provider. */
  protected declareClock(): ReadonlyClock {
    return this.#actor.offerClock(this.#actor.providedClock);
  }

  /** Sends a message to the parent's `handleChildNotification`. */
  notifyParent(notification: unknown): void {
    this.#actor.notifyParent(notification);
  }

  /**
   * An instance of an on-request pad has been linked from outside, and must be tied inside within 5 s. The pad's
   * field already lists every instance that the same spec linked.
   */
  handlePadAdded?(pad: BinPad): CallbackResult;
  /** The outer link of an instance is gone. The inner one is cut after this callback. */
  handlePadRemoved?(pad: BinPad): CallbackResult;
}
