import { findActor, type GraphActor } from '../graph/graph-actor.js';
import { queueRules } from '../graph/pad-definition.js';
import { idRule, readPadRef } from '../graph/pad-lookup.js';
import { LinkError, OptionError } from '../values/errors.js';
import { option, readOptions } from '../values/options.js';
import type { PadId, QueueOptions } from '../values/pads.js';
import type { PadName } from '../values/reports.js';
import { closestName, isPlainObject, show, suggest } from '../values/wording.js';

export interface ChildNode {
  readonly kind: 'child';
  readonly name: string | undefined;
  readonly actor: GraphActor | undefined;
  readonly getIfExists: boolean;
}

export type ChainNode = ChildNode | { readonly kind: 'binPad'; readonly pad: PadName };

export interface Via extends PadName {
  readonly options: Readonly<Record<string, unknown>>;
  readonly queue: QueueOptions;
}

/** A child or a bin's pad in a chain, and the link that leads to it. */
export interface Step {
  readonly previous: Step | undefined;
  readonly output: Via | undefined;
  readonly input: Via | undefined;
  readonly node: ChainNode;
}

const childRules = { getIfExists: option.boolean().default(false) };
const outputRules = {
  id: idRule,
  options: option.custom<Record<string, unknown>>('an object', isPlainObject).default({}),
};
const inputRules = { ...outputRules, ...queueRules };

const malformed = (problem: string, fix: string) => new LinkError('INVALID_CHAIN', { problem, fix });

function readChild(method: string, [first, second, third]: unknown[]): ChildNode {
  const named = typeof first === 'string';
  const [name, component] = named ? [first, second] : [undefined, first];
  const actor = findActor(component);
  if (name !== '' && (actor ? named || second === undefined : named && second === undefined)) {
    const options = isPlainObject(third) ? readOptions(method, third, childRules) : undefined;
    return { kind: 'child', name, actor, getIfExists: options?.getIfExists ?? false };
  }
  const given = [first, second].filter((each, index) => index === 0 || each !== undefined).map(show);
  const fix =
    typeof component === 'function'
      ? `Write new ${component.name}(…).`
      : 'It takes a component, a name, or a name and then a component.';
  throw malformed(`${method}(${given.join(', ')}) names no child.`, fix);
}

function readVia(method: 'viaIn' | 'viaOut', pad: unknown, props: unknown): Via {
  const name = option.string().check(pad, `${method}: the pad's name`);
  const rules = method === 'viaIn' ? inputRules : outputRules;
  const owner = `${method}(${show(name)})`;
  const isStray = (key: string) => !Object.hasOwn(rules, key) && !closestName(key, Object.keys(rules));
  const stray = isPlainObject(props) ? Object.keys(props).find(isStray) : undefined;
  if (stray !== undefined) {
    throw new OptionError('UNKNOWN_OPTION', {
      problem: `${owner} has no option ${show(stray)}.`,
      fix: `If it is the pad's, write { options: { ${stray}: … } }. ${suggest(stray, Object.keys(rules), "link's own")}`,
    });
  }
  const { id, options, ...queue } = readOptions(owner, props, rules);
  return { name, id: id as PadId | undefined, options, queue };
}

/** What a `Chain` is at run time. Each call makes a new one, which points back at the steps so far. */
export class ChainBuilder {
  readonly #last: Step;
  readonly #output: Via | undefined;
  readonly #input: Via | undefined;

  private constructor(last: Step, output?: Via, input?: Via) {
    this.#last = last;
    this.#output = output;
    this.#input = input;
  }

  static atChild(method: string, args: unknown[]): ChainBuilder {
    return ChainBuilder.#at(readChild(method, args));
  }

  static atBinInput(pad: unknown): ChainBuilder {
    return ChainBuilder.#at({ kind: 'binPad', pad: readPadRef(pad) });
  }

  /** Refuses a spec that stands where options are due. */
  static refuseAsOptions(options: unknown, owner: string, fix: string): void {
    if (![options].flat(Infinity).some((each) => each instanceof ChainBuilder)) return;
    throw new OptionError('INVALID_OPTION', { problem: `${owner} was given a chain in place of its options.`, fix });
  }

  static #at(node: ChainNode): ChainBuilder {
    return new ChainBuilder({ previous: undefined, output: undefined, input: undefined, node });
  }

  /** The steps of every chain in a spec, in the order written. Steps that chains share count once. */
  static stepsOf(spec: unknown): Step[][] {
    const seen = new Set<Step>();
    return [spec].flat(Infinity).map((chain) => {
      if (!(chain instanceof ChainBuilder)) {
        const fix = findActor(chain) ? 'Wrap it in link(…) or child(…).' : 'Build one with link(…).to(…).';
        throw malformed(`A spec is a chain or a list of them, but this one holds ${show(chain)}.`, fix);
      }
      const dangling =
        chain.#input ?? chain.#output ?? (chain.#atBinInput && (chain.#last.node as { pad: PadName }).pad);
      if (dangling) throw malformed(`A chain ends on pad ${show(dangling.name)}.`, 'Finish it with .to(…).');
      const steps: Step[] = [];
      for (let step: Step | undefined = chain.#last; step && !seen.has(step); step = step.previous) steps.push(step);
      for (const step of steps) seen.add(step);
      return steps.reverse();
    });
  }

  get #atBinInput(): boolean {
    return this.#last.node.kind === 'binPad' && !this.#last.previous;
  }

  viaOut(pad: unknown, props?: unknown): ChainBuilder {
    this.#checkOpen('viaOut');
    const after = this.#input ? 'viaIn' : this.#output ? 'another viaOut' : this.#atBinInput && 'linkBinInput';
    if (after)
      throw malformed(`viaOut comes straight after ${after}.`, 'A link reads: child.viaOut(…).viaIn(…).to(child).');
    return new ChainBuilder(this.#last, readVia('viaOut', pad, props));
  }

  viaIn(pad: unknown, props?: unknown): ChainBuilder {
    this.#checkOpen('viaIn');
    if (this.#input) throw malformed('viaIn comes straight after another viaIn.', 'Put .to(…) between them.');
    return new ChainBuilder(this.#last, this.#output, readVia('viaIn', pad, props));
  }

  to(...child: unknown[]): ChainBuilder {
    this.#checkOpen('to');
    return this.#extend(readChild('to', child));
  }

  toBinOutput(pad: unknown = 'output'): ChainBuilder {
    this.#checkOpen('toBinOutput');
    if (this.#input) throw malformed('toBinOutput comes straight after viaIn.', 'Name the pad in toBinOutput(pad).');
    return this.#extend({ kind: 'binPad', pad: readPadRef(pad) });
  }

  #extend(node: ChainNode): ChainBuilder {
    return new ChainBuilder({ previous: this.#last, output: this.#output, input: this.#input, node });
  }

  #checkOpen(method: string): void {
    if (this.#last.node.kind === 'child' || this.#atBinInput) return;
    throw malformed(`${method} follows toBinOutput, which ends a chain.`, 'Start another chain with link(…).');
  }
}
