// Works out what each component is waiting for. A wait is on another element, over a link, or on something that the
// pipeline cannot see: a promise, a socket, a test's next demand. Only the first kind can prove a deadlock, so whenever
// there is doubt a wait counts as the second. A timer or a companion is neither: it may or may not move data.

import type { Link } from '../flow/link.js';
import { ElementActor } from '../graph/element-actor.js';
import { type InputPort, inputOf } from '../graph/input-port.js';
import { type OutputPort, outputOf } from '../graph/output-port.js';
import { ParentActor } from '../graph/parent-actor.js';
import type { Actor } from '../runtime/actor.js';
import { listOf, show } from '../values/wording.js';

/** A wait on the element at the other end of a link. */
export interface LinkWait {
  readonly element: Actor;
  readonly link: Link;
  readonly for: 'room' | 'data';
}

export interface Wait {
  /** Continues a sentence that starts with the component's path. */
  readonly text: string;
  /** Left out when only the outside world can end the wait. */
  readonly on?: readonly LinkWait[];
  /** Whether it has something of its own, such as a timer, that might move data after all. */
  readonly mightAct?: boolean;
}

const mightAct = (text: string): Wait => ({ text, on: [], mightAct: true });
const inBackground = (what: string): string => `has work in the background: ${what}`;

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
    ...actor.background.namesOf('stream').map(inBackground),
  ];
  const own: Wait[] = [
    ...texts.filter((text) => text !== undefined).map((text) => ({ text })),
    ...actor.background.namesOf('companion').map((what) => mightAct(inBackground(what))),
    ...actor.timers.running.map((id) => mightAct(`waits for timer ${show(id)}`)),
  ];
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
    inputs.push(mightAct('may send from outside its callbacks'));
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

export const isBlockingSender = (link: Link): boolean => (link.isFull && link.isPulling) || link.events.isHoldingSender;

export function waitForRoom(link: Link): Wait {
  const { address, owner } = inputOf(link);
  const queued = `${link.queue.buffers} buffers, ${link.queue.bytes} bytes queued`;
  return { text: `waits for room at ${address} (${queued})`, on: [{ element: owner, link, for: 'room' }] };
}

export function waitForData(link: Link): Wait {
  const { address, owner } = outputOf(link);
  return { text: `waits for data from ${address}`, on: [{ element: owner, link, for: 'data' }] };
}

function outputWait({ end, label, owner }: OutputPort): Wait | Wait[] {
  const { openLink: link, owed } = end;
  if (!link) return [];
  if (isBlockingSender(link)) return waitForRoom(link);
  if (end.settings.flowControl === 'push' && owner.kind !== 'filter') {
    return { text: `pushes on ${label} when it has something` };
  }
  // A filter that owes buffers is normally waiting for an input, which says more.
  if (!end.isAsked || owed <= 0 || (owner.kind === 'filter' && [...owner.inputs].some(wantsData))) return [];
  return {
    text: `was asked for ${owed} more ${link.senderUnit} on ${label}, and has not sent them or called redemand() or end()`,
  };
}

function wantsData({ ended, end, owner }: InputPort): boolean {
  if (ended || !end.link || !end.queueGate.isOpen || owner.gate.reasons.includes('eventBacklog')) return false;
  return end.wantsBuffer && !(end.isPaused && end.link.isFull);
}

function inputWait(input: InputPort): Wait | Wait[] {
  const { link } = input.end;
  if (!link || !wantsData(input)) return [];
  return link.queue.length > 0 ? { text: `has data to handle on ${input.label}` } : waitForData(link);
}
