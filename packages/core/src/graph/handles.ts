// What components hold in their pad fields. These show the public part of a port and keep the rest out of reach.

import type { AcceptedFormats } from '../values/format.js';
import type { PadId } from '../values/pads.js';

export type Direction = 'input' | 'output';

interface Declaration {
  readonly name: string;
  readonly direction: Direction;
  readonly accepts: AcceptedFormats;
  readonly listed: ReadonlyMap<PadId | undefined, { readonly handle: object }>;
}

/** What a handle shows of a pad instance. */
export interface Instance {
  readonly definition: Declaration;
  readonly id: PadId | undefined;
  readonly options: unknown;
}

class DeclaredPad<Way extends Direction> {
  readonly #definition: Declaration;

  constructor(definition: Declaration) {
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
  readonly #port: Instance;

  constructor(port: Instance) {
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
  readonly #listed: Declaration['listed'];

  constructor(definition: Declaration) {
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
