import { link, type Spec } from '../components/chain.js';
import { Component } from '../components/component.js';
import { PadDefinition } from '../graph/pad-definition.js';
import { labelOf } from '../graph/port.js';
import type { Wait } from '../inspect/waits.js';
import { anyFormat } from '../values/format.js';
import type { PadId } from '../values/pads.js';
import type { ChannelPort } from './channel.js';
import type { ChannelMessage, ChannelPlan } from './protocol.js';
import { RelayActor } from './relay-actor.js';

/** What a relay needs of its host. */
export interface RelayHost {
  send(message: ChannelMessage): void;
  addChannel(port: ChannelPort): void;
  /** Returns whether the channel was there. */
  removeChannel(channel: number): boolean;
}

const PAD = { accepts: anyFormat(), availability: 'onRequest' };

class Relay extends Component {}

/** Beside the real child, stands for all the neighbours that one spec gave it. A pad's id is its channel's number. */
export class HostRelay extends RelayActor {
  declare readonly component: Component;
  readonly #host: RelayHost;
  readonly #plans: ReadonlyMap<number, ChannelPlan>;

  constructor(host: RelayHost, plans: readonly ChannelPlan[]) {
    super(new Relay(), undefined);
    this.#host = host;
    this.#plans = new Map(plans.map((plan) => [plan.channel, plan]));
    Object.assign(this.component, {
      // It only falls behind while the other thread is busy, so it holds as much as an input that does not pull.
      input: new PadDefinition(this, 'input', { ...PAD, toiletCapacity: 10_000 }).field,
      // Each channel sets the mode of its own instance. Declared as pushing, it can be linked to any input.
      output: new PadDefinition(this, 'output', { ...PAD, flowControl: 'push' }).field,
    });
  }

  linksTo(child: Component, unpack: (options: unknown) => Record<string, unknown>): Spec {
    return [...this.#plans.values()].map(({ channel, direction, pad, id, options: packed, queue }) => {
      const options = unpack(packed);
      return direction === 'input'
        ? link(this.component)
            .viaOut('output', { id: channel })
            .viaIn(pad, { id, options, ...queue })
            .to(child)
        : link(child).viaOut(pad, { id, options }).viaIn('input', { id: channel }).to(this.component);
    });
  }

  /** The child's pad that a channel leads to. */
  padOf(channel: number): string | undefined {
    const plan = this.#plans.get(channel);
    return plan && labelOf(plan.pad, plan.id);
  }

  reportWaits(): Wait[] {
    return [{ text: 'waits for the other thread' }];
  }

  send(message: ChannelMessage): void {
    this.#host.send(message);
  }

  channelFor(id: PadId | undefined): number {
    return id as number;
  }

  addChannel(port: ChannelPort): void {
    this.#host.addChannel(port);
  }

  removeChannel(channel: number): void {
    if (this.#host.removeChannel(channel)) this.send({ type: 'unlink', channel });
  }

  override addressOf(channel: number): string | undefined {
    return this.#plans.get(channel)?.peer;
  }
}
