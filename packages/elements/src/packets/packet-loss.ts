import { defineEvent, type EventType, type Time } from '@drumhead/core';

/** What is known of a packet that is missing. */
export interface LostPacket {
  readonly sequenceNumber?: number | undefined;
  /** Where it would have started, going by its neighbours. */
  readonly pts?: Time | undefined;
  /** How long it would have lasted, going by its neighbours. */
  readonly duration?: Time | undefined;
}

/** Stands in the place of one packet that never came, or came too late. A decoder conceals it. */
export const PacketLoss: EventType<LostPacket> = defineEvent<LostPacket>('packetLoss');
