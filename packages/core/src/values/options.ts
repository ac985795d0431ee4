import { OptionError } from './errors.js';
import { Time } from './time.js';
import { listOf, show, suggest } from './wording.js';

/** Says which values one option may take, and what leaving it out means. Make one with {@link option}. */
export class OptionRule<Value> {
  readonly #read: (value: unknown, label: string) => Value;

  /** `read` returns the checked value or throws; `label` names the option in its message. */
  constructor(read: (value: unknown, label: string) => Value) {
    this.#read = read;
  }

  /** Checks one value, for a setter or an argument. `label` opens the error's message. */
  check(value: unknown, label: string): Value {
    return this.#read(value, label);
  }

  /** The same rule, with a value for when the option is left out. */
  default<const Fallback extends Value>(fallback: Fallback): OptionRule<Value> {
    return new OptionRule((value, label) => (value === undefined ? fallback : this.#read(value, label)));
  }

  /** The same rule, but the option may be left out. */
  optional(): OptionRule<Value | undefined> {
    return new OptionRule((value, label) => (value === undefined ? undefined : this.#read(value, label)));
  }
}

/** The complete options that a table of rules yields. */
export type OptionsOf<Rules> = {
  readonly [Key in keyof Rules]: Rules[Key] extends OptionRule<infer Value> ? Value : never;
};

type Rules = Readonly<Record<string, OptionRule<unknown>>>;

interface Range<Value> {
  readonly min?: Value;
  readonly max?: Value;
}

function rule<Value>(expected: string, accepts: (value: unknown) => boolean): OptionRule<Value> {
  return new OptionRule((value, label) => {
    if (value === undefined) {
      throw new OptionError('MISSING_OPTION', { problem: `${label} is required.`, fix: `It must be ${expected}.` });
    }
    if (accepts(value)) return value as Value;
    const fix = value instanceof Promise ? 'Await it.' : undefined;
    throw new OptionError('INVALID_OPTION', { problem: `${label} must be ${expected}, got ${show(value)}.`, fix });
  });
}

function ranged<Value>(noun: string, { min, max }: Range<Value>, spell: (value: Value) => string = String): string {
  if (min !== undefined && max !== undefined) return `${noun} from ${spell(min)} to ${spell(max)}`;
  if (min !== undefined) return `${noun} of at least ${spell(min)}`;
  return max === undefined ? noun : `${noun} of at most ${spell(max)}`;
}

function within<Value extends number | bigint>(value: Value, { min, max }: Range<Value>): boolean {
  return (min === undefined || value >= min) && (max === undefined || value <= max);
}

function readFields<Table extends Rules>(
  given: unknown,
  rules: Table,
  owner: string,
  prefix: string,
): OptionsOf<Table> {
  if (typeof given !== 'object' || given === null || Array.isArray(given) || given instanceof Promise) {
    throw new OptionError('INVALID_OPTION', {
      problem: `${owner} takes an object of options, got ${show(given)}.`,
      fix: given instanceof Promise ? 'Await it.' : `Write { ${Object.keys(rules)[0] ?? 'name'}: … }.`,
    });
  }
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(rules, key));
  if (unknown !== undefined) {
    throw new OptionError('UNKNOWN_OPTION', {
      problem: `${owner} has no option ${show(unknown)}.`,
      fix: suggest(unknown, Object.keys(rules), 'options'),
    });
  }
  const fields = Object.entries(rules).map(([key, each]) => [key, each.check(Reflect.get(given, key), prefix + key)]);
  return Object.fromEntries(fields) as OptionsOf<Table>;
}

/** Rules for {@link readOptions}. An option is required until `.default(…)` or `.optional()` says otherwise. */
export const option = {
  /** A finite number, unless a bound is itself infinite. */
  number(range: Range<number> = {}): OptionRule<number> {
    const bounds = { min: range.min ?? -Number.MAX_VALUE, max: range.max ?? Number.MAX_VALUE };
    return rule(ranged('a number', range), (value) => typeof value === 'number' && within(value, bounds));
  },
  /** A whole number. */
  integer(range: Range<number> = {}): OptionRule<number> {
    const accepts = (value: unknown) => Number.isSafeInteger(value) && within(value as number, range);
    return rule(ranged('a whole number', range), accepts);
  },
  /** A {@link Time}. A plain number is refused, since it does not say its unit. */
  time(range: Range<Time> = {}): OptionRule<Time> {
    const anyTime = rule<Time>('a Time, such as Time.seconds(2)', (value) => typeof value === 'bigint');
    const inRange = (time: Time, label: string) => {
      if (within(time, range)) return time;
      const problem = `${label} must be ${ranged('a time', range, Time.pretty)}, got ${Time.pretty(time)}.`;
      throw new OptionError('INVALID_OPTION', { problem });
    };
    return new OptionRule((value, label) => inRange(anyTime.check(value, label), label));
  },
  /** `true` or `false`. */
  boolean(): OptionRule<boolean> {
    return rule('true or false', (value) => typeof value === 'boolean');
  },
  /** A string that is not empty. */
  string(): OptionRule<string> {
    return rule('a string that is not empty', (value) => typeof value === 'string' && value !== '');
  },
  /** One of the given values. */
  oneOf<const Value>(values: readonly Value[]): OptionRule<Value> {
    return rule(listOf(values.map(show), 'or'), (value) => values.includes(value as Value));
  },
  /**
   * A function.
   * @typeParam Callback - Its signature, which is taken on trust.
   */
  callback<Callback extends (...args: never[]) => unknown>(): OptionRule<Callback> {
    return rule('a function', (value) => typeof value === 'function');
  },
  /** An object with options of its own. */
  object<Table extends Rules>(rules: Table): OptionRule<OptionsOf<Table>> {
    return new OptionRule((value, label) => readFields(value ?? {}, rules, label, `${label}.`));
  },
  /** Whatever `accepts` allows. `expected` finishes the sentence "It must be …". */
  custom<Value>(expected: string, accepts: (value: unknown) => boolean): OptionRule<Value> {
    return rule(expected, accepts);
  },
};

/**
 * Checks options against rules and fills in the defaults. `owner` opens each message.
 *
 * @throws {@link OptionError} for an option that is missing, unknown or out of range.
 * @example
 * const { tempo } = readOptions('Wsola', options, { tempo: option.number({ min: 0.1, max: 10 }).default(1) });
 */
export function readOptions<Table extends Rules>(owner: string, given: unknown, rules: Table): OptionsOf<Table> {
  return readFields(given === undefined ? {} : given, rules, owner, `${owner}: `);
}

/** Whether `value` is an object with all of these methods. */
export function hasMethods(value: unknown, ...names: PropertyKey[]): boolean {
  return (
    typeof value === 'object' && value !== null && names.every((key) => typeof Reflect.get(value, key) === 'function')
  );
}
