import type { Link } from '../flow/link.js';
import type { GraphActor } from '../graph/graph-actor.js';
import { inputOf } from '../graph/input-port.js';
import { OutputPort, outputOf } from '../graph/output-port.js';
import type { Port } from '../graph/port.js';
import type { Actor } from '../runtime/actor.js';
import { withDescendants } from '../runtime/tree.js';
import type { StreamFormat } from '../values/format.js';
import type { AmountUnit } from '../values/pads.js';

/** The state of one link, which runs from element to element whatever bins lie between. */
export interface LinkStats {
  /** The output, such as `pipeline/voices/mixer.output`. */
  readonly from: string;
  /** The input. An on-request instance has its id after a colon: `pipeline/mixer.input:guest`. */
  readonly to: string;
  /** Whether the sender waits for demand. */
  readonly mode: 'pull' | 'push';
  /** How much more the sender may send, in `unit`. */
  readonly demand: number;
  readonly unit: AmountUnit;
  readonly queuedBuffers: number;
  readonly queuedBytes: number;
  /** What the receiver has been given. */
  readonly movedBuffers: number;
  readonly movedBytes: number;
  /** What the overflow policy has discarded. */
  readonly droppedBuffers: number;
  readonly streamFormat: StreamFormat | undefined;
}

/** What {@link Pipeline.stats} yields. */
export interface PipelineStats {
  readonly links: readonly LinkStats[];
}

export interface EdgeView {
  readonly from: Actor;
  readonly to: Actor;
  readonly pads: readonly [output: string, input: string];
  readonly stats?: LinkStats;
}

/** A graph at one moment. */
export interface GraphView {
  /** Every component but the root, parents first. */
  readonly components: readonly Actor[];
  readonly links: readonly Required<EdgeView>[];
  /** What specs have asked for and is not yet part of a link, as before the start. */
  readonly planned: readonly EdgeView[];
}

export function viewOf(root: GraphActor): GraphView {
  const components = withDescendants(root.living);
  const ports = components.flatMap((actor) => actor.ports());
  const links = ports.flatMap((port) => (port instanceof OutputPort && port.end.link) || []);
  const planned = ports.flatMap(({ downstream: wire }) => (wire && !wire.link ? edgeOf(wire.from, wire.to) : []));
  return { components, links: links.map(viewOfLink), planned };
}

function edgeOf(from: Port, to: Port): EdgeView {
  return { from: from.owner, to: to.owner, pads: [from.label, to.label] };
}

function viewOfLink(link: Link): Required<EdgeView> {
  const [from, to] = [outputOf(link), inputOf(link)];
  const stats: LinkStats = {
    from: from.address,
    to: to.address,
    mode: link.isPulling ? 'pull' : 'push',
    demand: link.from.room,
    unit: link.senderUnit,
    queuedBuffers: link.queue.buffers,
    queuedBytes: link.queue.bytes,
    ...link.counts,
    streamFormat: from.streamFormat,
  };
  return { ...edgeOf(from, to), stats };
}
