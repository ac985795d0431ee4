// The two ways in which packets say where they belong: by sequence number, and by timestamp.

import { Time } from '@drumhead/core';
import { TIMESTAMP_ROUNDING } from '../audio/gap-warning.js';
import { type Packet, SEQUENCE_NUMBERS } from './packet.js';
import type { LostPacket } from './packet-loss.js';

/** A packet with its place in the stream. Places rise along the stream, and do not wrap. */
export interface Placed extends Packet {
  readonly place: number;
}

export interface Numbering {
  /** A packet that is further ahead than this belongs to another stream. */
  readonly mostAhead: number;
  /** How many places to reckon for each packet, where distances are judged. `length` is a packet's, if that is known. */
  placesPerPacket(length: Time | undefined): number;
  /** Of the places that the packet may stand for, the one nearest to a known packet's. */
  placeOf(packet: Packet, known: Placed): number;
  /** Whether it is certain that nothing belongs between the two. */
  adjoin(before: Placed, after: Placed): boolean;
  /**
   * The packets that are missing between two, or undefined if the sender must have started again. `step` is the usual
   * time from one packet to the next, if that is known.
   */
  lostBetween(before: Placed, after: Placed, step: Time | undefined): LostPacket[] | undefined;
}

/** So many packets in a row may be lost, whatever the clocks say. */
const BELIEVABLE_LOSS = 100;
/** A network delays short packets for as long as it does those of this length. */
const USUAL_PACKET = Time.milliseconds(20);
/** No packet of audio lasts longer, so time beyond this for each lost packet was a pause. */
const LONGEST_PACKET = Time.milliseconds(120);
/** Without sequence numbers, a longer gap is taken for a pause of the sender. */
const LONGEST_LOSS = Time.seconds(1);

/** Shares a span of time among lost packets. */
function spread(start: Time, span: Time, count: number): LostPacket[] {
  const at = (index: number) => start + (span * BigInt(index)) / BigInt(count);
  return Array.from({ length: count }, (_, index) => ({ pts: at(index), duration: at(index + 1) - at(index) }));
}

function timesOfLost(before: Placed, after: Placed, count: number, step: Time | undefined): LostPacket[] {
  const usual = before.duration ?? step;
  if (before.pts === undefined || after.pts === undefined || after.pts <= before.pts)
    return new Array(count).fill(usual === undefined ? {} : { duration: usual });
  const length = usual ?? (after.pts - before.pts) / BigInt(count + 1);
  const start = before.pts + length;
  const [span, usualSpan] = [after.pts - start, length * BigInt(count)];
  const fits = span > 0n && (span <= LONGEST_PACKET || span <= usualSpan + usualSpan / 2n);
  return spread(start, fits ? span : usualSpan, count);
}

/** The limit ahead is that of RFC 3550, appendix A.1. */
const bySequenceNumber: Numbering = {
  mostAhead: 3000,
  placesPerPacket: () => 1,
  placeOf: (packet, known) =>
    known.place + ((((packet.sequenceNumber ?? 0) - (known.sequenceNumber ?? 0)) << 16) >> 16),
  adjoin: (before, after) => after.place === before.place + 1,
  lostBetween(before, after, step) {
    const count = after.place - before.place - 1;
    if (count > BELIEVABLE_LOSS) {
      // A long outage takes time, on the sender's clock or on ours. A jump that took none is a new numbering.
      const needed = BigInt(count) * (before.duration ?? step ?? Time.millisecond);
      const stamped = before.pts === undefined || after.pts === undefined ? 0n : after.pts - before.pts;
      const agrees = 2n * stamped >= needed && stamped <= 2n * needed;
      if (!agrees && 2n * (after.arrival - before.arrival) < needed) return undefined;
    }
    return timesOfLost(before, after, count, step).map((times, index) => ({
      sequenceNumber: ((before.sequenceNumber ?? 0) + 1 + index) % SEQUENCE_NUMBERS,
      ...times,
    }));
  },
};

const byTimestamp: Numbering = {
  mostAhead: Infinity,
  placesPerPacket: (length = 0n) => Number(length > USUAL_PACKET ? length : USUAL_PACKET),
  placeOf: (packet, known) => known.place + Number((packet.pts ?? 0n) - (known.pts ?? 0n)),
  adjoin: ({ place, duration }, after) =>
    duration !== undefined &&
    after.place - place - Number(duration) <= Math.min(Number(TIMESTAMP_ROUNDING), Number(duration) / 2),
  lostBetween(before, after, step) {
    const length = before.duration ?? step;
    if (length === undefined) return [];
    const start = (before.pts ?? 0n) + length;
    const gap = (after.pts ?? 0n) - start;
    if (gap <= TIMESTAMP_ROUNDING || gap > LONGEST_LOSS) return [];
    return spread(start, gap, Math.min(Math.round(Number(gap) / Number(length)), BELIEVABLE_LOSS));
  },
};

/** Undefined for a packet that does not say where it belongs. */
export function numberingOf({ sequenceNumber, pts }: Packet): Numbering | undefined {
  if (sequenceNumber !== undefined) return bySequenceNumber;
  return pts === undefined ? undefined : byTimestamp;
}
