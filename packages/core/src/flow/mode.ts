// An element's auto pads pull if any of its auto inputs is fed by an output that pulls, and push otherwise. A change
// of mode spreads downstream, by a list of work rather than by recursion, as a chain may be very long.

import type { ElementActor } from '../runtime/element-actor.js';
import type { Link } from './link.js';

export function onLinked(link: Link): void {
  link.pulling = link.from.pulls;
  count(link, 1);
  settleMode(link.to.owner);
}

/** For an output whose mode follows something other than its element's inputs. */
export function onModeChanged(link: Link): void {
  count(link, -1);
  onLinked(link);
}

export function onUnlinked(link: Link): void {
  count(link, -1);
  // An element on its way out keeps its mode, or tearing down a chain would revisit the rest of it at every link.
  if (!link.to.owner.leaving) settleMode(link.to.owner);
}

function count({ to, pulling }: Link, change: 1 | -1): void {
  if (!to.auto) return;
  to.owner.autoInputs += change;
  if (pulling) to.owner.pullingInputs += change;
}

function settleMode(first: ElementActor): void {
  const elements = [first];
  for (const element of elements) {
    const pulls = element.pullingInputs > 0;
    if (element.autoInputs === 0 || pulls === element.pulls) continue;
    element.pulls = pulls;
    element.unpark();
    for (const link of element.outgoingLinks().filter(({ from }) => from.auto)) {
      count(link, -1);
      link.pulling = pulls;
      count(link, 1);
      elements.push(link.to.owner);
    }
  }
}
