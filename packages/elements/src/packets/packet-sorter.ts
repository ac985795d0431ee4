// A sender that starts again gives no notice: its numbers just stop fitting. One packet that does not fit proves
// nothing, so it is set aside until the packets after it show whether they go on from it or from the old stream.
//
// - Two foreign packets in a row that fit each other begin a new stream. So does one that nothing contradicts in time.
// - A new stream may also look just like duplicates or late packets of the old one. Those begin a new stream if they
//   start far behind it and nothing else comes for a while. Otherwise they are dropped.
// - Duplicates and late packets of the old stream may still follow a restart. They must not be taken for another.

import { Time } from '@drumhead/core';
import type { Numbering } from './numbering.js';
import type { Packet } from './packet.js';
import { type DropReason, PacketOrder, type PacketOutlet, type Standing } from './packet-order.js';

/** Past either limit, it stops waiting for the oldest packet. */
const MOST_HELD = { packets: 4096, bytes: 16 * 2 ** 20 };
/** A foreign packet waits for the next for the latency, and for as long as the longest packet lasts. */
const DOUBT = Time.milliseconds(120);
/** So many old packets, spread over so long with no other between them, are a new stream. */
const OLD_RUN = { packets: 10, time: Time.milliseconds(500) };
/** For how long after a restart the old stream's packets are expected. */
const STRAGGLING = Time.seconds(1);

const REASONS = { duplicate: 'duplicate', rival: 'duplicate', late: 'late', foreign: 'stray' } as const;

interface Doubtful {
  readonly packet: Packet;
  readonly standing: Exclude<Standing, 'due'>;
  /** Whether the old stream has gone on since. */
  contradicted: boolean;
}

const reasonFor = ({ standing }: Doubtful): DropReason => REASONS[standing];

/** Puts packets in order, and follows a sender that starts its numbering again. It is told the time. */
export class PacketSorter {
  readonly #latency: Time;
  readonly #outlet: PacketOutlet;
  #order: PacketOrder | undefined;
  /** The stream before the latest restart. */
  #previous: { readonly order: PacketOrder; readonly until: Time } | undefined;
  /** The latest packet that fits nowhere in the stream. */
  #foreign: Doubtful | undefined;
  /** The duplicates and late packets since the last that was due. */
  #old: Doubtful[] = [];
  #oldBytes = 0;

  constructor(latency: Time, outlet: PacketOutlet) {
    this.#latency = latency;
    this.#outlet = outlet;
  }

  /** The serial of the first to arrive of the packets that it expects to send. */
  get oldestSerial(): number {
    const foreign = this.#foreign?.contradicted ? undefined : this.#foreign;
    return Math.min(this.#order?.oldest?.serial ?? Infinity, foreign?.packet.serial ?? Infinity);
  }

  /** When {@link expire} next has something to do. */
  get deadline(): Time | undefined {
    const deadlines = [this.#orderDeadline, this.#foreignDeadline, this.#oldDeadline];
    return deadlines.reduce((first, each) =>
      first === undefined || (each !== undefined && each < first) ? each : first,
    );
  }

  add(packet: Packet, numbering: Numbering): void {
    const order = this.#order;
    if (order?.numbering !== numbering) {
      this.drain();
      this.#previous = undefined;
      this.#order = new PacketOrder(packet, numbering, this.#outlet);
      return;
    }
    if (this.#dropStraggler(order, packet)) return;
    const standing = order.standingOf(packet);
    if (standing === 'due') this.#addDue(order, packet);
    else if (standing === 'foreign' || standing === 'rival')
      this.#addForeign(order, { packet, standing, contradicted: false });
    else this.#addOld(order, { packet, standing, contradicted: false });
  }

  /** Ends every wait that is over by then. */
  expire(now: Time): void {
    const isOver = (deadline: Time | undefined) => deadline !== undefined && deadline <= now;
    if (isOver(this.#foreignDeadline)) this.#settleForeign();
    if (isOver(this.#oldDeadline)) this.#dropOld();
    while (isOver(this.#orderDeadline)) this.#order?.releaseOldest();
  }

  /** Ends every wait. It still knows where the stream stands. */
  drain(): void {
    this.#settleForeign();
    this.#dropOld();
    this.#releaseAll();
  }

  get #orderDeadline(): Time | undefined {
    const oldest = this.#order?.oldest;
    return oldest && oldest.arrival + this.#latency;
  }

  get #foreignDeadline(): Time | undefined {
    return this.#foreign && this.#foreign.packet.arrival + this.#latency + DOUBT;
  }

  get #oldDeadline(): Time | undefined {
    const last = this.#old.at(-1);
    return last && last.packet.arrival + OLD_RUN.time;
  }

  /** Drops a packet if it belongs to the stream before the restart, and says whether it did. */
  #dropStraggler(order: PacketOrder, packet: Packet): boolean {
    if (this.#previous && packet.arrival > this.#previous.until) this.#previous = undefined;
    const previous = this.#previous?.order;
    if (!previous?.isCurrent(packet) || order.isCurrent(packet)) return false;
    const standing = previous.standingOf(packet);
    if (standing !== 'duplicate' && standing !== 'late') return false;
    this.#outlet.drop(packet, standing);
    return true;
  }

  #addDue(order: PacketOrder, packet: Packet): void {
    this.#dropOld();
    if (this.#foreign) this.#foreign.contradicted = true;
    order.add(packet);
    while (order.length > MOST_HELD.packets || order.bytes > MOST_HELD.bytes) order.releaseOldest();
  }

  #addForeign(order: PacketOrder, next: Doubtful): void {
    const first = this.#foreign;
    if (!first) {
      this.#foreign = next;
      return;
    }
    if (order.numbering.placeOf(next.packet, { ...first.packet, place: 0 }) === 0) {
      this.#outlet.drop(next.packet, 'duplicate');
    } else if (order.areNear(first.packet, next.packet) && !(first.contradicted && first.standing === 'rival')) {
      this.#restart([first, next]);
    } else {
      this.#outlet.drop(first.packet, reasonFor(first));
      this.#foreign = next;
    }
  }

  #addOld(order: PacketOrder, next: Doubtful): void {
    if (this.#old.length >= MOST_HELD.packets || this.#oldBytes > MOST_HELD.bytes) this.#dropOld();
    const run = this.#old;
    run.push(next);
    this.#oldBytes += next.packet.bytes;
    const first = run[0].packet;
    const isLong = run.length >= OLD_RUN.packets && next.packet.arrival - first.arrival >= OLD_RUN.time;
    if (isLong && order.isFarBehind(first)) this.#restart(run);
  }

  #settleForeign(): void {
    const foreign = this.#foreign;
    if (!foreign) return;
    this.#foreign = undefined;
    if (foreign.contradicted || foreign.standing === 'rival') this.#outlet.drop(foreign.packet, reasonFor(foreign));
    else this.#restart([foreign]);
  }

  #dropOld(): void {
    this.#oldBytes = 0;
    for (const each of this.#old.splice(0)) this.#outlet.drop(each.packet, reasonFor(each));
  }

  #releaseAll(): void {
    while (this.#order?.oldest) this.#order.releaseOldest();
  }

  /** Sends what is left of the old stream, and begins a new one with these packets and the others near them. */
  #restart(proof: readonly Doubtful[]): void {
    const previous = this.#order as PacketOrder;
    const others = [...this.#old, ...(this.#foreign ? [this.#foreign] : [])].filter((each) => !proof.includes(each));
    const belongs = ({ packet }: Doubtful) => previous.areNear(proof[0].packet, packet);
    for (const each of others) if (!belongs(each)) this.#outlet.drop(each.packet, reasonFor(each));
    const packets = [...proof, ...others.filter(belongs)].map(({ packet }) => packet);
    [this.#foreign, this.#old, this.#oldBytes] = [undefined, [], 0];
    this.#releaseAll();
    const [first, ...rest] = packets.sort((a, b) => a.serial - b.serial);
    this.#previous = { order: previous, until: (rest.at(-1) ?? first).arrival + STRAGGLING };
    this.#outlet.restart(first);
    const order = new PacketOrder(first, previous.numbering, this.#outlet);
    this.#order = order;
    for (const packet of rest) {
      const standing = order.standingOf(packet);
      if (standing === 'due') order.add(packet);
      else this.#outlet.drop(packet, REASONS[standing]);
    }
  }
}
