import { ActionError, type MediaBuffer, type StreamFormat, type Time } from '@drumhead/core';
import { frameBytes, framesToTime, type RawAudio } from '../audio/raw-audio.js';
import { crc32 } from '../codecs/crc.js';
import { OPUS_RATE, packetFrames } from '../codecs/opus/packet.js';
import { toBytes } from '../dsp/bytes.js';

export const SEQUENCE_NUMBERS = 2 ** 16;

/** A buffer, with what it takes to put it in order. */
export interface Packet {
  readonly buffer: MediaBuffer<unknown>;
  readonly sequenceNumber: number | undefined;
  readonly pts: Time | undefined;
  /** Known for raw audio and for Opus. */
  readonly duration: Time | undefined;
  readonly bytes: number;
  /** The same for a packet and its duplicate, and hardly ever for two others. */
  readonly fingerprint: number;
  readonly arrival: Time;
  /** It counts all that arrives. */
  readonly serial: number;
}

function sequenceNumberOf({ metadata }: MediaBuffer<unknown>): number | undefined {
  const value = metadata?.sequenceNumber;
  if (value === undefined) return undefined;
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value % SEQUENCE_NUMBERS;
  throw new ActionError('INVALID_SEQUENCE_NUMBER', {
    problem: `It was sent a buffer whose metadata.sequenceNumber is the ${typeof value} ${String(value)}.`,
    fix: 'Give a whole number from 0 to 65535, or leave it out to order by pts.',
    pad: 'input',
  });
}

function durationOf(bytes: Uint8Array, format: StreamFormat | undefined): Time | undefined {
  let duration = 0n;
  if (format?.type === 'opus') duration = framesToTime(packetFrames(bytes), { sampleRate: OPUS_RATE });
  if (format?.type === 'rawAudio') {
    const raw = format as RawAudio;
    duration = framesToTime(Math.floor(bytes.length / frameBytes(raw)), raw);
  }
  return duration > 0n ? duration : undefined;
}

export function toPacket(
  buffer: MediaBuffer<unknown>,
  format: StreamFormat | undefined,
  arrival: Time,
  serial: number,
): Packet {
  const { payload, pts } = buffer;
  const bytes = ArrayBuffer.isView(payload)
    ? toBytes(payload)
    : new Uint8Array(payload instanceof ArrayBuffer ? payload : []);
  return {
    buffer,
    sequenceNumber: sequenceNumberOf(buffer),
    pts,
    duration: durationOf(bytes, format),
    bytes: typeof payload === 'string' ? payload.length : bytes.length,
    fingerprint: crc32(bytes) ^ Number(BigInt.asIntN(32, pts ?? 0n)),
    arrival,
    serial,
  };
}
