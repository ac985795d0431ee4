import { Component } from '../components/component.js';
import { ElementActor } from '../graph/element-actor.js';
import { actorOf } from '../graph/graph-actor.js';
import { PadDefinition } from '../graph/pad-definition.js';
import { namePads } from '../graph/pad-lookup.js';
import { ProxyActor } from './proxy-actor.js';
import { RelayedClock } from './relayed-clock.js';
import type { Placement } from './transport.js';

/** Takes the place of a remote child. To its parent and its neighbours it is an element. */
class ProxyComponent extends Component {
  get #actor(): ProxyActor {
    return actorOf(this) as ProxyActor;
  }

  override handleInit(): void {
    this.#actor.connect();
  }

  override handlePlaying(): void {
    this.#actor.send({ type: 'play' });
  }

  override handleParentNotification(notification: unknown): void {
    this.#actor.send({ type: 'notification', notification });
  }

  /** It exits when the real child has terminated. */
  override handleTerminateRequest(): void {}
}

/** `sample` is an instance of the child's class that never runs. It shows what the pads are. */
export function createProxy(sample: Component, placement: Placement): Component {
  const model = actorOf(sample);
  void model.guard.close();
  // A child that is given no name is called after its class.
  const proxy = new (Object.defineProperty(class extends ProxyComponent {}, 'name', { value: placement.className }))();
  const actor = new ProxyActor(proxy, model instanceof ElementActor ? model.kind : undefined, placement);
  if (model.clock) actor.offerClock(new RelayedClock());
  namePads(model, placement.className);
  for (const pad of model.pads) {
    Reflect.set(proxy, pad.name, new PadDefinition(actor, pad.direction, specOf(pad, placement)).field);
  }
  return proxy;
}

function specOf(pad: PadDefinition, placement: Placement): object {
  const { accepts, onRequest, maxInstances, direction, owner, flowControl, demandUnit, queue } = pad;
  return {
    accepts,
    availability: onRequest ? 'onRequest' : 'always',
    maxInstances: maxInstances === Infinity ? undefined : maxInstances,
    // What is behind a bin's pad is not known yet, and a pushing output can be linked to any input.
    flowControl: owner.kind === 'bin' && direction === 'output' ? 'push' : flowControl,
    demandUnit,
    ...queue,
    // They are checked here, so that a wrong spec throws at once, but the host is sent them as they were given.
    options(watched: Record<string, unknown>) {
      const given = { ...watched };
      pad.completeOptions(given);
      return placement.packOptions(given);
    },
  };
}
