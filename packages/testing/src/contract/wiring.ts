import { type Component, type InputProps, LinkError, OptionError } from '@drumhead/core';
import { type DeclaredPad, defaultPad, padsOf } from '../pads.js';
import { suggest } from '../spelling.js';
import type { ContractPoint, ContractSettings } from './options.js';
import { Sample, type SampleData, tonesFor } from './sample.js';

/** One pad instance that the contract links. */
export interface LinkedPad {
  readonly pad: DeclaredPad;
  /** Its name in a failure, such as `sideChain` or `input:left`. */
  readonly label: string;
  readonly props: InputProps<object>;
  readonly skip: readonly ContractPoint[];
}

/** A linked input, and what it is fed. */
export interface LinkedInput extends LinkedPad {
  readonly sample: Sample;
}

type Entry = Partial<NonNullable<ContractSettings['inputs']>[number]>;

/** Says which pads of an element the contract links. A wiring never changes: adding a pad makes a new one. */
export class Wiring {
  /** The pads that the element declares, whether or not they are linked. */
  readonly declared: readonly DeclaredPad[];
  readonly inputs: readonly LinkedInput[];
  readonly outputs: readonly LinkedPad[];
  readonly #settings: ContractSettings;

  private constructor(
    declared: readonly DeclaredPad[],
    settings: ContractSettings,
    inputs: readonly LinkedInput[] = [],
    outputs: readonly LinkedPad[] = [],
  ) {
    this.declared = declared;
    this.#settings = settings;
    this.inputs = inputs;
    this.outputs = outputs;
  }

  /** Links the pads that the options list, or else those named `input` and `output`, and every static pad. */
  static of(element: Component, settings: ContractSettings): Wiring {
    let wiring = new Wiring(padsOf(element), settings);
    for (const direction of ['input', 'output'] as const) {
      const pads = padsOf(element, direction);
      const usual = pads.some(({ name }) => name === direction) ? [{}] : [];
      const entries: readonly Entry[] = settings[`${direction}s`] ?? usual;
      for (const entry of entries) {
        const name = entry.pad ?? defaultPad(element, direction);
        const pad = pads.find((each) => each.name === name);
        if (!pad) throw unknownPad(element, direction, name, pads);
        wiring = wiring.with(pad, entry);
      }
      for (const pad of pads) if (!pad.onRequest && wiring.instancesOf(pad).length === 0) wiring = wiring.with(pad);
    }
    return wiring;
  }

  /** Whether there are no pads but one `input` and one `output`, so that a failure need not name them. */
  get plain(): boolean {
    return [this.inputs, this.outputs].every(
      (linked) => linked.length <= 1 && linked.every(({ pad }) => pad.name === pad.direction),
    );
  }

  /** The input whose stream the outputs carry on: the only one, or a static one named `input` or `main`. */
  get mainInput(): LinkedInput | undefined {
    return this.inputs.find(
      ({ pad }) => !pad.onRequest && (this.inputs.length === 1 || /^(input|main)$/.test(pad.name)),
    );
  }

  /** Returns the links to one pad. */
  instancesOf({ name }: DeclaredPad): LinkedPad[] {
    return [...this.inputs, ...this.outputs].filter(({ pad }) => pad.name === name);
  }

  /** Returns the on-request pads of the directions for which the options give no list. */
  unlistedPads(): DeclaredPad[] {
    return this.declared.filter(({ onRequest, direction }) => onRequest && !this.#settings[`${direction}s`]);
  }

  /** Returns a wiring with one more link. It throws if the pad is an input for which there is no sample. */
  with(pad: DeclaredPad, entry: Entry = {}): Wiring {
    const { inputs, outputs } = this;
    const isFirstInput = pad.direction === 'input' && (inputs[0]?.pad ?? pad).name === pad.name;
    const props = entry.props ?? (isFirstInput ? this.#settings.viaIn : undefined) ?? {};
    // The runtime numbers the instances that are given no id in the same way.
    const id = props.id ?? `#${this.instancesOf(pad).filter((each) => each.props.id === undefined).length + 1}`;
    const linked = { pad, label: pad.onRequest ? `${pad.name}:${id}` : pad.name, props, skip: entry.skip ?? [] };
    if (pad.direction === 'output') return new Wiring(this.declared, this.#settings, inputs, [...outputs, linked]);
    const { streamFormat, input } = this.#dataFor(pad, entry, isFirstInput);
    const sample = new Sample(streamFormat, input, entry.cut ?? this.#settings.cut);
    return new Wiring(this.declared, this.#settings, [...inputs, { ...linked, sample }], outputs);
  }

  #dataFor({ name, accepts }: DeclaredPad, entry: Entry, isFirstInput: boolean): SampleData {
    const { input, streamFormat } = this.#settings;
    if (entry.input) return { streamFormat: entry.streamFormat ?? streamFormat, input: entry.input };
    if (input && !entry.streamFormat && (isFirstInput || accepts.matches(streamFormat))) return { streamFormat, input };
    const tones = tonesFor(accepts, this.inputs.length, entry.streamFormat);
    if (tones) return tones;
    const wanted = entry.streamFormat ? 'that streamFormat' : accepts.description;
    throw new OptionError('MISSING_OPTION', {
      problem: `elementContract has no sample of ${wanted} for pad ${name}.`,
      fix:
        isFirstInput && !this.#settings.inputs
          ? 'Pass { streamFormat, input }.'
          : `Pass { inputs: [{ pad: '${name}', streamFormat, input }] }.`,
      pad: name,
    });
  }
}

function unknownPad(element: Component, direction: string, name: string, pads: readonly DeclaredPad[]): LinkError {
  const names = pads.map((pad) => pad.name);
  return new LinkError('UNKNOWN_PAD', {
    problem: `elementContract: ${element.constructor.name} has no ${direction} pad "${name}".`,
    fix: suggest(name, names, `${direction} pads`),
    pad: name,
  });
}
