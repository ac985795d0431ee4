// An element's auto pads pull if any of its auto inputs is fed by an output that pulls, and push otherwise. A change
// of mode spreads downstream by a list of work rather than by recursion, since a chain may be very long.

import { batch } from '../scheduling/batch.js';
import type { Gate } from '../scheduling/gate.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import type { Task } from '../scheduling/task.js';

/** What flow control needs to know of an element. */
export interface NodeOwner {
  readonly path: string;
  readonly gate: Gate;
  readonly runtime: { readonly scheduler: Scheduler };
  readonly isLeaving: boolean;
  /** Crashes it for having too many messages waiting. */
  failForBacklog(): void;
}

/** A link from an auto output. */
interface Follower {
  /** Takes the mode of its sender, and returns the node at its other end. */
  followSender(): FlowNode;
}

/** The flow control that the pads of one element share. */
export class FlowNode {
  readonly owner: NodeOwner;
  readonly #followers = new Set<Follower>();
  /** Pads that have work, and that the element does not let do it. */
  readonly #parked: Task[] = [];
  #pulls = false;
  #autoInputs = 0;
  #pullingInputs = 0;
  #fullOutputs = 0;

  constructor(owner: NodeOwner) {
    this.owner = owner;
  }

  /** Whether its auto pads are in pull mode. */
  get pulls(): boolean {
    return this.#pulls;
  }

  /** Whether its auto inputs must leave their buffers queued, because an auto output has no room. */
  get isBlocked(): boolean {
    return this.#fullOutputs > 0 && this.#pulls;
  }

  countAutoInput(pulling: boolean, change: 1 | -1): void {
    this.#autoInputs += change;
    if (pulling) this.#pullingInputs += change;
  }

  countFullOutput(change: 1 | -1): void {
    this.#fullOutputs += change;
    batch.isInterrupted = true;
    if (this.#fullOutputs === 0) this.unpark();
  }

  addFollower(link: Follower): void {
    this.#followers.add(link);
  }

  removeFollower(link: Follower): void {
    this.#followers.delete(link);
  }

  /** Works out its mode again, and that of everything downstream. */
  updateMode(): void {
    const nodes: FlowNode[] = [this];
    for (const node of nodes) {
      const pulls = node.#pullingInputs > 0;
      if (node.#autoInputs === 0 || pulls === node.#pulls) continue;
      node.#pulls = pulls;
      batch.isInterrupted = true;
      node.unpark();
      for (const link of node.#followers) nodes.push(link.followSender());
    }
  }

  park(task: Task): void {
    if (this.owner.runtime.scheduler.park(task)) this.#parked.push(task);
  }

  unpark(): void {
    if (this.#parked.length > 0) this.owner.runtime.scheduler.resume(this.#parked);
  }
}
