import type { LinkEnd } from '../flow/link-end.js';
import type { Actor } from '../runtime/actor.js';
import { DrumheadError, LinkError } from '../values/errors.js';
import type { PadId } from '../values/pads.js';
import type { PadName } from '../values/reports.js';
import type { PadDefinition } from './pad-definition.js';
import type { Wire } from './wire.js';

export const labelOf = (name: string, id: PadId | undefined): string => (id === undefined ? name : `${name}:${id}`);

/** The runtime's side of one pad instance. An element's has one wire; a bin's has one outside and one inside. */
export abstract class Port<Owner extends Actor = Actor> {
  readonly owner: Owner;
  readonly definition: PadDefinition;
  readonly id: PadId | undefined;
  #options: unknown;
  #upstream: Wire | undefined;
  #downstream: Wire | undefined;
  #isListed = false;

  constructor(owner: Owner, definition: PadDefinition, id: PadId | undefined) {
    this.owner = owner;
    this.definition = definition;
    this.id = id;
  }

  /** What the owner's code holds. */
  abstract readonly handle: object;
  /** Its end of a link. A bin's pad has none, since no data passes through it. */
  abstract readonly end: LinkEnd | undefined;

  get options(): unknown {
    return this.#options;
  }

  get upstream(): Wire | undefined {
    return this.#upstream;
  }

  get downstream(): Wire | undefined {
    return this.#downstream;
  }

  /** The wire that the owner's parent made. */
  get outerWire(): Wire | undefined {
    return this.definition.direction === 'input' ? this.#upstream : this.#downstream;
  }

  /** Whether the owner knows of it. */
  get isListed(): boolean {
    return this.#isListed;
  }

  get padName(): PadName {
    const { name } = this.definition;
    return this.id === undefined ? { name } : { name, id: this.id };
  }

  get label(): string {
    return labelOf(this.definition.name, this.id);
  }

  get address(): string {
    return `${this.owner.path}.${this.label}`;
  }

  setOptions(options: unknown): this {
    this.#options = options;
    return this;
  }

  setListed(isListed: boolean): void {
    this.#isListed = isListed;
    this.definition.setListed(this, isListed);
  }

  /** Tells the owner that a spec has linked it. */
  abstract announce(): void;

  /** Called when a spec has made a wire to it. */
  onWired(wire: Wire): void {
    if (wire.from === this) this.#downstream = wire;
    else this.#upstream = wire;
  }

  onWireCut(wire: Wire, cause: DrumheadError | undefined): void {
    const { owner, definition }: Port = this;
    if (wire.from === this) this.#downstream = undefined;
    else this.#upstream = undefined;
    if (definition.onRequest && wire.parent !== owner) definition.freeId(this.id);
    if (owner.isLeaving) return;
    if (definition.onRequest) {
      this.remove(wire);
      return;
    }
    const peer = wire.from === this ? wire.to : wire.from;
    // When one crash leads to a series of others, each error names the first rather than the whole series.
    const first = cause?.code === 'STATIC_PAD_UNLINKED' && cause.cause instanceof DrumheadError ? cause.cause : cause;
    const error = new LinkError('STATIC_PAD_UNLINKED', {
      problem: `Its static pad ${this.label} lost the link to ${peer.address}${first ? ` after a crash (${first.message}).` : '.'}`,
      fix: 'Let the two share a crash group or be removed together, or put a Connector between them.',
      pad: this.label,
      cause: first,
    });
    // As a job, so that a long chain of crash groups goes down one by one rather than by recursion.
    owner.runtime.scheduler.defer(() => owner.isLeaving || owner.fail(error, 'Unlinking'));
  }

  /** Takes an on-request instance away from an owner that is staying. */
  protected abstract remove(wire: Wire): void;
}
