// A wire is one hop of a spec, between two pads in one parent. Wires meet end to end at the pads of bins. When a path
// of them reaches from an element's output to an element's input, it becomes one link, and the bins drop out.

import { Link } from '../flow/link.js';
import { Receiver } from '../flow/receiver.js';
import { Sender } from '../flow/sender.js';
import type { Actor } from '../runtime/actor.js';
import type { DrumheadError } from '../values/errors.js';
import type { QueueOptions } from '../values/pads.js';
import { checkPair } from './compatibility.js';
import type { Port } from './port.js';

/** What a wire knows of the spec that made it. */
export interface WireSpec {
  readonly parent: Actor;
  /** Whether its children have yet to start playing. */
  readonly isPending: boolean;
  /** The wire is part of a link, or has been cut. */
  stopWaitingFor(wire: Wire): void;
}

export class Wire {
  readonly spec: WireSpec;
  readonly from: Port;
  readonly to: Port;
  readonly queue: QueueOptions;
  #link: Link | undefined;
  #state: 'planned' | 'connected' | 'cut' = 'planned';

  constructor(spec: WireSpec, from: Port, to: Port, queue: QueueOptions) {
    this.spec = spec;
    this.from = from;
    this.to = to;
    this.queue = queue;
    from.onWired(this);
    to.onWired(this);
  }

  get parent(): Actor {
    return this.spec.parent;
  }

  get link(): Link | undefined {
    return this.#link;
  }

  get isCut(): boolean {
    return this.#state === 'cut';
  }

  /** Called once the children at both ends are set up. */
  connect(): void {
    if (this.#state !== 'planned') return;
    this.#state = 'connected';
    const path = this.path();
    const [{ from }, { to }] = [path[0], path[path.length - 1]];
    if (!(from.end instanceof Sender && to.end instanceof Receiver)) return;

    const outermostFirst = path.toSorted((a, b) => a.parent.path.length - b.parent.path.length);
    try {
      if (path.length > 1) checkPair(from, to);
    } catch (error) {
      outermostFirst[0].parent.fail(error, 'Linking');
      return;
    }
    const link = new Link(from.end, to.end, [...outermostFirst.map(({ queue }) => queue), to.definition.queue]);
    for (const wire of path) {
      wire.#link = link;
      wire.spec.stopWaitingFor(wire);
    }
  }

  /** The connected wires that join up with this one, from upstream to downstream. */
  path(): Wire[] {
    const joins = (wire: Wire | undefined): wire is Wire => wire !== undefined && wire.#state === 'connected';
    let first: Wire = this;
    while (joins(first.from.upstream) && first.from.upstream !== this) first = first.from.upstream;
    const path = [first];
    for (let next = first.to.downstream; joins(next) && next !== first; next = next.to.downstream) path.push(next);
    return path;
  }

  cut(cause?: DrumheadError): void {
    if (this.isCut) return;
    this.#state = 'cut';
    this.#link?.close();
    this.spec.stopWaitingFor(this);
    this.from.onWireCut(this, cause);
    this.to.onWireCut(this, cause);
  }
}
