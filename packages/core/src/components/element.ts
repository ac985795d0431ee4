import { ElementActor, type ElementKind } from '../graph/element-actor.js';
import { actorOf } from '../graph/graph-actor.js';
import { PadDefinition } from '../graph/pad-definition.js';
import type { HoldReason, Release } from '../scheduling/gate.js';
import { Clock, type ClockOptions } from '../time/clock.js';
import type { MediaBuffer } from '../values/buffer.js';
import type { DemandDetails, EndOfStreamDetails, StreamFormatDetails } from '../values/callbacks.js';
import { ActionError } from '../values/errors.js';
import type { StreamEvent } from '../values/event.js';
import type { StreamFormat } from '../values/format.js';
import type { StreamItem } from '../values/item.js';
import { option } from '../values/options.js';
import type {
  AmountUnit,
  Availability,
  DeclaredPad,
  InputFlow,
  InputPad,
  OutputFlow,
  OutputPad,
  PadSpec,
} from '../values/pads.js';
import type { Time } from '../values/time.js';
import { type CallbackResult, Component } from './component.js';

/** A component that handles data. Extend {@link Source}, {@link Filter}, {@link Sink} or {@link Endpoint}. */
export abstract class Element<Flow = OutputFlow> extends Component {
  readonly #actor: ElementActor;

  protected constructor(kind: ElementKind) {
    super();
    this.#actor = new ElementActor(this, kind, () => this.handleStopRequest === Element.prototype.handleStopRequest);
  }

  /** Declares an input. Hold it in a public field, which gives it its name. */
  protected inputPad<
    Format extends StreamFormat,
    When extends Availability = 'always',
    Options = undefined,
    Given = never,
    Payload = unknown,
  >(
    spec: PadSpec<Format, When, Options, Given, Payload> & InputFlow,
  ): DeclaredPad<NoInfer<When>, InputPad<Format, Options, Given>, NoInfer<Payload>> {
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
    spec: PadSpec<Format, When, Options, Given, Payload> & Flow,
  ): DeclaredPad<NoInfer<When>, OutputPad<Format, Options, Given, NoInfer<Payload>>, NoInfer<Payload>> {
    return new PadDefinition(this.#actor, 'output', spec).field as never;
  }

  /** Gives the element a clock, which it updates and its parent may choose as the `clockProvider`. */
  protected declareClock(options?: Pick<ClockOptions, 'window'>): Clock {
    return this.#actor.offerClock(new Clock({ ...options, now: () => this.now() }));
  }

  /**
   * Whether it is time to end the outputs: an input's stream has ended or the pipeline is being stopped, and no
   * input is open or on its way. Inputs that were merely unlinked leave it false, since others may take their place.
   */
  get inputsEnded(): boolean {
    return this.#actor.inputsEnded;
  }

  /** Sends a message to the parent's `handleChildNotification`. */
  notifyParent(notification: unknown): void {
    this.#actor.notifyParent(notification);
  }

  /** From `handleInit`, declares how long the element takes to present a buffer. `streamSync` makes up for it. */
  setLatency(latency: Time): void {
    const actor = this.#actor;
    actor.act('setLatency', () => {
      if (actor.callbacks.running !== 'handleInit') {
        throw new ActionError('LATE_LATENCY', {
          problem: 'It set its latency too late.',
          fix: 'Set it in handleInit.',
        });
      }
      actor.sync.setLatency(option.time({ min: 0n }).check(latency, 'The latency'));
    });
  }

  /** Sends an item, or each of a list in order, to every linked output. An output that has ended gets only events. */
  broadcast<Sent extends StreamItem<unknown> | readonly StreamItem<unknown>[]>(items: Sent): void {
    for (const item of Array.isArray(items) ? items : [items]) this.#actor.broadcast(item);
  }

  /** An instance of an on-request pad has been linked. */
  handlePadAdded?(pad: InputPad | OutputPad): CallbackResult;
  /** An instance of an on-request pad has been unlinked. An input has had its `handleEndOfStream` by now. */
  handlePadRemoved?(pad: InputPad | OutputPad): CallbackResult;
  /** The buffers that follow have this format. The pad shows it once this callback has finished. */
  handleStreamFormat?(pad: InputPad, format: StreamFormat, details: StreamFormatDetails): CallbackResult;
  /** The first buffer has arrived, though it may not have been demanded yet. */
  handleStartOfStream?(pad: InputPad): CallbackResult;
  /** Required of an element that receives buffers. The payload must not be written to. */
  handleBuffer?(pad: InputPad, buffer: MediaBuffer<unknown>): CallbackResult;
  /** An event has come down to an input, or up to an output. */
  handleEvent?(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult;
  /** What was queued on this input has been discarded, and so should be whatever the element holds from it. */
  handleFlush?(pad: InputPad): CallbackResult;
  /** No more buffers will come to this input. Only the reason `'ended'` means that the stream was whole. */
  handleEndOfStream?(pad: InputPad, details: EndOfStreamDetails): CallbackResult;
  /**
   * Required of an element with a manual output, which has room for `size`. It is not called again until the element
   * has sent that much or has called `redemand`.
   */
  handleDemand?(pad: OutputPad, size: number, unit: AmountUnit, details: DemandDetails): CallbackResult;

  /**
   * The pipeline is stopping, or the element is being drained. By default a source or an endpoint has its outputs
   * ended and further sends ignored, and a filter with no input left ends its outputs. An override must see to it
   * that the outputs end, and unlike the default it waits its turn behind the setup and any async callback.
   */
  handleStopRequest(): CallbackResult {
    if (this.#actor.kind !== 'filter') this.#actor.muteOutputs();
    else if (this.inputsEnded) this.broadcast({ kind: 'end' });
  }
}

/** Holds back what is queued at an input, while flushes and async events still arrive. */
export function holdInput(element: Element<unknown>, pad: InputPad, reason: HoldReason): Release | undefined {
  return [...elementActorOf(element).inputs].find(({ handle }) => handle === pad)?.end.queueGate.hold(reason);
}

export function elementActorOf(element: Element<unknown>): ElementActor {
  return actorOf(element) as ElementActor;
}
