import { Actor } from '../runtime/actor.js';
import type { Callbacks } from '../values/callbacks.js';
import type { DrumheadError } from '../values/errors.js';
import type { Latch } from '../values/latch.js';
import type { PadDefinition } from './pad-definition.js';
import type { Port } from './port.js';

const actors = new WeakMap<object, GraphActor>();

/** The actor of a component. Undefined for any other value. */
export const findActor = (value: unknown): GraphActor | undefined => actors.get(value as object);

export const actorOf = (component: Callbacks): GraphActor => findActor(component) as GraphActor;

/** An actor that may have pads. */
export abstract class GraphActor extends Actor {
  readonly #pads: PadDefinition[] = [];

  constructor(component: Callbacks) {
    super(component);
    actors.set(component, this);
  }

  abstract override get living(): ReadonlySet<GraphActor>;

  get pads(): readonly PadDefinition[] {
    return this.#pads;
  }

  addPad(pad: PadDefinition): void {
    this.#pads.push(pad);
  }

  ports(): Port[] {
    return this.#pads.flatMap((pad) => [...pad.ports.values()]);
  }

  cutLinks(cause?: DrumheadError): void {
    for (const port of this.ports()) port.outerWire?.cut(cause);
  }

  /** What has to happen before it counts as drained, leaving out its children. */
  drainConditions(): Latch[] {
    return [];
  }
}
