// What components hold in their pad fields. These show the public part of a port and keep the rest out of reach.

import type { PadId } from '../components/pads.js';
import type { AcceptedFormats } from '../stream/format.js';
import type { Direction, PadDefinition } from './pad-definition.js';
import type { Port } from './port.js';

class DeclaredPad<Way extends Direction> {
  readonly #definition: PadDefinition;

  constructor(definition: PadDefinition) {
    this.#definition = definition;
  }

  get name(): string {
    return this.#definition.name;
  }

  get direction(): Way {
    return this.#definition.direction as Way;
  }

  get accepts(): AcceptedFormats {
    return this.#definition.accepts;
  }
}

export class PadHandle<Way extends Direction = Direction> extends DeclaredPad<Way> {
  readonly #port: Port;

  constructor(port: Port) {
    super(port.definition);
    this.#port = port;
  }

  get id(): PadId | undefined {
    return this.#port.id;
  }

  get options(): unknown {
    return this.#port.options;
  }
}

export class PadCollection extends DeclaredPad<Direction> {
  readonly #listed: ReadonlyMap<PadId | undefined, Port>;

  constructor(definition: PadDefinition) {
    super(definition);
    this.#listed = definition.listed;
  }

  get size(): number {
    return this.#listed.size;
  }

  get(id: PadId): object | undefined {
    return this.#listed.get(id)?.handle;
  }

  *[Symbol.iterator](): Iterator<object> {
    for (const port of this.#listed.values()) yield port.handle;
  }
}
