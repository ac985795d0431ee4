import { HIGHEST_RATE, MOST_CHANNELS } from '../dsp/process.js';
import { type Hint, type Quantity, SIGNED_DECIMAL } from './quantity.js';

/** A number in a range. */
export interface NumberQuantity extends Quantity<number> {
  readonly min: number;
  readonly max: number;
  readonly isWhole: boolean;
}

interface Spelling {
  readonly isWhole?: boolean;
  /** What may follow the number, each with the power of ten by which it multiplies. */
  readonly units?: Readonly<Record<string, number>>;
  /** Words that stand for a number. */
  readonly names?: Readonly<Record<string, number>>;
  readonly examples?: string;
  /** A number below this must have a unit. */
  readonly leastWithoutUnit?: number;
  readonly hints?: readonly Hint[];
}

function numberFrom(min: number, max: number, spelling: Spelling = {}): NumberQuantity {
  const { isWhole = false, units = {}, names = {}, examples, leastWithoutUnit = min, hints = [] } = spelling;
  const unitPattern = Object.keys(units).length > 0 ? `(?: ?(?:${Object.keys(units).join('|')}))?` : '';
  const namePatterns = Object.keys(names).map((name) => name.replace('.', '[.]'));
  return {
    min,
    max,
    isWhole,
    hints,
    expected: `a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}${examples ? `, such as ${examples}` : ''}`,
    pattern: [SIGNED_DECIMAL + unitPattern, ...namePatterns].join('|'),
    read(text) {
      if (Object.hasOwn(names, text)) return names[text];
      const [, amount, unit] = /^([+\-\d.]+) ?(.*)$/.exec(text) ?? [];
      // Moving the decimal point is exact, where 44.1 * 1000 need not be.
      const value = Number(`${amount}e${unit ? units[unit] : 0}`);
      const fits = value >= (unit ? min : leastWithoutUnit) && value <= max;
      return fits && (!isWhole || Number.isInteger(value)) ? value : undefined;
    },
  };
}

const decibels: Spelling = {
  units: { db: 0 },
  examples: '-6 or +3 dB',
  hints: [
    [/[%x]$/, 'It is in decibels: -6 dB halves the amplitude, and +6 dB doubles it.'],
    [/(lufs|lkfs|dbfs)$/, 'That is a level to reach, but this is a change of level. Normalizing reaches a level.'],
  ],
};

export const GAIN = numberFrom(-120, 60, decibels);
export const DUCKING = numberFrom(-120, 120, decibels);
export const SILENCE_THRESHOLD = numberFrom(-120, 0, {
  units: { db: 0, dbfs: 0 },
  examples: '-50 or -45 dB',
  hints: [
    [/%$/, 'It is in decibels: 1% of full scale is -40 dB.'],
    [/^\+?[\d.]+ ?(db|dbfs)?$/, 'Levels below full scale are negative.'],
  ],
});
export const LOUDNESS = numberFrom(-70, 0, {
  units: { lufs: 0, lkfs: 0 },
  examples: '-16 or -23 LUFS',
  hints: [
    [/(db|dbfs)$/, 'It is a loudness to reach, in LUFS. A gain changes the level by a number of decibels.'],
    [/^\+?[\d.]+ ?(lufs|lkfs)?$/, 'Levels below full scale are negative.'],
  ],
});
export const TRUE_PEAK = numberFrom(-20, 0, {
  units: { db: 0, dbtp: 0, dbfs: 0 },
  examples: '-1 or -1.5 dBTP',
  hints: [[/^\+?[\d.]+ ?(db|dbtp|dbfs)?$/, 'Levels below full scale are negative.']],
});
export const PAN = numberFrom(-1, 1, { names: { left: -1, centre: 0, center: 0, right: 1 } });
export const PITCH = numberFrom(-24, 24, {
  units: { st: 0, semitone: 0, semitones: 0 },
  examples: '-2 or 3 semitones',
});

export const PACE = numberFrom(0.1, 10, {
  units: { x: 0 },
  examples: '0.8 or 1.5x',
  hints: [
    [/%$/, 'A percentage could be the new pace or the change to it. Write a factor.'],
    [/bpm$/, "The recording's own beats per minute are not known. Write the new ones divided by the old."],
  ],
});

export const SAMPLE_RATE = numberFrom(1, HIGHEST_RATE, {
  isWhole: true,
  units: { hz: 0, k: 3, khz: 3 },
  examples: '48000 or 44.1 kHz',
  leastWithoutUnit: 200,
  hints: [[/^1?\d?\d(\.\d*)?$/, 'So small a number could be in kHz or in Hz. Add the unit.']],
});

export const CHANNELS = numberFrom(1, MOST_CHANNELS, {
  isWhole: true,
  names: { mono: 1, stereo: 2, '5.1': 6, '7.1': 8 },
  examples: '2, mono or stereo',
});

export const BITRATE = numberFrom(6, 510, {
  units: { k: 0, kbps: 0, 'kb/s': 0, kbit: 0, 'kbit/s': 0, bps: -3, 'bit/s': -3 },
  examples: '128, 128k or 128kbps',
  hints: [[/^\d{4,}$/, 'A number with no unit is in kbit/s, not in bit/s.']],
});
