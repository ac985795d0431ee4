// A wire is one hop of a spec, between two pads in one parent. Wires meet end to end at the pads of bins. When a run
// of them reaches from an element's output to an element's input, it becomes one link, and the bins drop out.

import type { QueueOptions } from '../components/pads.js';
import type { DrumheadError } from '../errors.js';
import { InputPort } from '../flow/input-port.js';
import { Link } from '../flow/link.js';
import { OutputPort } from '../flow/output-port.js';
import type { ParentActor } from '../runtime/parent-actor.js';
import { checkPair } from './compatibility.js';
import type { Launch } from './launch.js';
import type { Port } from './port.js';

export class Wire {
  readonly parent: ParentActor;
  readonly from: Port;
  readonly to: Port;
  readonly queue: QueueOptions;
  /** The spec that it belongs to, until that has started playing. */
  launch: Launch | undefined;
  link: Link | undefined;
  state: 'planned' | 'laid' | 'severed' = 'planned';

  constructor(parent: ParentActor, from: Port, to: Port, queue: QueueOptions) {
    this.parent = parent;
    this.from = from;
    this.to = to;
    this.queue = queue;
    from.downstream = this;
    to.upstream = this;
    from.onWired(this);
    to.onWired(this);
  }

  /** Called once the children at both ends are set up. */
  lay(): void {
    if (this.state !== 'planned') return;
    this.state = 'laid';
    const run = this.#run();
    const [{ from }, { to }] = [run[0], run[run.length - 1]];
    if (!(from instanceof OutputPort && to instanceof InputPort)) return;

    const outermostFirst = run.toSorted((a, b) => a.parent.path.length - b.parent.path.length);
    try {
      if (run.length > 1) checkPair(from, to);
    } catch (error) {
      outermostFirst[0].parent.fail(error, 'Linking');
      return;
    }
    const binPorts = run.slice(1).map((wire) => wire.from);
    const link = new Link(from, to, binPorts, [...outermostFirst.map(({ queue }) => queue), to.definition.queue]);
    for (const wire of run) {
      wire.link = link;
      wire.launch?.settle(wire);
    }
  }

  /** The laid wires that join up with this one, from upstream to downstream. */
  #run(): Wire[] {
    let first: Wire = this;
    while (first.from.upstream?.state === 'laid' && first.from.upstream !== this) first = first.from.upstream;
    const run = [first];
    for (let next = first.to.downstream; next?.state === 'laid' && next !== first; next = next.to.downstream) {
      run.push(next);
    }
    return run;
  }

  sever(cause?: DrumheadError): void {
    if (this.state === 'severed') return;
    this.state = 'severed';
    this.from.downstream = undefined;
    this.to.upstream = undefined;
    this.link?.close();
    this.launch?.settle(this);
    this.from.onSevered(this, cause);
    this.to.onSevered(this, cause);
  }
}
