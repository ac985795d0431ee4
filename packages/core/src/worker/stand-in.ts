import { actorOf } from '../components/component.js';
import type { InputPad, OutputPad } from '../components/pads.js';
import { PadDefinition } from '../graph/pad-definition.js';
import { namePads } from '../graph/pad-lookup.js';
import type { Actor } from '../runtime/actor.js';
import { ElementActor } from '../runtime/element-actor.js';
import { packOptions } from './cloning.js';
import { Gateway } from './gateway.js';
import type { Recipe } from './messages.js';
import { RelayedClock } from './relayed-clock.js';
import { StandInActor } from './stand-in-actor.js';

/** Takes the place of a child that is on a worker. To its parent and its neighbours it is an element. */
class StandIn extends Gateway {
  get #actor(): StandInActor {
    return actorOf(this) as StandInActor;
  }

  override handleInit(): void {
    this.#actor.connect();
  }

  override handlePadAdded(pad: InputPad | OutputPad): void {
    super.handlePadAdded(pad);
    this.#actor.send({ type: 'open', lane: this.portOf(pad).lane });
  }

  override handlePlaying(): void {
    for (const input of this.#actor.inputs) super.handlePadAdded(input.handle);
    this.#actor.send({ type: 'play' });
  }

  override handleParentNotification(notification: unknown): void {
    this.#actor.send({ type: 'notification', notification });
  }

  /** It exits when the child is gone. */
  override handleTerminateRequest(): void {
    this.#actor.dismissChild();
  }
}

/** `twin` is an instance of the child's class that never runs. It shows what the pads are. */
export function createStandIn(twin: Actor, recipe: Recipe, thread: string | undefined): Gateway {
  // A child that is given no name is called after its class.
  const Named = Object.defineProperty(class extends StandIn {}, 'name', { value: recipe.className });
  const standIn = new Named();
  const actor = new StandInActor(standIn, twin instanceof ElementActor ? twin.kind : undefined, recipe, thread);
  if (twin.clock) actor.clock = new RelayedClock();
  namePads(twin, recipe.className);
  for (const pad of twin.pads)
    Reflect.set(standIn, pad.name, new PadDefinition(actor, pad.direction, specOf(pad)).field);
  return standIn;
}

function specOf(pad: PadDefinition): object {
  const { accepts, onRequest, maxInstances, direction, owner, flowControl, demandUnit, queue } = pad;
  return {
    accepts,
    availability: onRequest ? 'onRequest' : 'always',
    maxInstances: maxInstances === Infinity ? undefined : maxInstances,
    // What is behind a bin's pad is not known yet, and a pushing output can be linked to any input.
    flowControl: owner.kind === 'bin' && direction === 'output' ? 'push' : flowControl,
    demandUnit,
    ...queue,
    // They are checked here, so that a wrong spec throws at once, but the worker is sent them as they were given.
    options(watched: Record<string, unknown>) {
      const given = { ...watched };
      pad.completeOptions(given);
      return packOptions(given);
    },
  };
}
