import { joinBytes } from '../../dsp/bytes.js';
import { MOST_TAG_BYTES } from '../decoding.js';
import { PACKET_BYTES, payloadOf, startsUnit } from './transport-packets.js';

/** What a PES packet holds. */
export interface Unit {
  readonly bytes: Uint8Array;
  /** When the first frame that starts in it is due, in seconds. */
  readonly time: number | undefined;
  readonly followsLoss: boolean;
}

const CLOCK_HZ = 90_000;
const CLOCK_PERIOD_SECONDS = 2 ** 33 / CLOCK_HZ;

/** The clock starts again every 26.5 hours. This is the reading of a timestamp that is nearest to another time. */
export const unwrapped = (seconds: number, near: number): number =>
  seconds + CLOCK_PERIOD_SECONDS * Math.round((near - seconds) / CLOCK_PERIOD_SECONDS);

/** A timestamp has 33 bits, in three runs with a marker after each. */
function timeIn(pes: Uint8Array): number | undefined {
  if (!(pes[7] & 0x80) || pes[8] < 5) return undefined;
  const low = (pes[10] << 22) | ((pes[11] >> 1) << 15) | (pes[12] << 7) | (pes[13] >> 1);
  return (((pes[9] >> 1) & 7) * 2 ** 30 + low) / CLOCK_HZ;
}

/** Puts one track's PES packets together from the transport packets that carry them. */
export class PesJoiner {
  /** The caller takes these out. One that has lost a piece is given as far as that. */
  readonly ready: Unit[] = [];
  readonly #onLoss: () => void;
  #pieces: Uint8Array[] = [];
  /** How many bytes the open PES packet lacks. It is Infinity if it goes on until the next. */
  #missing = 0;
  #last: Uint8Array | undefined;
  #hasLost = false;
  #lastTime: number | undefined;

  constructor(onLoss: () => void) {
    this.#onLoss = onLoss;
  }

  /** Whether no PES packet is open or lost, so that it could go on from anywhere else that is so. */
  get isIdle(): boolean {
    return this.#pieces.length === 0 && !this.#hasLost;
  }

  /** Forgets the last packet's number, after a jump. */
  restart(): void {
    this.#last = undefined;
  }

  push(packet: Uint8Array): void {
    const [payload, last] = [payloadOf(packet), this.#last];
    if (!payload) return;
    this.#last = packet;
    const step = last ? (packet[3] - last[3]) & 15 : 1;
    // A packet may be sent twice.
    if (step === 0 && last && payloadOf(last)?.every((byte, at) => byte === payload[at])) return;
    // The count may start again where segments were joined.
    const starts = startsUnit(packet);
    const restarts = (packet[3] & 15) <= 1 || (packet[3] & 0x20 && packet[4] > 0 && packet[5] & 0x80);
    const isBetweenUnits = this.#missing === 0 || this.#missing === Infinity;
    const follows = starts ? isBetweenUnits && (step === 1 || restarts) : step === 1;
    if (!follows || packet[1] & 0x80 || this.#pieces.length * PACKET_BYTES > MOST_TAG_BYTES) this.#lose();
    if (starts) this.#start(payload);
    if (this.#missing === 0) return;
    this.#pieces.push(payload.length <= this.#missing ? payload : payload.subarray(0, this.#missing));
    this.#missing -= Math.min(payload.length, this.#missing);
    if (this.#missing === 0) this.finish();
  }

  /** Gives what there is of the open PES packet. Returns whether that was all of it. */
  finish(): boolean {
    const missing = this.#missing;
    if (this.#pieces.length === 0) return true;
    const pes = joinBytes(this.#pieces);
    const stamp = timeIn(pes);
    const time = stamp === undefined ? undefined : unwrapped(stamp, this.#lastTime ?? stamp);
    this.#lastTime = time ?? this.#lastTime;
    this.ready.push({ bytes: pes.subarray(9 + pes[8]), time, followsLoss: this.#hasLost });
    [this.#pieces, this.#missing, this.#hasLost] = [[], 0, false];
    return missing === 0 || missing === Infinity;
  }

  #start(payload: Uint8Array): void {
    this.finish();
    const isPes = payload[0] === 0 && payload[1] === 0 && payload[2] === 1;
    if (isPes) this.#missing = 6 + (256 * payload[4] + payload[5] || Infinity);
    else this.#lose();
  }

  #lose(): void {
    this.finish();
    this.#hasLost = true;
    this.#onLoss();
  }
}
