// Works out what each component is waiting for. A wait is either on another element, over a link, or on something
// that the pipeline cannot see: a promise, a timer, a socket, a test's next demand. Only the first kind can prove a
// deadlock, so whenever there is doubt a wait counts as the second.

import type { InputPort } from '../flow/input-port.js';
import type { Link } from '../flow/link.js';
import type { OutputPort } from '../flow/output-port.js';
import type { Actor } from '../runtime/actor.js';
import { ElementActor } from '../runtime/element-actor.js';
import { listOf, show } from '../wording.js';

export interface Wait {
  /** Continues a sentence that starts with the component's path. */
  readonly text: string;
  /** Left out when only the outside world can end the wait. */
  readonly on?: { readonly element: Actor; readonly link: Link; readonly for: 'room' | 'data' };
}

export function waitsOf(actor: Actor): Wait[] {
  const { callback, background } = actor.activities;
  if (callback) return [{ text: `is in ${callback.name}, whose promise has not settled` }];
  const texts = [
    lifecycleWait(actor),
    actor.notifications.holding ? 'waits for its parent to hear its notifications' : undefined,
    ...background.map((what) => `has work in the background: ${what}`),
    ...actor.timers.running.map((id) => `waits for timer ${show(id)}`),
  ];
  const own = texts.filter((text) => text !== undefined).map((text) => ({ text }));
  return actor instanceof ElementActor && actor.phase === 'playing' ? [...own, ...streamWaits(actor)] : own;
}

function lifecycleWait(actor: Actor): string | undefined {
  const { phase, launch } = actor;
  const names = (actors: Iterable<Actor>) => listOf([...actors].map(({ name }) => name));
  if (phase === 'halted') return actor.living.size > 0 ? `waits for ${names(actor.living)} to end` : 'is cleaning up';
  if (phase === 'terminating') return 'was asked to terminate, and has not called exit()';
  if (actor.setup === 'deferred') return 'has deferred its setup, and has not called completeSetup()';
  if (phase === 'playing') {
    const others = actor instanceof ElementActor ? actor.sync?.awaitedBy(actor) : undefined;
    return others && (others.length > 0 ? `waits for the streams of ${names(others)} to start` : 'waits out a latency');
  }
  if (!launch || actor.setup === 'running') return 'is starting';
  if (launch.settingUp.size > 0) return `waits for the setup of ${names(launch.settingUp)}`;
  if (launch.stage === 'linked') return 'waits for its parent to play';
  const wire = launch.stage === 'linking' ? launch.unlinked.values().next().value : undefined;
  return wire ? `waits for the link from ${wire.from.address} to ${wire.to.address}` : 'waits for an earlier spec';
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
  const open = labels([...element.outputs].filter((output) => output.openLink));
  return open.length > 0 ? [{ text: `has no open input, but has not called end() on ${listOf(open)}` }] : [];
}

const hasRoom = (output: OutputPort): boolean => output.room > 0;

function outputWait(output: OutputPort): Wait | Wait[] {
  const { openLink: link, label, owed, owner } = output;
  if (!link) return [];
  if (link.full && link.pulling) {
    const queued = `${link.queue.buffers} buffers, ${link.queue.bytes} bytes queued`;
    return {
      text: `waits for room at ${link.to.address} (${queued})`,
      on: { element: link.to.owner, link, for: 'room' },
    };
  }
  if (output.definition.flowControl === 'push' && owner.kind !== 'filter') {
    return { text: `pushes on ${label} when it has something` };
  }
  // A filter that owes is normally waiting for an input, which says more.
  if (!output.manual || owed <= 0 || (owner.kind === 'filter' && [...owner.inputs].some(wantsData))) return [];
  return {
    text: `was asked for ${owed} more ${link.senderUnit} on ${label}, and has not sent them or called redemand() or end()`,
  };
}

function wantsData(input: InputPort): boolean {
  if (input.ended || !input.link) return false;
  return input.demand ? input.demand.open : !input.starved && !(input.paused && input.link.full);
}

function inputWait(input: InputPort): Wait | Wait[] {
  const { link } = input;
  if (!link || !wantsData(input)) return [];
  if (link.queue.length > 0) return { text: `has data to handle on ${input.label}` };
  return { text: `waits for data from ${link.from.address}`, on: { element: link.from.owner, link, for: 'data' } };
}
