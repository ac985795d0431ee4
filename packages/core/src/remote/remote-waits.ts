// A deadlock may run through a remote child. Its host says which channels the child is waiting on, and the proxy turns
// those into waits on its own links, so the pipeline's watchdog sees the child as it would see any element.

import { inputOf } from '../graph/input-port.js';
import { outputOf } from '../graph/output-port.js';
import { describeWaits } from '../inspect/explain.js';
import { isBlockingSender, type Wait, waitForData, waitForRoom, waitsOf } from '../inspect/waits.js';
import type { Actor } from '../runtime/actor.js';
import type { ChannelPort } from './channel.js';
import type { WaitReport } from './protocol.js';
import { RelayActor } from './relay-actor.js';

/** At the host: what the child and its descendants are waiting for. */
export function summarizeWaits(actors: readonly Actor[]): Omit<WaitReport, 'type' | 'received'> {
  const text = describeWaits(actors).replace(/\.$/gm, '').replaceAll('\n', '; ');
  const waits = actors.flatMap(waitsOf);
  const onRelays = waits.flatMap(({ on = [] }) => on).filter(({ element }) => element instanceof RelayActor);
  const relayPorts = onRelays.map(({ link, for: what }) => (what === 'room' ? inputOf(link) : outputOf(link)));
  const channels = waits.every(({ on }) => on)
    ? relayPorts.map((port) => (port as unknown as ChannelPort).channel)
    : [];
  return { text, channels, mightAct: waits.some(({ mightAct }) => mightAct) };
}

/** At the proxy: the same as one wait. `report` is undefined if the host has had messages since it made the last. */
export function remoteWait(report: WaitReport | undefined, ports: ReadonlyMap<number, ChannelPort>): Wait {
  const text = `has work in the background: Running on a worker thread${report?.text ? `, where ${report.text}` : ''}`;
  const waits = report?.channels.map((channel) => waitAt(ports.get(channel))) ?? [];
  if (!report || waits.length === 0 || waits.includes(undefined)) return { text };
  return { text, on: waits.flatMap((wait) => wait?.on ?? []), mightAct: report.mightAct };
}

/** Undefined if the pad could give the child what it is waiting for. */
function waitAt(port: ChannelPort | undefined): Wait | undefined {
  const link = port?.end?.link;
  if (!link) return undefined;
  if (port.definition.direction === 'input') return link.queue.length === 0 ? waitForData(link) : undefined;
  return isBlockingSender(link) ? waitForRoom(link) : undefined;
}
