import type { Actor } from '../runtime/actor.js';
import { LinkError, OptionError } from '../values/errors.js';
import type { AcceptedFormats } from '../values/format.js';
import { hasMethods, option, readOptions } from '../values/options.js';
import type { DemandUnit, FlowControl, PadId, QueueOptions } from '../values/pads.js';
import { isPlainObject, show, suggest } from '../values/wording.js';
import { type Direction, PadCollection } from './handles.js';
import type { Port } from './port.js';

export interface PadOwner extends Actor {
  addPad(pad: PadDefinition): void;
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
  payload: option.custom<object>('a payload type, such as payloadOf<string>()', isPlainObject).optional(),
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
  readonly owner: PadOwner;
  readonly direction: Direction;
  readonly accepts: AcceptedFormats;
  readonly onRequest: boolean;
  readonly maxInstances: number;
  readonly flowControl: FlowControl;
  readonly demandUnit: DemandUnit | undefined;
  readonly queue: QueueOptions;
  /** What the component's field holds. */
  readonly field: object;
  readonly #readOptions: ((given: object) => unknown) | undefined;
  readonly #ports = new Map<PadId | undefined, Port>();
  readonly #listed = new Map<PadId | undefined, Port>();
  #name = '';
  #lastId = 0;

  constructor(owner: PadOwner, direction: Direction, spec: unknown) {
    const declaration = `${owner.component.constructor.name}: ${direction}Pad`;
    const rules = owner.kind === 'bin' ? binRules : direction === 'input' ? inputRules : outputRules;
    const read = readOptions(declaration, spec, rules as typeof inputRules);
    const {
      accepts,
      payload: _,
      availability,
      maxInstances,
      options,
      flowControl = 'auto',
      demandUnit,
      ...queue
    } = read;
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
    owner.addPad(this);
    this.field = this.onRequest ? new PadCollection(this) : this.#createStaticPort().handle;
  }

  /** The name of the field that holds it. It is found when the component is first linked. */
  get name(): string {
    return this.#name;
  }

  /** The instances as the parent sees them: from the spec that links one until its link is cut. */
  get ports(): ReadonlyMap<PadId | undefined, Port> {
    return this.#ports;
  }

  /** The instances as the owner sees them: from `handlePadAdded` until `handlePadRemoved`. */
  get listed(): ReadonlyMap<PadId | undefined, Port> {
    return this.#listed;
  }

  setName(name: string): void {
    this.#name = name;
  }

  setListed(port: Port, isListed: boolean): void {
    if (isListed) this.#listed.set(port.id, port);
    else this.#listed.delete(port.id);
  }

  freeId(id: PadId | undefined): void {
    this.#ports.delete(id);
  }

  #fault(): [problem: string, fix: string] | undefined {
    const { owner, direction, flowControl, demandUnit } = this;
    if (owner.life.state !== 'created') return ['pads cannot be declared once it runs.', 'Declare them as fields.'];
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
    port.setListed(true);
    return port;
  }

  createPort(id: PadId | undefined): Port {
    const port = this.owner.createPort(this, id);
    this.#ports.set(id, port);
    return port;
  }

  inventId(): PadId {
    let id: string;
    do id = `#${++this.#lastId}`;
    while (this.#ports.has(id));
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
