import type { AmountUnit } from '../components/pads.js';
import type { Link } from '../flow/link.js';
import type { Wire } from '../graph/wire.js';
import type { Actor } from '../runtime/actor.js';
import { ElementActor } from '../runtime/element-actor.js';
import { withDescendants } from '../runtime/tree.js';
import type { StreamFormat } from '../stream/format.js';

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

export function viewOf(root: Actor): GraphView {
  const components = withDescendants(root.living);
  const links = components.flatMap((actor) => (actor instanceof ElementActor ? actor.outgoingLinks() : []));
  const planned = components
    .flatMap((actor) => [...actor.ports()])
    .flatMap(({ downstream }) => (downstream && !downstream.link ? edgeOf(downstream) : []));
  return { components, links: links.map(viewOfLink), planned };
}

function edgeOf({ from, to }: Link | Wire): EdgeView {
  return { from: from.owner, to: to.owner, pads: [from.label, to.label] };
}

function viewOfLink(link: Link): Required<EdgeView> {
  const { from, to, queue } = link;
  const stats: LinkStats = {
    from: from.address,
    to: to.address,
    mode: link.pulling ? 'pull' : 'push',
    demand: from.room,
    unit: link.senderUnit,
    queuedBuffers: queue.buffers,
    queuedBytes: queue.bytes,
    movedBuffers: link.movedBuffers,
    movedBytes: link.movedBytes,
    droppedBuffers: link.dropped,
    streamFormat: from.streamFormat,
  };
  return { ...edgeOf(link), stats };
}
