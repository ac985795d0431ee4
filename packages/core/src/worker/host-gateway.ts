import type { Component } from '../components/component.js';
import type { PadId } from '../components/pads.js';
import { PadDefinition } from '../graph/pad-definition.js';
import { labelOf } from '../graph/port.js';
import { link, type Spec } from '../spec/chain.js';
import { anyFormat } from '../stream/format.js';
import { unpackOptions } from './cloning.js';
import { Gateway, GatewayActor, type LanePort } from './gateway.js';
import type { LaneMessage, LanePlan } from './messages.js';

/** What the gateways of one host share. */
export interface Lanes {
  readonly lanes: Map<number, LanePort>;
  send(message: LaneMessage): void;
}

const PAD = { accepts: anyFormat(), availability: 'onRequest' };

/** On the worker, stands for all the neighbours that one spec gave the child. A pad's id is the number of its lane. */
export class HostGateway extends GatewayActor {
  readonly #host: Lanes;
  readonly #plans: ReadonlyMap<number, LanePlan>;

  constructor(host: Lanes, plans: readonly LanePlan[]) {
    super(new Gateway(), undefined);
    this.#host = host;
    this.#plans = new Map(plans.map((plan) => [plan.lane, plan]));
    Object.assign(this.component, {
      // It only falls behind while the other thread is busy, so it holds as much as an input that does not pull.
      input: new PadDefinition(this, 'input', { ...PAD, toiletCapacity: 10_000 }).field,
      // Its mode is that of each lane. Declared so, it can be linked to any input.
      output: new PadDefinition(this, 'output', { ...PAD, flowControl: 'push' }).field,
    });
  }

  /** Whether all its links are gone. */
  get vacant(): boolean {
    return this.pads.every(({ ports }) => ports.size === 0);
  }

  linksTo(child: Component): Spec {
    const gateway: Component = this.component;
    return [...this.#plans.values()].map(({ lane, direction, pad, id, options: packed, queue }) => {
      const options = unpackOptions(packed) as Record<string, unknown>;
      return direction === 'input'
        ? link(gateway)
            .viaOut('output', { id: lane })
            .viaIn(pad, { id, options, ...queue })
            .to(child)
        : link(child).viaOut(pad, { id, options }).viaIn('input', { id: lane }).to(gateway);
    });
  }

  /** The child's pad that a lane leads to. */
  padOf(lane: number): string | undefined {
    const plan = this.#plans.get(lane);
    return plan && labelOf(plan.pad, plan.id);
  }

  send(message: LaneMessage): void {
    this.#host.send(message);
  }

  laneFor(id: PadId | undefined): number {
    return id as number;
  }

  addLane(port: LanePort): void {
    this.#host.lanes.set(port.lane, port);
  }

  removeLane({ lane }: LanePort): void {
    if (this.#host.lanes.delete(lane)) this.send({ type: 'unlink', lane });
  }

  override addressOf({ lane }: LanePort): string | undefined {
    return this.#plans.get(lane)?.peer;
  }
}
