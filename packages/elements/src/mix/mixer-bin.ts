// The tree is laid out once, for the inputs that found it. Every mixer but the root sends plain sums as doubles, and
// only the root clips, so the shape makes no difference to the result. An input that comes later goes straight to the
// root: a leaf runs ahead of the output, so that is the only place where it can join at the present position.
//
// With threads, the leaves are dealt out among them, as it is they that convert. Nothing may then depend on which
// mixer answers first: neither the order of a sum, nor the choice of format.

import {
  Bin,
  type BinPad,
  type CallbackResult,
  type Component,
  type EndOfStreamDetails,
  link,
  linkBinInput,
  type OnRequestPad,
  OptionError,
  option,
  type PadId,
  type PadName,
  readOptions,
  type Spec,
} from '@drumhead/core';
import { type RawAudio, rawAudio } from '../audio/raw-audio.js';
import { planTree } from '../dsp/mix/tree.js';
import type { PcmFormat } from '../dsp/process.js';
import { threadsRule } from '../values/threads.js';
import { mixableFormats } from './mixer.js';
import {
  type AudioMixerOptions,
  checkSettings,
  type InputSettings,
  type MixerInputOptions,
  type MixerSettings,
  mixerRules,
  planMix,
  readInputOptions,
} from './options.js';
import { TreeMixer, type TreeReport } from './tree-mixer.js';

/** Options of a {@link MixerBin}. */
export interface MixerBinOptions {
  /**
   * How many inputs to wait for before mixing starts. By default, those of the first spec that links any. Until
   * then, the notification `{ numberOfInputs }` changes it.
   */
  readonly numberOfInputs?: number | undefined;
  /** By default 10, and at least 2. */
  readonly maxInputsPerNode?: number | undefined;
  /** The options of the mixer that the tree stands for. */
  readonly mixerOptions?: AudioMixerOptions | undefined;
  /**
   * How many threads may run the tree's leaves, its own included. By default 1. It changes neither the tree nor the
   * bytes, so it has no effect with up to `maxInputsPerNode` inputs, which the root takes itself.
   */
  readonly threads?: number | undefined;
}

const countRule = option.integer({ min: 1 });
const rules = {
  numberOfInputs: countRule.optional(),
  maxInputsPerNode: option.integer({ min: 2 }).default(10),
  mixerOptions: option.object(mixerRules),
  threads: threadsRule.default(1),
};

/** A mixer below the root. */
interface Branch {
  readonly above: string;
  /** The ids of its open inputs. */
  readonly open: Set<PadId>;
  /** Whether any input has really ended. */
  willEnd: boolean;
}

/**
 * An {@link AudioMixer} made of a tree of mixers. For integer inputs at unity gain it gives the same bytes as one
 * mixer, and otherwise it is within one step of the output format.
 */
export class MixerBin extends Bin {
  readonly input: OnRequestPad<BinPad<'input', RawAudio, InputSettings, MixerInputOptions>>;
  readonly output = this.outputPad({ accepts: rawAudio() });
  readonly #settings: MixerSettings;
  readonly #maxInputsPerNode: number;
  readonly #threads: number;
  readonly #root: TreeMixer;
  /** The mixer that each pad leads to, and its id there. */
  readonly #tied = new WeakMap<BinPad, { readonly mixer: string; readonly id: PadId }>();
  readonly #branches = new Map<string, Branch>();
  #numberOfInputs: number | undefined;
  /** The names of the mixers that take the founding inputs in turn. Empty until the tree is laid out. */
  #leaves: string[] = [];
  #linked = 0;
  /** Founding inputs whose format is not known yet. Undefined once the format has been chosen. */
  #awaited: Set<PadId> | undefined = new Set();
  /** Those of the founding inputs, in the order they were linked. */
  readonly #formats = new Map<PadId, PcmFormat | undefined>();
  #mixerOnWorker: ((settings: MixerSettings, thread: string) => Component) | undefined;

  constructor(options?: MixerBinOptions) {
    super();
    const { numberOfInputs, maxInputsPerNode, mixerOptions, threads } = readOptions('MixerBin', options, rules);
    if (mixerOptions.combine !== 'sum' && mixerOptions.combine !== 'average') {
      const problem =
        "MixerBin: only 'sum' and 'average' can be combined in a tree, as the others need all inputs at once.";
      throw new OptionError('INVALID_OPTION', { problem, fix: 'Use an AudioMixer.' });
    }
    this.#settings = checkSettings(mixerOptions);
    this.#numberOfInputs = numberOfInputs;
    this.#maxInputsPerNode = maxInputsPerNode;
    this.#threads = threads;
    this.#root = new TreeMixer(mixerOptions);
    this.input = this.inputPad({
      accepts: mixableFormats(mixerOptions),
      availability: 'onRequest',
      options: readInputOptions,
    });
  }

  override handleInit(): void {
    this.spec(link('root', this.#root).toBinOutput());
  }

  override handleSetup(): CallbackResult {
    if (this.#threads === 1) return;
    return import('./worker-mixer.js').then(({ mixerOnWorker }) => {
      this.#mixerOnWorker = mixerOnWorker;
    });
  }

  /** Pads that came together are tied in one spec, so a mixer gets them in order, whichever source is ready first. */
  override handlePadAdded(pad: BinPad): void {
    if (this.#tied.has(pad)) return;
    if (this.#awaited && this.#leaves.length === 0) this.#layOut();
    this.spec([...this.input].filter((each) => !this.#tied.has(each)).map((each) => this.#tie(each)));
  }

  #tie(pad: BinPad<'input', RawAudio, InputSettings>): Spec {
    const founding = this.#awaited !== undefined && this.#linked < (this.#numberOfInputs ?? 0);
    const mixer = founding ? this.#leaves[this.#linked++ % this.#leaves.length] : 'root';
    const id = this.#innerId(pad);
    if (founding) {
      this.#awaited?.add(id);
      this.#formats.set(id, undefined);
    }
    this.#tied.set(pad, { mixer, id });
    this.#branches.get(mixer)?.open.add(id);
    return linkBinInput(pad).viaIn('input', { id, options: pad.options }).to(mixer);
  }

  /** Unlike the names of the mixers, which are ids too, and unlike that of an input whose reports may be on their way. */
  #innerId(pad: BinPad): PadId {
    let id = typeof pad.id === 'number' ? pad.id : `input ${pad.id}`;
    while (this.#formats.has(id)) id = `new ${id}`;
    return id;
  }

  #layOut(): void {
    this.#numberOfInputs = Math.max(this.#numberOfInputs ?? 0, this.input.size);
    const levels = planTree(this.#numberOfInputs, this.#maxInputsPerNode);
    const names = levels.map((mixers, level) =>
      mixers.map((_, index) => (mixers.length > 1 ? `mixer ${level}.${index}` : 'root')),
    );
    const branches = levels.slice(0, -1).flatMap((mixers, level) =>
      mixers.map((_, index) => ({
        name: names[level][index],
        mixer: this.#createBranch(level, index),
        above: names[level + 1][index % names[level + 1].length],
      })),
    );
    for (const { name, above } of branches) this.#branches.set(name, { above, open: new Set(), willEnd: false });
    for (const { name, above } of branches) this.#branches.get(above)?.open.add(name);
    this.spec(branches.map(({ name, mixer, above }) => link(name, mixer).viaIn('input', { id: name }).to(above)));
    this.#leaves = names[0];
  }

  #createBranch(level: number, index: number): Component {
    const settings: MixerSettings = { ...this.#settings, combine: 'sum', clipping: 'none' };
    // This thread, number 0, has the sources and the root as well, so it is the last to be dealt a leaf.
    const thread = level === 0 ? (index + 1) % this.#threads : 0;
    if (thread === 0 || !this.#mixerOnWorker) return new TreeMixer(settings);
    return this.#mixerOnWorker(settings, `${this.componentPath} ${thread}`);
  }

  /** A mixer that is still starting never hears of the pad, so it reports no end for it. */
  override handlePadRemoved(pad: BinPad): void {
    const tie = this.#tied.get(pad);
    if (!tie) return;
    this.#closeInput(tie.mixer, tie.id);
    if (this.#awaited?.delete(tie.id)) this.#startIfAble();
  }

  override handleChildNotification(report: TreeReport): void {
    if (report.type === 'stopping') this.#numberOfInputs = this.#linked;
    else if (this.#awaited?.delete(report.id)) this.#formats.set(report.id, report.format);
    this.#startIfAble();
  }

  #startIfAble(): void {
    if (this.#awaited?.size !== 0 || this.#linked < (this.#numberOfInputs ?? 0)) return;
    this.#awaited = undefined;
    const formats = [...this.#formats.values()].filter((format) => format !== undefined);
    const plan = planMix(formats, this.input, this.#settings);
    this.notifyChild(this.#root, plan);
    for (const name of this.#branches.keys()) {
      this.notifyChild(name, { ...plan, format: { ...plan.format, sampleFormat: 'f64le' } });
      this.#removeIfVacant(name);
    }
  }

  override handleElementEndOfStream(name: string, { id }: PadName, { reason }: EndOfStreamDetails): void {
    const branch = this.#branches.get(name);
    if (!branch || reason === 'terminated') return;
    branch.willEnd ||= reason === 'ended';
    this.#closeInput(name, id as PadId);
  }

  #closeInput(name: string, id: PadId): void {
    this.#branches.get(name)?.open.delete(id);
    if (!this.#awaited) this.#removeIfVacant(name);
  }

  /** A mixer with no input, and none that has really ended, would never end, and would hold up the one above it. */
  #removeIfVacant(name: string): void {
    const branch = this.#branches.get(name);
    if (branch?.open.size !== 0 || branch.willEnd) return;
    this.#branches.delete(name);
    void this.removeChildren(name);
    this.#closeInput(branch.above, name);
  }

  override handleParentNotification(notification: unknown): void {
    const { numberOfInputs } = readOptions('A notification to MixerBin', notification, { numberOfInputs: countRule });
    if (numberOfInputs < this.#linked) {
      const problem = `numberOfInputs cannot become ${numberOfInputs}, as ${this.#linked} inputs have been linked.`;
      throw new OptionError('INVALID_OPTION', { problem, fix: 'To take one out of the mix, unlink it.' });
    }
    this.#numberOfInputs = numberOfInputs;
    this.#startIfAble();
  }
}
