import type { ContractPoint } from '../options.js';
import type { Check } from '../trial.js';
import { background } from './background.js';
import { cleanup } from './cleanup.js';
import { cuts } from './cuts.js';
import { demand } from './demand.js';
import { ending } from './ending.js';
import { flush } from './flush.js';
import { payloads } from './payloads.js';
import { segment } from './segment.js';
import { tail } from './tail.js';

/** What each point promises, and how it is checked. */
export const POINTS: Record<ContractPoint, readonly [promise: string, check: Check]> = {
  demand: ['respects demand', demand],
  ending: ['ends when its input does', ending],
  tail: ['sends what it holds at the end', tail],
  segment: ['sends what it holds at the end of a segment', segment],
  flush: ['handles a flush', flush],
  cleanup: ['cleans up', cleanup],
  payloads: ['leaves its input alone', payloads],
  cuts: ['gives the same output however its input is cut', cuts],
  background: ['finishes its background work before it ends', background],
};
