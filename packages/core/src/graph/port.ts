import type { PadId } from '../components/pads.js';
import { DrumheadError, LinkError } from '../errors.js';
import type { PadName } from '../inspect/events.js';
import type { Actor } from '../runtime/actor.js';
import type { PadDefinition } from './pad-definition.js';
import type { Wire } from './wire.js';

export const labelOf = (name: string, id: PadId | undefined): string => (id === undefined ? name : `${name}:${id}`);

/** The runtime's side of one pad instance. An element's has one wire; a bin's has one outside and one inside. */
export abstract class Port<Owner extends Actor = Actor> {
  readonly owner: Owner;
  readonly definition: PadDefinition;
  readonly id: PadId | undefined;
  options: unknown;
  upstream: Wire | undefined;
  downstream: Wire | undefined;
  /** Whether the owner knows of it. */
  listed = false;
  /** Whether the owner has been sent word of it. */
  announced = false;

  constructor(owner: Owner, definition: PadDefinition, id: PadId | undefined) {
    this.owner = owner;
    this.definition = definition;
    this.id = id;
  }

  /** What the owner's code holds. */
  abstract readonly handle: object;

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

  /** The wire that the owner's parent made. */
  get outerWire(): Wire | undefined {
    return this.definition.direction === 'input' ? this.upstream : this.downstream;
  }

  list(): void {
    this.listed = true;
    this.definition.listed.set(this.id, this);
  }

  unlist(): void {
    this.listed = false;
    this.definition.listed.delete(this.id);
  }

  /** Called when a spec has claimed it. */
  abstract onWired(wire: Wire): void;

  /** Called when a wire has been cut from it. */
  onSevered(wire: Wire, cause: DrumheadError | undefined): void {
    const { owner, definition }: Port = this;
    if (definition.onRequest && wire.parent !== owner) definition.ports.delete(this.id);
    if (owner.leaving) return;
    if (definition.onRequest) {
      this.remove(wire);
      return;
    }
    const peer = wire.from === this ? wire.to : wire.from;
    // In a row of such falls, each names the first crash rather than the whole row.
    const first = cause?.code === 'STATIC_PAD_UNLINKED' && cause.cause instanceof DrumheadError ? cause.cause : cause;
    const error = new LinkError('STATIC_PAD_UNLINKED', {
      problem: `Its static pad ${this.label} lost the link to ${peer.address}${first ? ` after a crash (${first.message}).` : '.'}`,
      fix: 'Let the two share a crash group or be removed together, or put a Connector between them.',
      pad: this.label,
      cause: first,
    });
    // As a job, so that a long chain of crash groups falls one by one rather than by recursion.
    owner.runtime.scheduler.defer(() => owner.leaving || owner.fail(error, 'Unlinking'));
  }

  /** Takes an on-request instance away from an owner that is staying. */
  protected abstract remove(wire: Wire): void;
}
