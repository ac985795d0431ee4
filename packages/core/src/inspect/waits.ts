// Works out what each component is waiting for. A wait is either on another element, over a link, or on something
// that the pipeline cannot see: a promise, a timer, a socket, a test's next demand. Only the first kind can prove a
// deadlock, so whenever there is doubt a wait counts as the second.

import type { Link } from '../flow/link.js';
import { ElementActor } from '../graph/element-actor.js';
import { type InputPort, inputOf } from '../graph/input-port.js';
import { type OutputPort, outputOf } from '../graph/output-port.js';
import { ParentActor } from '../graph/parent-actor.js';
import type { Actor } from '../runtime/actor.js';
import { listOf, show } from '../values/wording.js';

export interface Wait {
  /** Continues a sentence that starts with the component's path. */
  readonly text: string;
  /** Left out when only the outside world can end the wait. */
  readonly on?: { readonly element: Actor; readonly link: Link; readonly for: 'room' | 'data' };
}

/** An actor whose real work is done elsewhere, and that therefore says itself what it is waiting for. */
export interface ReportsWaits {
  reportWaits(): Wait[];
}

export function waitsOf(actor: Actor & Partial<ReportsWaits>): Wait[] {
  const { pending } = actor.callbacks;
  if (pending) return [{ text: `is in ${pending.name}, whose promise has not settled` }];
  const texts = [
    lifecycleWait(actor),
    actor.notifications.isHolding ? 'waits for its parent to hear its notifications' : undefined,
    ...actor.background.names.map((what) => `has work in the background: ${what}`),
    ...actor.timers.running.map((id) => `waits for timer ${show(id)}`),
  ];
  const own = texts.filter((text) => text !== undefined).map((text) => ({ text }));
  if (actor.reportWaits) return [...own, ...actor.reportWaits()];
  return actor instanceof ElementActor && actor.life.state === 'playing' ? [...own, ...streamWaits(actor)] : own;
}

function lifecycleWait(actor: Actor): string | undefined {
  const { life, living, parent } = actor;
  if (life.hasHalted) {
    return living.size > 0 ? `waits for ${listOf([...living].map(({ name }) => name))} to end` : 'is cleaning up';
  }
  if (life.state === 'terminating') return 'was asked to terminate, and has not called exit()';
  if (life.state === 'setupDeferred') return 'has deferred its setup, and has not called completeSetup()';
  if (life.state === 'playing') {
    const others = actor instanceof ElementActor ? actor.sync.awaited : undefined;
    return (
      others && (others.length > 0 ? `waits for the streams of ${listOf(others)} to start` : 'waits out a latency')
    );
  }
  const startup = life.state === 'ready' && parent instanceof ParentActor ? parent.startupOf(actor) : undefined;
  return startup ? `waits for ${startup.awaited}` : 'is starting';
}

function streamWaits(element: ElementActor): Wait[] {
  const outputs = [...element.outputs].flatMap(outputWait);
  if (element.kind === 'filter' && element.inputs.size === 0 && outputs.some(({ on }) => !on)) {
    return [{ text: 'has no input linked' }, ...outputs.filter(({ on }) => on)];
  }
  const inputs = [...element.inputs].flatMap(inputWait);
  if (element.sendsUnprompted && element.kind === 'filter' && inputs.length > 0 && [...element.outputs].some(hasRoom)) {
    inputs.push({ text: 'may send from outside its callbacks' });
  }
  if (inputs.length > 0 || outputs.some(({ on }) => on)) return [...outputs, ...inputs];
  const labels = (ports: Iterable<InputPort | OutputPort>) =>
    [...ports].filter((port) => !port.ended).map(({ label }) => label);
  const undemanded = labels(element.inputs);
  if (undemanded.length > 0) return [...outputs, { text: `is not asking for data on ${listOf(undemanded)}` }];
  if (outputs.length > 0) return outputs;
  const open = labels([...element.outputs].filter(({ end }) => end.openLink));
  return open.length > 0 ? [{ text: `has no open input, but has not called end() on ${listOf(open)}` }] : [];
}

const hasRoom = (output: OutputPort): boolean => output.end.room > 0;

export function waitForRoom(link: Link): Wait {
  const { address, owner } = inputOf(link);
  const queued = `${link.queue.buffers} buffers, ${link.queue.bytes} bytes queued`;
  return { text: `waits for room at ${address} (${queued})`, on: { element: owner, link, for: 'room' } };
}

export function waitForData(link: Link): Wait {
  const { address, owner } = outputOf(link);
  return { text: `waits for data from ${address}`, on: { element: owner, link, for: 'data' } };
}

function outputWait({ end, label, owner }: OutputPort): Wait | Wait[] {
  const { openLink: link, owed } = end;
  if (!link) return [];
  if (link.isFull && link.isPulling) return waitForRoom(link);
  if (end.settings.flowControl === 'push' && owner.kind !== 'filter') {
    return { text: `pushes on ${label} when it has something` };
  }
  // A filter that owes buffers is normally waiting for an input, which says more.
  if (!end.isAsked || owed <= 0 || (owner.kind === 'filter' && [...owner.inputs].some(wantsData))) return [];
  return {
    text: `was asked for ${owed} more ${link.senderUnit} on ${label}, and has not sent them or called redemand() or end()`,
  };
}

function wantsData({ ended, end }: InputPort): boolean {
  return !ended && end.link !== undefined && end.wantsBuffer && !(end.isPaused && end.link.isFull);
}

function inputWait(input: InputPort): Wait | Wait[] {
  const { link } = input.end;
  if (!link || !wantsData(input)) return [];
  return link.queue.length > 0 ? { text: `has data to handle on ${input.label}` } : waitForData(link);
}
