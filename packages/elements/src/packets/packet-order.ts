import type { Time } from '@drumhead/core';
import type { Numbering, Placed } from './numbering.js';
import type { Packet } from './packet.js';
import type { LostPacket } from './packet-loss.js';

/** A stray has a number or a timestamp that fits no packet around it. */
export type DropReason = 'duplicate' | 'late' | 'stray';

/** Is told what becomes of each packet. */
export interface PacketOutlet {
  send(packet: Packet): void;
  drop(packet: Packet, reason: DropReason): void;
  lose(packets: readonly LostPacket[]): void;
  /** The sender has begun a new numbering, with this packet. */
  restart(packet: Packet): void;
}

/**
 * How a packet relates to a stream. A `'duplicate'` or a `'late'` one belongs to the part that has been sent. A
 * `'rival'` has the place of a packet that was sent, but other content. A `'foreign'` one is far from the stream.
 */
export type Standing = 'due' | 'duplicate' | 'late' | 'rival' | 'foreign';

/** Two that are more packets apart than this are no neighbours, even on a network that reorders. */
const NEAR_PACKETS = 25;
/** One may lie so many packets behind another and merely be late, as in RFC 3550, appendix A.1. */
const MOST_PACKETS_BEHIND = 100;
const REMEMBERED_PACKETS = 1024;
const REMEMBERED_STEPS = 9;

/** Puts in order the packets of one numbering. It keeps no clock, and is told when a wait is over. */
export class PacketOrder {
  readonly numbering: Numbering;
  /** How many bytes it holds. */
  bytes = 0;
  readonly #outlet: PacketOutlet;
  /** The packets that wait, by place. */
  readonly #held: Placed[] = [];
  /** The same packets, by arrival. */
  readonly #arrivals = new Set<Placed>();
  /** The fingerprints of the latest packets that were sent, by place. */
  readonly #sent = new Map<number, number>();
  /** The latest times from one packet to the next. */
  readonly #steps: Time[] = [];
  #last: Placed | undefined;
  /** The latest packet that it has taken. */
  #newest: Placed;

  constructor(first: Packet, numbering: Numbering, outlet: PacketOutlet) {
    this.numbering = numbering;
    this.#outlet = outlet;
    this.#newest = { ...first, place: 0 };
    this.add(first);
  }

  get length(): number {
    return this.#held.length;
  }

  /** The packet that has waited longest. */
  get oldest(): Packet | undefined {
    return this.#arrivals.values().next().value;
  }

  standingOf(packet: Packet): Standing {
    const place = this.#placeOf(packet);
    const [lowest = this.#held[0].place] = this.#sent.keys();
    if (place < lowest && place < lowest - this.#placesFor(MOST_PACKETS_BEHIND)) return 'foreign';
    if (place > (this.#held.at(-1) ?? this.#known).place + this.numbering.mostAhead) return 'foreign';
    const twin = this.#held[this.#indexOf(place)];
    const fingerprint = twin?.place === place ? twin.fingerprint : this.#sent.get(place);
    if (fingerprint !== undefined) return fingerprint === packet.fingerprint ? 'duplicate' : 'rival';
    return this.#last && place < this.#last.place ? 'late' : 'due';
  }

  /** Whether a packet lies further behind the stream than a network would delay it. */
  isFarBehind(packet: Packet): boolean {
    return this.#placeOf(packet) < this.#known.place - this.#placesFor(MOST_PACKETS_BEHIND);
  }

  /** Whether a packet is near where the stream stands. */
  isCurrent(packet: Packet): boolean {
    return this.areNear(this.#newest, packet);
  }

  /** Whether two packets are close enough to be of one stream, which need not be this one. */
  areNear(first: Packet, second: Packet): boolean {
    return Math.abs(this.numbering.placeOf(second, { ...first, place: 0 })) <= this.#placesFor(NEAR_PACKETS);
  }

  /** Takes a packet that is due. Until the first wait is over it sends none, as an earlier one may yet come. */
  add(packet: Packet): void {
    const placed = { ...packet, place: this.#placeOf(packet) };
    this.#newest = placed;
    this.#held.splice(this.#indexOf(placed.place), 0, placed);
    this.#arrivals.add(placed);
    this.bytes += placed.bytes;
    this.#sendAdjoining();
  }

  /** Stops waiting for what is missing before the oldest packet. */
  releaseOldest(): void {
    const oldest = this.oldest as Placed;
    if (this.#isStray(oldest)) this.#outlet.drop(this.#remove(this.#indexOf(oldest.place)), 'stray');
    while (this.#arrivals.has(oldest)) this.#sendFirst();
    this.#sendAdjoining();
  }

  get #known(): Placed {
    return this.#last ?? this.#newest;
  }

  #placeOf(packet: Packet): number {
    return this.numbering.placeOf(packet, this.#known);
  }

  #placesFor(packets: number): number {
    return packets * this.numbering.placesPerPacket(this.#known.duration ?? this.#usualStep());
  }

  /** The index of the first held packet that is not before a place. */
  #indexOf(place: number): number {
    let [low, high] = [0, this.#held.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#held[middle].place < place) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Whether a packet is alone far ahead, while the stream goes on without it. To follow it would make all those late. */
  #isStray(packet: Placed): boolean {
    if (this.#newest.place >= packet.place) return false;
    const index = this.#indexOf(packet.place);
    const [before, after] = [this.#held[index - 1] ?? this.#last, this.#held[index + 1]];
    return before !== undefined && !this.areNear(before, packet) && !(after && this.areNear(packet, after));
  }

  #remove(index: number): Placed {
    const [packet] = this.#held.splice(index, 1);
    this.#arrivals.delete(packet);
    this.bytes -= packet.bytes;
    return packet;
  }

  #sendAdjoining(): void {
    while (this.#last && this.#held.length > 0 && this.numbering.adjoin(this.#last, this.#held[0])) this.#sendFirst();
  }

  #sendFirst(): void {
    const [last, packet] = [this.#last, this.#held[0]];
    if (last && !this.numbering.adjoin(last, packet)) {
      const lost = this.numbering.lostBetween(last, packet, this.#usualStep());
      if (!lost) this.#outlet.restart(packet);
      else if (lost.length > 0) this.#outlet.lose(lost);
    }
    this.#steps.push(...this.#stepsAlong([last, packet]));
    if (this.#steps.length > REMEMBERED_STEPS) this.#steps.shift();
    this.#sent.set(packet.place, packet.fingerprint);
    if (this.#sent.size > REMEMBERED_PACKETS) this.#sent.delete(this.#sent.keys().next().value as number);
    this.#last = packet;
    this.#outlet.send(this.#remove(0));
  }

  #stepsAlong(packets: readonly (Packet | undefined)[]): Time[] {
    return packets.flatMap((packet, index) => {
      const [from, to] = [packets[index - 1]?.pts, packet?.pts];
      return from !== undefined && to !== undefined && to > from ? [to - from] : [];
    });
  }

  /** The median, which a few losses and pauses do not move. */
  #usualStep(): Time | undefined {
    const steps = [...this.#steps, ...this.#stepsAlong(this.#held.slice(0, REMEMBERED_STEPS))];
    return steps.sort((a, b) => Number(a - b))[(steps.length - 1) >> 1];
  }
}
