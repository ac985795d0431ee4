import type { MediaBuffer } from '../values/buffer.js';
import { ActionError } from '../values/errors.js';
import type { DemandUnit } from '../values/pads.js';
import { Time } from '../values/time.js';
import { show } from '../values/wording.js';

/** What a manual input has asked for and not yet had. Misuse throws. */
export interface Demand {
  readonly value: number | Time;
  /** Whether the next buffer is wanted. */
  readonly open: boolean;
  set(value: unknown): void;
  /** Accounts for the next buffer, and returns how many of its `size` bytes to deliver. */
  admit(buffer: MediaBuffer<unknown>, size: number): number;
}

/** The input that demands. */
interface Pad {
  readonly label: string;
  warn(code: string, message: string): void;
}

type TimestampUnit = Exclude<DemandUnit, 'buffers' | 'bytes'>;

export function demandIn(unit: DemandUnit, pad: Pad): Demand {
  return unit === 'buffers' || unit === 'bytes' ? new AmountDemand(unit, pad) : new TimeDemand(unit, pad);
}

function invalid(pad: string, value: unknown, expected: string): ActionError {
  const problem = `It demanded ${show(value)} on pad ${pad}.`;
  return new ActionError('INVALID_DEMAND', { problem, fix: `A demand there is ${expected}.`, pad });
}

class AmountDemand implements Demand {
  value = 0;
  readonly #unit: 'buffers' | 'bytes';
  readonly #pad: Pad;

  constructor(unit: 'buffers' | 'bytes', pad: Pad) {
    this.#unit = unit;
    this.#pad = pad;
  }

  get open(): boolean {
    return this.value > 0;
  }

  set(value: unknown): void {
    if (typeof value !== 'number' || value < 0 || Math.floor(value) !== value) {
      throw invalid(this.#pad.label, value, `a whole number of ${this.#unit}, from 0 up`);
    }
    this.value = value;
  }

  admit({ payload }: MediaBuffer<unknown>, size: number): number {
    const admitted = this.#unit === 'bytes' && payload instanceof Uint8Array ? Math.min(size, this.value) : size;
    this.value = Math.max(this.value - (this.#unit === 'bytes' ? admitted : 1), 0);
    return admitted;
  }
}

/** A position, measured from the first buffer. Buffers are delivered until one has reached it. */
class TimeDemand implements Demand {
  value: Time = 0n;
  open = false;
  readonly #unit: TimestampUnit;
  readonly #pad: Pad;
  #origin: Time | undefined;
  #position: Time | undefined;

  constructor(unit: TimestampUnit, pad: Pad) {
    this.#unit = unit;
    this.#pad = pad;
  }

  set(value: unknown): void {
    if (typeof value !== 'bigint' || value < 0n) {
      throw invalid(this.#pad.label, value, 'a Time from the first buffer, such as Time.seconds(2)');
    }
    this.value = value;
    this.open = this.#position === undefined || value > this.#position;
    if (this.open) return;
    const reached = `pad ${this.#pad.label} has already reached ${Time.pretty(this.#position ?? 0n)}`;
    this.#pad.warn('DEMAND_IN_PAST', `It demanded up to ${Time.pretty(value)}, but ${reached}, so nothing will come.`);
  }

  admit({ pts, dts }: MediaBuffer<unknown>, size: number): number {
    const timestamp = this.#unit === 'pts' ? pts : this.#unit === 'dts' ? dts : (dts ?? pts);
    if (timestamp === undefined) {
      const pad = this.#pad.label;
      const problem = `Pad ${pad} demands by ${this.#unit}, but a buffer came without that timestamp.`;
      throw new ActionError('MISSING_TIMESTAMP', { problem, fix: 'Stamp the buffers upstream.', pad });
    }
    this.#origin ??= timestamp;
    const position = timestamp - this.#origin;
    if (this.#position !== undefined && position < this.#position) {
      const step = Time.pretty(this.#position - position);
      this.#pad.warn('TIMESTAMP_BACKWARDS', `The timestamps on pad ${this.#pad.label} went back by ${step}.`);
    }
    this.#position = position;
    this.open = position < this.value;
    return size;
  }
}
