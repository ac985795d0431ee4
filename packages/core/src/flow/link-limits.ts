import type { AmountUnit, DemandUnit, FlowControl, QueueOptions } from '../values/pads.js';

/** Converts between buffers and bytes where nothing better is known. */
export const TYPICAL_BUFFER_BYTES = 1500;

const MEBIBYTE = 2 ** 20;

/** How one end of a link is paced. */
export interface FlowSettings {
  readonly flowControl: FlowControl;
  readonly demandUnit: DemandUnit | undefined;
  /**
   * The pad stands for one that is elsewhere. Its flow control sets the link's sizes and mode as usual, but an input
   * takes buffers without demanding them, and an output is told of room whatever its flow control.
   */
  readonly isRelay?: boolean;
}

/** A link's settings with every default filled in. Amounts are in the link's unit. */
export interface LinkLimits {
  /** How much the receiver keeps granted or queued. */
  readonly size: number;
  readonly refillBelow: number;
  readonly maxBytes: number;
  /** How far a pushing sender may run ahead of a receiver that pulls. */
  readonly toiletCapacity: number;
  /** How much may wait for a receiver that does not pull. */
  readonly backlog: number;
  readonly backlogBytes: number;
  readonly onOverflow: NonNullable<QueueOptions['onOverflow']>;
}

/** What each end counts in. */
export function unitsOf(output: FlowSettings, input: FlowSettings): [sender: AmountUnit, receiver: AmountUnit] {
  const amountUnit = ({ demandUnit }: FlowSettings): AmountUnit | undefined =>
    demandUnit && (demandUnit === 'bytes' ? 'bytes' : 'buffers');
  const [stated, demanded] = [amountUnit(output), amountUnit(input)];
  return [stated ?? demanded ?? 'buffers', demanded ?? stated ?? 'buffers'];
}

export function limitsOf(unit: AmountUnit, flowControl: FlowControl, settings: readonly QueueOptions[]): LinkLimits {
  const given = <Key extends keyof QueueOptions>(key: Key) => settings.find((each) => each[key] !== undefined)?.[key];
  const scale = unit === 'bytes' ? TYPICAL_BUFFER_BYTES : 1;
  const manual = flowControl === 'manual';
  const size = manual ? (given('targetQueueSize') ?? 100 * scale) : (given('autoDemandSize') ?? 400 * scale);
  const capacity = given('toiletCapacity');
  return {
    size,
    refillBelow: manual ? size : Math.ceil(size / 2),
    maxBytes: given('maxQueuedBytes') ?? (unit === 'bytes' ? Infinity : MEBIBYTE),
    toiletCapacity: capacity ?? 200 * scale,
    backlog: capacity ?? (unit === 'bytes' ? 64 * MEBIBYTE : 10_000),
    backlogBytes: capacity === undefined ? 64 * MEBIBYTE : Infinity,
    onOverflow: given('onOverflow') ?? 'fail',
  };
}
