import type { DemandUnit, FlowControl, PadId, QueueOptions } from '../components/pads.js';
import { LinkError, OptionError } from '../errors.js';
import { hasMethods, option, readOptions } from '../options.js';
import type { Actor } from '../runtime/actor.js';
import type { AcceptedFormats } from '../stream/format.js';
import { isPlainObject, show, suggest } from '../wording.js';
import { PadCollection } from './handles.js';
import type { Port } from './port.js';

export type Direction = 'input' | 'output';

export interface PadOwner extends Actor {
  createPort(definition: PadDefinition, id: PadId | undefined): Port;
}

export const queueRules = {
  targetQueueSize: option.integer({ min: 1 }).optional(),
  autoDemandSize: option.integer({ min: 1 }).optional(),
  toiletCapacity: option.integer({ min: 0 }).optional(),
  maxQueuedBytes: option.integer({ min: 1 }).optional(),
  onOverflow: option.oneOf(['fail', 'dropOldest', 'dropNewest']).optional(),
};

const binRules = {
  accepts: option.custom<AcceptedFormats>('a description of formats, such as anyFormat() or rawAudio()', (value) =>
    hasMethods(value, 'matches'),
  ),
  availability: option.oneOf(['always', 'onRequest']).default('always'),
  maxInstances: option.integer({ min: 1 }).optional(),
  options: option.callback<(given: object) => unknown>().optional(),
};
const flowControl = option.oneOf(['auto', 'manual', 'push']).default('auto');
const outputRules = { ...binRules, flowControl, demandUnit: option.oneOf(['buffers', 'bytes']).optional() };
const inputRules = {
  ...binRules,
  ...queueRules,
  flowControl,
  demandUnit: option.oneOf(['buffers', 'bytes', 'pts', 'dts', 'dtsOrPts']).optional(),
};

/** One declared pad of one component, and its instances. */
export class PadDefinition {
  /** That of the field which holds it. It is found when the component is first linked. */
  name = '';
  readonly owner: PadOwner;
  readonly direction: Direction;
  readonly accepts: AcceptedFormats;
  readonly onRequest: boolean;
  readonly maxInstances: number;
  readonly flowControl: FlowControl;
  readonly demandUnit: DemandUnit | undefined;
  readonly queue: QueueOptions;
  /** The instances as the parent sees them: from the spec that links one until its link is cut. */
  readonly ports = new Map<PadId | undefined, Port>();
  /** The instances as the owner sees them: from `handlePadAdded` until `handlePadRemoved`. */
  readonly listed = new Map<PadId | undefined, Port>();
  /** What the component's field holds. */
  readonly field: object;
  readonly #readOptions: ((given: object) => unknown) | undefined;
  #lastId = 0;

  constructor(owner: PadOwner, direction: Direction, spec: unknown) {
    const declaration = `${owner.component.constructor.name}: ${direction}Pad`;
    const rules = owner.kind === 'bin' ? binRules : direction === 'input' ? inputRules : outputRules;
    const read = readOptions(declaration, spec, rules as typeof inputRules);
    const { accepts, availability, maxInstances, options, flowControl = 'auto', demandUnit, ...queue } = read;
    this.owner = owner;
    this.direction = direction;
    this.accepts = accepts;
    this.onRequest = availability === 'onRequest';
    this.maxInstances = maxInstances ?? Infinity;
    this.flowControl = flowControl;
    this.demandUnit = demandUnit;
    this.queue = queue;
    this.#readOptions = options;

    const [problem, fix] = this.#fault() ?? [];
    if (problem) throw new LinkError('INVALID_PAD', { problem: `${declaration}: ${problem}`, fix });
    owner.pads.push(this);
    this.field = this.onRequest ? new PadCollection(this) : this.#createStaticPort().handle;
  }

  #fault(): [problem: string, fix: string] | undefined {
    const { owner, direction, flowControl, demandUnit } = this;
    if (owner.phase !== 'new') return ['pads cannot be declared once it runs.', 'Declare them as fields.'];
    if (owner.kind === (direction === 'input' ? 'source' : 'sink')) {
      return [`a ${owner.kind} has no ${direction}s.`, 'Extend Filter or Endpoint instead.'];
    }
    if (!this.onRequest && this.maxInstances !== Infinity) {
      return ['maxInstances is for on-request pads.', "Add availability: 'onRequest'."];
    }
    if (direction === 'output' && flowControl === 'auto' && (owner.kind === 'source' || owner.kind === 'endpoint')) {
      return [
        'no input drives this output, so it must state its flowControl.',
        "Use 'manual' and send from handleDemand, or 'push' for live data.",
      ];
    }
    if (flowControl !== 'manual' && demandUnit) return ['only a manual pad has a demandUnit.', 'Leave it out.'];
    if (flowControl === 'manual' && direction === 'input' && !demandUnit) {
      return ['a manual input must state its demandUnit.', "Add demandUnit: 'buffers', 'bytes' or 'dtsOrPts'."];
    }
    return undefined;
  }

  #createStaticPort(): Port {
    const port = this.createPort(undefined);
    port.list();
    return port;
  }

  createPort(id: PadId | undefined): Port {
    const port = this.owner.createPort(this, id);
    this.ports.set(id, port);
    return port;
  }

  inventId(): PadId {
    let id: string;
    do id = `#${++this.#lastId}`;
    while (this.ports.has(id));
    return id;
  }

  /** Completes a link's options. One that the pad's function neither read nor returned is unknown. */
  completeOptions(given: Readonly<Record<string, unknown>>): unknown {
    const known = new Set<string>();
    const watched = new Proxy(given, {
      get(target, key) {
        if (typeof key === 'string') known.add(key);
        return Reflect.get(target, key);
      },
    });
    const result = this.#readOptions?.(watched);
    if (isPlainObject(result)) for (const key of Object.keys(result)) known.add(key);
    const unknown = Object.keys(given).find((key) => !known.has(key));
    if (unknown === undefined) return result === watched ? given : result;
    const problem = `There is no option ${show(unknown)}.`;
    throw new OptionError('UNKNOWN_OPTION', { problem, fix: suggest(unknown, known, 'options') });
  }
}
